"""The ``[stocks]`` table of report.toml, checked."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from salmonlib.errors import InputError
from salmonlib.io.settings import TEXT, YEAR, Rule, check_table, is_range, list_of, table_headed
from salmonlib.models.goals import MODELS
from salmonlib.project import SETTINGS_FILE

__all__ = ["Settings"]


@dataclass(frozen=True)
class Settings:
    """What a report on one's own stocks is made from. Goals are in single fish."""

    files: list[str] = field(default_factory=list)
    reading: Mapping[str, Any] = field(default_factory=dict)
    goals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    goal_model: str = "ricker_ar1"
    year: int | None = None
    scored_years: int = 20

    @classmethod
    def of(cls, table: Mapping[str, Any]) -> "Settings":
        """Check each setting, and name the one that is wrong."""
        check_table(_PLACE, table, _RULES, needed=["files"])
        return cls(**table)

    def check_stocks(self, names: Collection[str]) -> None:
        """Refuse a goal for a stock that the files do not have."""
        for name in self.goals.keys() - set(names):
            raise InputError(
                f"{_PLACE}: there is a goal for {name!r}, but the stocks are {list(names)}."
            )


_PLACE = f"{SETTINGS_FILE}, [stocks]"
_RULES = {
    "files": list_of(TEXT, 'a list of paths, such as ["data/brood.xlsx"]'),
    "reading": table_headed("stocks.reading"),
    "goals": Rule(
        lambda value: isinstance(value, dict) and all(map(is_range, value.values())),
        'a table of lower and upper goals in fish, such as "Kenai" = [750_000, 1_300_000]',
    ),
    "goal_model": Rule(lambda value: value in MODELS, f"one of {', '.join(MODELS)}"),
    "year": YEAR,
    "scored_years": Rule(lambda value: type(value) is int and value > 0, "a positive whole number"),
}
