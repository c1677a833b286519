"""General statistics. Knows no fish."""
