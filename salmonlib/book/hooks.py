"""The steps that Quarto runs before and after a render."""

import os
import sys
from pathlib import Path

from salmonlib.book.checks import check_book
from salmonlib.book.formats import finish_word
from salmonlib.book.outline import read_outline
from salmonlib.book.prepare import prepare
from salmonlib.errors import SalmonlibError
from salmonlib.project import Project

__all__ = ["run_hook"]


def run_hook(step: str) -> None:
    """Prepare the project in the working folder ("before"), or check its book ("after")."""
    try:
        project = Project.open()
        pages = read_outline(project.root).pages
        if step == "before":
            prepare(project, pages, lambda message: print(message, file=sys.stderr, flush=True))
        else:
            folder = Path(os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book"))
            finish_word(project, folder)
            check_book(folder, pages, whole="QUARTO_PROJECT_RENDER_ALL" in os.environ)
    except SalmonlibError as error:
        sys.exit(f"error: {error}")
