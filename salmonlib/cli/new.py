"""``salmonlib new``."""

from pathlib import Path
from typing import Annotated

import typer

from salmonlib.cli.shared import tell

__all__ = ["command"]


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Start a report project. Never overwrites."""
    from salmonlib.book.scaffold import new_book

    new_book(folder)
    tell(f"Created {folder}. Build it with: salmonlib render {folder}")
