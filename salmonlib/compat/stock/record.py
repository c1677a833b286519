"""The stocks that a report is about, and how their exhibits are shared out."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.annual import Unit
from salmonlib.compat.stock.settings import Settings
from salmonlib.compat.study import Exhibit
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.io.reader import Stocks, read_quietly
from salmonlib.io.reader.options import Options
from salmonlib.project import SETTINGS_FILE, Project

__all__ = ["Record", "in_series", "read_record", "some_of"]

_Item = TypeVar("_Item")
_PANELS = 8
_NAMED = 4
_WHOLE = 0.98


@dataclass(frozen=True, eq=False)
class Record:
    """The user's stocks, their brood tables and runs, and the unit that the tables count in."""

    settings: Settings
    stocks: Stocks
    broods: dict[str, BroodTable]
    runs: dict[str, pd.Series]
    unit: Unit
    folder: str

    @property
    def subject(self) -> str:
        """The stock's name, or their number, for a sentence."""
        return (
            next(iter(self.stocks))
            if self.single
            else f"the {fmt.count(len(self.stocks), 'stock')}"
        )

    @property
    def single(self) -> bool:
        """Whether there is just one stock."""
        return len(self.stocks) == 1

    @property
    def part_of_run(self) -> str:
        """What the counts at age are, where they are not the whole run; else nothing."""
        parts = {account.part_of_run for account in self.stocks.accounts if account.stocks}
        return " or ".join(sorted(parts - {""}))

    def local(self, text: str) -> str:
        """Fit a reader's message to the project: its paths, and options as report.toml has them."""
        for option in fields(Options):
            text = text.replace(f" --{option.name.replace('_', '-')}", f" {option.name}")
        return text.replace(self.folder + os.sep, "")


def read_record(project: Project) -> Record:
    """Read the files of the project's ``[stocks]``."""
    settings = Settings.of(project.section("stocks"))
    try:
        stocks = read_quietly(*(project.root / name for name in settings.files), **settings.reading)
    except InputError as error:
        where = f'under [stocks.reading] in {SETTINGS_FILE}, as in year_kind = "brood"'
        hint = f" In a report, the options go {where}." if "--" in str(error) else ""
        raise InputError(f"{error}{hint}") from error
    settings.check_stocks(stocks)
    largest = [table.fish.sum(axis=1).max() for table in stocks.values()]
    return Record(
        settings,
        stocks,
        {name: table.to_brood() for name, table in stocks.items()},
        {name: _run(table) for name, table in stocks.items()},
        Unit.for_size(min(largest)),
        str(project.root),
    )


def _run(table: ReturnTable) -> pd.Series:
    """The run of each year that lacks at most some rare ages: under 2% of the usual run."""
    usual = table.fish.mean().fillna(0)
    counted = table.fish.notna().to_numpy() @ usual.to_numpy()
    return table.fish.sum(axis=1, min_count=1).where(counted >= _WHOLE * np.sum(usual))


def some_of(names: Sequence[str]) -> str:
    """Name a few stocks in a sentence, or count many."""
    return fmt.join(names) if len(names) <= _NAMED else fmt.count(len(names), "stock")


def in_series(
    label: str,
    items: Sequence[_Item],
    make: Callable[[Sequence[_Item]], Table | Plot | Lacking],
    caption: str,
) -> list[Exhibit]:
    """Spread stocks evenly over as many exhibits as they need: ``label-1``, ``label-2`` and so on.

    One that the data cannot support is left out, and its chapter says why.
    """
    parts = -(-len(items) // _PANELS)
    size = -(-len(items) // max(parts, 1))
    contents = [make(items[i * size : (i + 1) * size]) for i in range(parts)]
    shown = [content for content in contents if not isinstance(content, Lacking)]
    return [
        Exhibit(
            f"{label}-{number}",
            content,
            "computed",
            caption=caption + f" Part {number} of {len(shown)}." * (len(shown) > 1),
        )
        for number, content in enumerate(shown, 1)
    ]
