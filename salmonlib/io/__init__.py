"""Bundled tables, users' files, downloads and exports."""
