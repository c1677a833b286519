"""What the PDF and the Word file need in a project's ``_generated`` folder."""

from pathlib import Path
from typing import Any

from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["DOCX", "finish_word", "format_files", "quarto_formats"]

DOCX = "book.docx"
_THEME = Path(__file__).with_name("theme")


def quarto_formats(project: Project) -> dict[str, Any]:
    """Return top-level settings for Quarto.

    Word has no entry under ``format``, which would make every render write it.
    """
    return {
        "fig-cap-location": "top",
        "tbl-colwidths": False,
        "html-table-processing": "none",
        "format": {
            "typst": {
                "template-partials": [f"{GENERATED}/typst-show.typ"],
                "filters": [f"{GENERATED}/quarto.lua"],
            },
        },
    }


def format_files(project: Project) -> dict[str, bytes]:
    """Return the files that those settings name, and that the portable engine uses too."""
    names = ("book.typ", "typst-show.typ", "quarto.lua")
    return {name: (_THEME / name).read_bytes() for name in names}


def finish_word(project: Project, folder: Path) -> None:
    """Complete the Word file that Pandoc has just written in a folder, if there is one."""
