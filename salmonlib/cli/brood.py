"""``salmonlib brood``: brood tables from any table of returns by age."""

from typing import Annotated

import typer

from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell
from salmonlib.errors import InputError

__all__ = ["command"]


@reader_options
def command(
    files: Files,
    wide: Annotated[
        bool, typer.Option("--wide", help="A column for each age, and the recruits.")
    ] = False,
    output: FormatOption = Format.AUTO,
    *,
    reading: Reading,
) -> None:
    """Make brood tables: each year's spawners and the fish that came back from them."""
    from salmonlib.io.brood_layouts import long_broods, wide_broods

    broods = [table.to_brood() for table in read_stocks(files, reading).values()]
    for brood in broods:
        if not brood.ages and brood.recruits.isna().all():
            tell(
                f"{brood.stock} has no recruits. They need each year's run and its ages, or --age."
            )
    broods = [one for one in broods if one.ages or one.recruits.count() + one.escapement.count()]
    if not broods:
        raise InputError(
            "There is no brood table to give. salmonlib read shows what the files hold."
        )
    emit(wide_broods(broods) if wide else long_broods(broods), output)
