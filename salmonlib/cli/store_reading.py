"""``salmonlib store-reading``: store how a report on one's own stocks reads its files."""

from pathlib import Path
from typing import Annotated

import typer

from salmonlib.cli.shared import tell
from salmonlib.errors import InputError

__all__ = ["command"]


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The report project.")] = Path(),
) -> None:
    """Work out how to read a report's files, with the options in report.toml, and store that.

    A reading that it replaces is kept as reading.old.toml.
    """
    from salmonlib.project import READING_FILE, Project
    from salmonlib.stock_settings import StockSettings

    project = Project.open(folder)
    if not project.section("stocks"):
        raise InputError(f"{folder} is not a report on your own stocks. Name its folder.")
    tell(StockSettings.load(project).store_reading().report())
    tell(f"This reading is stored in {folder / READING_FILE}. Correct it there if it is wrong.")
