"""The ``[stocks]`` table of report.toml, and the files that it names."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import DataWarning, InputError
from salmonlib.io.reader import Stocks, read_quietly
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.report import Account
from salmonlib.io.settings import TEXT, YEAR, Rule, check_table, is_range, list_of, table_headed
from salmonlib.models.forecast import next_year
from salmonlib.models.goals import MODELS
from salmonlib.project import SETTINGS_FILE, Project

__all__ = ["StockSettings"]

_YEARS_TO_LEARN = 5


@dataclass(frozen=True)
class StockSettings:
    """What a report on one's own stocks is made from: the ``[stocks]`` table of report.toml.

    ``files`` are relative to ``root``, the project's folder. ``goals`` are in single fish.
    """

    root: Path
    files: list[str]
    reading: Mapping[str, Any] = field(default_factory=dict)
    goals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    goal_model: str = "ricker_ar1"
    year: int | None = None
    scored_years: int = 20

    @classmethod
    def load(cls, project: Project | None = None) -> "StockSettings":
        """Read the settings of the report at hand, and name any that is wrong."""
        project = project or Project.current()
        check_table(_PLACE, project.section("stocks"), _RULES, needed=["files"])
        return cls(project.root, **project.section("stocks"))

    def read(self, **options: Any) -> Stocks:
        """Read the ``files`` as `read` does, with any ``options`` over those of ``reading``."""
        paths = [self.root / name for name in self.files]
        try:
            stocks = read_quietly(*paths, **{**self.reading, **options})
        except InputError as error:
            where = f'under [stocks.reading] in {SETTINGS_FILE}, as in year_kind = "brood"'
            hint = f" In a report, the options go {where}." if "--" in str(error) else ""
            raise InputError(f"{error}{hint}") from error
        for name in self.goals.keys() - set(stocks):
            raise InputError(
                f"{_PLACE}: there is a goal for {name!r}, but the stocks are {list(stocks)}."
            )
        for account in stocks.accounts:
            self._reword(account)
        for message in stocks.warnings:
            warnings.warn(message, DataWarning, stacklevel=2)
        return stocks

    def seasons(self, stocks: Mapping[str, ReturnTable]) -> range:
        """The years to replay, after five to learn from, and last the year to forecast."""
        year = self.year or next_year(stocks)
        start = min(table.fish.index[0] for table in stocks.values()) + _YEARS_TO_LEARN
        return range(min(max(year - self.scored_years, start), year), year + 1)

    def _reword(self, account: Account) -> None:
        """Fit the reader's words to the project: its paths, and options as report.toml has them."""

        def local(text: str) -> str:
            for option in fields(Options):
                text = text.replace(f" --{option.name.replace('_', '-')}", f" {option.name}")
            return text.replace(f"{self.root}{os.sep}", "")

        for name in ("source", "layout", "years", "units"):
            setattr(account, name, local(getattr(account, name)))
        for texts in (account.notes, account.warnings):
            texts[:] = map(local, texts)


_PLACE = f"{SETTINGS_FILE}, [stocks]"
_RULES = {
    "files": list_of(TEXT, 'a list of paths, such as ["data/brood.xlsx"]'),
    "reading": table_headed("stocks.reading"),
    "goals": Rule(
        lambda value: isinstance(value, dict) and all(map(is_range, value.values())),
        'a table of lower and upper goals in fish, such as "Kenai" = [750_000, 1_300_000]',
    ),
    "goal_model": Rule(
        lambda value: isinstance(value, str) and value in MODELS, f"one of {', '.join(MODELS)}"
    ),
    "year": YEAR,
    "scored_years": Rule(lambda value: type(value) is int and value > 0, "a positive whole number"),
}
