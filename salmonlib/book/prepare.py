"""What either engine needs before it starts: the theme and the title."""

import json
import shutil
from pathlib import Path

import yaml

from salmonlib.book.checks import check_chapters
from salmonlib.book.compute import Progress
from salmonlib.book.formats import format_files, quarto_formats
from salmonlib.book.outline import Page
from salmonlib.display import escape
from salmonlib.io.files import write_files
from salmonlib.memo import prune
from salmonlib.project import Project
from salmonlib.rendering import GENERATED
from salmonlib.resources import PACKAGE

__all__ = ["PDF", "THEME", "front_matter", "prepare"]

PDF = "book.pdf"
THEME = Path(__file__).with_name("theme")


def prepare(project: Project, pages: list[Page], progress: Progress) -> None:
    """Check the chapters, and write the ``_generated`` folder."""
    check_chapters(pages)
    prune(project.root)
    shutil.rmtree(project.root / GENERATED / "files", ignore_errors=True)
    # Python would miss an edit to analysis.py that kept its length, made in the same second.
    shutil.rmtree(project.root / "__pycache__", ignore_errors=True)
    theme = ("exhibits.css", "quarto.css")
    write_files(
        project.root / GENERATED,
        {
            **{name: (THEME / name).read_bytes() for name in theme},
            **format_files(project),
            "matplotlibrc": _figure_style(),
            "front.json": json.dumps(front_matter(project)),
            "metadata.yml": yaml.safe_dump(_quarto_metadata(project)),
        },
    )


def front_matter(project: Project) -> dict[str, str]:
    """Return the title, subtitle and author, as plain text."""
    defaults = {"title": "Salmon report", "subtitle": "", "author": "salmonlib"}
    return {key: project.settings.get(key) or default for key, default in defaults.items()}


def _figure_style() -> str:
    """Give the house style to figures that a cell draws itself, which may use maths in labels."""
    style = (PACKAGE / "display" / "book.mplstyle").read_text(encoding="utf-8")
    return (
        style.replace("text.parse_math: False\n", "")
        + "figure.figsize: 6.8, 3.4\nfigure.dpi: 170\n"
    )


def _quarto_metadata(project: Project) -> dict[str, object]:
    """Settings that Quarto merges into _quarto.yml, so that the theme follows the package."""
    front = {
        # Quarto runs a shortcode in a title even when it is escaped: part the braces, unseen.
        key: escape.markdown(text.replace("{{", "{\u2060{"))
        for key, text in front_matter(project).items()
        if text
    }
    printed = quarto_formats(project)
    html = {
        "css": [f"{GENERATED}/exhibits.css", f"{GENERATED}/quarto.css"],
        "grid": {"body-width": "950px", "margin-width": "200px"},
        "toc-expand": True,
    }
    return {
        **printed,
        "book": {**front, "output-file": Path(PDF).stem},
        "format": {"html": html, **printed["format"]},
    }
