"""Number formats, tables, figures and the map."""
