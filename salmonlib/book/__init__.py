"""Rendering, the result cache and checks on the output."""
