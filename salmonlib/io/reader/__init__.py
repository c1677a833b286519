"""Read returns by age and spawners from files as people keep them.

The stages, in order:

1. `sources` opens the files.
2. `blocks` finds the tables on each sheet (with `cells`, `header`, `headings` and `age_labels`).
3. `plan` decides what a table's rows and columns are (with `rows` and `layout`).
4. `parts` parses its cells, a part for each stock (with `units`).
5. `naming` gathers the parts by stock.
6. `assemble` makes the return tables (with `counts` and `year_kind`).
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from salmonlib.errors import DataWarning, InputError
from salmonlib.io.reader.assemble import assemble
from salmonlib.io.reader.naming import group_parts
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.report import Stocks, listing
from salmonlib.io.reader.sources import read_sources

__all__ = ["Stocks", "read", "read_quietly"]


def read(
    *paths: str | os.PathLike[str],
    year_kind: Literal["brood", "return"] | None = None,
    units: Literal["fish", "thousands", "millions"] | None = None,
    sheet: str | Sequence[str] = (),
    only: str | Sequence[str] = (),
    name: str | None = None,
    column: Mapping[str, str] | None = None,
    ignore: str | Sequence[str] = (),
    age_notation: Literal["european", "gilbert-rich", "day.month", "month.day"] | None = None,
    age: str | None = None,
    shares: bool = False,
    blank_as_zero: bool = False,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> Stocks:
    """Read CSV, TSV or Excel files into a `ReturnTable` for each stock, in single fish.

    Tables may be wide or long, by brood or return year, with spawners in the same file or
    another. The options settle what a file leaves open, and an `InputError` names the one that
    is needed. Suspect data give a `DataWarning`; ``report()`` says how each file was read.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "Kenai.csv")
    ...     _ = path.write_text("Brood year;Spawners;4_2;5_2\\n2018;400;300;900\\n2019;500;350;")
    ...     stocks = read(path)
    >>> stocks["Kenai"].fish
            1.2    1.3
    year
    2022  300.0    NaN
    2023  350.0  900.0
    """
    options = {key: value for key, value in locals().items() if key != "paths"}
    stocks = read_quietly(*paths, **options)
    for message in stocks.warnings:
        warnings.warn(message, DataWarning, stacklevel=2)
    return stocks


def read_quietly(*paths: str | os.PathLike[str], **given: Any) -> Stocks:
    """As `read`, for callers that show the result's ``warnings`` themselves."""
    options = Options.of(given)
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"read takes paths, one by one, not a {type(path).__name__}.")
    parts, accounts = read_sources([Path(path) for path in paths], options)
    groups = group_parts(parts, options)
    if not groups:
        raise InputError(
            f"{listing(dict.fromkeys(part.account.source for part in parts))}: no counts by age. "
            "Give a table with ages such as 1.3 as well; or, if all fish return at one age, say "
            "which with --age."
        )
    return Stocks(assemble(groups, options), accounts)
