"""The Pandoc filters that both engines run."""
