"""``salmonlib read``: what the files hold, and the reading to store."""

from pathlib import Path
from typing import Annotated

import typer

from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell

__all__ = ["command"]


@reader_options
def command(
    files: Files,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Store how they were read, for --reading to follow."),
    ] = None,
    output: FormatOption = Format.AUTO,
    *,
    reading: Reading,
) -> None:
    """Show each year's escapement, catch, run, recruits, CVs and age sample, as they are read."""
    from salmonlib.io.brood_layouts import yearly_table

    stocks = read_stocks(files, reading)
    if save:
        stocks.save_reading(save)
        tell(f"The reading is stored in {save}. Check it, and give it to any command as --reading.")
    emit(yearly_table(list(stocks.values())), output)
