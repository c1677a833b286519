"""Start a report project."""

from collections.abc import Iterable
from pathlib import Path

from salmonlib.errors import InputError
from salmonlib.io.files import write_files
from salmonlib.resources import resource

__all__ = ["new_book"]

_BOOK = ("_quarto.yml", "index.qmd", "references.bib", "report.toml", "chapters")
_GITIGNORE = "_book/\n_preview/\n_generated/\n.cache/\n.quarto/\n/public-data/\n"


def new_book(folder: Path) -> None:
    """Copy the whole book's sources into a new or empty folder."""
    _create(folder, _read(resource("."), _BOOK))


def _read(top: Path, names: Iterable[str]) -> dict[str, bytes]:
    paths = [path for name in names for path in (top / name, *(top / name).rglob("*"))]
    return {
        path.relative_to(top).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def _create(folder: Path, files: dict[str, bytes]) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already exists and is not an empty folder. Choose a new name.")
    write_files(folder, {**files, ".gitignore": _GITIGNORE})
