"""The ``[stocks]`` table of report.toml, checked."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from salmonlib.errors import InputError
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
        for key, value in table.items():
            if key not in _RULES:
                known = ", ".join(setting.name for setting in fields(cls))
                raise _error(f"unknown setting {key!r}. The settings are {known}")
            if not _RULES[key][0](value):
                raise _error(f"{key} must be {_RULES[key][1]}, not {value!r}")
        if "files" not in table:
            raise _error('no files are named. List them, as in files = ["data/brood.xlsx"]')
        return cls(**table)

    def check_stocks(self, names: Collection[str]) -> None:
        """Refuse a goal for a stock that the files do not have."""
        for name in self.goals.keys() - set(names):
            raise _error(f"there is a goal for {name!r}, but the stocks are {list(names)}")


def _error(problem: str) -> InputError:
    return InputError(f"{SETTINGS_FILE}, [stocks]: {problem}.")


def _are_files(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, str) for v in value)


def _is_range(value: Any) -> bool:
    pair = isinstance(value, list) and len(value) == 2
    return pair and all(type(v) in (int, float) for v in value) and 0 <= value[0] <= value[1] < 1e12


_RULES = {
    "files": (_are_files, 'a list of paths, such as ["data/brood.xlsx"]'),
    "reading": (lambda value: isinstance(value, dict), "a table, headed [stocks.reading]"),
    "goals": (
        lambda value: isinstance(value, dict) and all(map(_is_range, value.values())),
        'a table of lower and upper goals in fish, such as "Kenai" = [750_000, 1_300_000]',
    ),
    "goal_model": (lambda value: value in MODELS, f"one of {', '.join(MODELS)}"),
    "year": (lambda value: type(value) is int and 1000 <= value <= 9999, "a four-digit year"),
    "scored_years": (lambda value: type(value) is int and value > 0, "a positive whole number"),
}
