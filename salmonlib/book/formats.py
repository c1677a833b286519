"""What the PDF and the Word file need in a project's ``_generated`` folder."""

import sys
from pathlib import Path
from typing import Any

from salmonlib.book.outline import read_outline
from salmonlib.book.word.finish import finish
from salmonlib.book.word.reference import REFERENCE, reference_document
from salmonlib.errors import InputError
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["DOCX", "finish_word", "format_files", "quarto_formats"]

DOCX = "book.docx"
_HERE = Path(__file__).parent


def quarto_formats(project: Project) -> dict[str, Any]:
    """Return top-level settings for Quarto.

    Word has no entry under ``format``, which would make every render write it.
    """
    return {
        "fig-cap-location": "top",
        "tbl-colwidths": False,
        "html-table-processing": "none",  # our filters do it
        "filters": [
            {"at": "pre-ast", "path": f"{GENERATED}/filters/quarto-before.lua"},
            {"at": "post-quarto", "path": f"{GENERATED}/filters/quarto-after.lua"},
        ],
        "reference-doc": f"{GENERATED}/{REFERENCE}",
        "format": {"typst": {"template-partials": [f"{GENERATED}/typst-show.typ"]}},
    }


def format_files(project: Project) -> dict[str, bytes]:
    """Return the files that those settings name. The portable engine uses the themes too."""
    return {
        **{path.name: path.read_bytes() for path in _HERE.glob("theme/*.typ")},
        **{f"filters/{path.name}": path.read_bytes() for path in _HERE.glob("filters/*.lua")},
        "filters/python.lua": f"return [==[{sys.executable}]==]\n".encode(),
        REFERENCE: reference_document(_reference(project.root)),
    }


def _reference(root: Path) -> Path:
    """Find the user's reference document, which _quarto.yml may name in Quarto's own way."""
    for name in read_outline(root).listed("format", "docx", "reference-doc"):
        if not (root / name).is_file():
            raise InputError(f"_quarto.yml names the reference-doc {name}, which does not exist.")
        return root / name
    return root / REFERENCE


def finish_word(project: Project, folder: Path) -> None:
    """Complete the Word file that Pandoc has just written in a folder, if there is one."""
    if (folder / DOCX).is_file():
        finish(folder / DOCX)
