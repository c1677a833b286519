"""The Word file: its reference document, and the finishing of what Pandoc writes."""
