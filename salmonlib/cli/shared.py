"""Options and output that the commands share."""

import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from salmonlib.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["DataOption", "Format", "FormatOption", "emit", "tell", "year_range"]


class Format(StrEnum):
    """How a table goes to standard output."""

    AUTO = "auto"
    CSV = "csv"
    TABLE = "table"


FormatOption = Annotated[
    Format, typer.Option("--format", help="auto: aligned on a terminal, CSV when piped.")
]
DataOption = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="The folder of public data [or SALMONLIB_DATA]."),
]


def emit(frame: "pd.DataFrame", output: Format = Format.AUTO) -> None:
    """Write a table's columns to standard output. Unknown values are empty."""
    from salmonlib.io.files import csv_text

    if output is Format.CSV or (output is Format.AUTO and not sys.stdout.isatty()):
        sys.stdout.write(csv_text(frame))
        return
    from tabulate import tabulate

    from salmonlib import fmt
    from salmonlib.display.tables import Table

    years = {name: fmt.year for name in frame.columns if str(name).endswith("year")}
    table = Table(frame.reset_index(drop=True), years, default=_readable, missing="")
    align = ["right" if numeric else "left" for numeric in table.numeric()] if len(frame) else None
    print(tabulate(table.cells(), list(frame.columns), disable_numparse=True, colalign=align))


def _readable(value: float) -> str:
    from salmonlib import fmt

    return fmt.number(value) if value == int(value) else fmt.significant(value, 4)


def tell(message: str) -> None:
    """Report progress on standard error."""
    print(f"{message}\n", end="", file=sys.stderr, flush=True)  # one write, as threads share it


def year_range(text: str) -> range:
    """Read ``--years``: one year, or the first and last.

    >>> year_range("2005-2007")
    range(2005, 2008)
    """
    found = re.fullmatch(r"\s*(\d{4})(?:\s*[-–:]\s*(\d{4}))?\s*", text)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise InputError(f"--years {text}: give one year, or the first and last, as in 2005-2023.")
    return range(int(found[1]), int(found[2] or found[1]) + 1)
