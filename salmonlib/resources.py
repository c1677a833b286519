"""Find the data and the book's sources, in a clone or in an installed package."""

from pathlib import Path

__all__ = ["PACKAGE", "resource"]

PACKAGE = Path(__file__).resolve().parent


def resource(name: str) -> Path:
    """Return the path of a top-level file or folder, such as ``data`` or ``_quarto.yml``."""
    bundled = PACKAGE / "_bundled"
    return (bundled if bundled.is_dir() else PACKAGE.parent) / name
