"""The ``[outlook]`` table of report.toml, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from salmonlib.errors import InputError
from salmonlib.io.settings import (
    NAMES,
    TEXT,
    YEAR,
    Rule,
    check_names,
    check_table,
    is_number,
    is_range,
    table_headed,
)
from salmonlib.project import SETTINGS_FILE
from salmonlib.sources.cunningham2012 import RIVERS

__all__ = ["TOGIAK", "Settings"]

TOGIAK = "Togiak"
_RIVERS = (*RIVERS, TOGIAK)
_FEWEST_FISH = 1000  # anything less was probably typed in thousands or millions


@dataclass(frozen=True)
class Settings:
    """What the outlook takes from the people who issue it.

    Counts are fish and weights are pounds. ``source`` says where the goals and weights come from.
    """

    source: str = ""
    offshore_share: float = 0.0
    scored_from: int | None = None
    tuned_through: int | None = None
    goals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    weights: Mapping[int, float] = field(default_factory=dict)
    districts: Mapping[str, list[str]] = field(default_factory=dict)
    published: Mapping[str, Mapping[int, float]] = field(default_factory=dict)

    @classmethod
    def read(cls, section: Mapping[str, Any]) -> "Settings":
        """Check the table. Every key is optional.

        >>> Settings.read({"goals": {"Wood": [700_000, 1_800_000]}}).goals
        {'Wood': (700000, 1800000)}
        """
        check_table(_place(), section, _RULES)
        goals, weights = section.get("goals", {}), section.get("weights", {})
        check_table(_place("goals"), goals, dict.fromkeys(_RIVERS, _GOAL), kind="river")
        check_table(
            _place("weights"),
            weights,
            dict.fromkeys("12345", _POUNDS),
            kind="number of winters at sea",
        )
        _check_districts(section.get("districts", {}))
        converted = {
            "goals": {river: tuple(goal) for river, goal in goals.items()},
            "weights": {int(age): pounds for age, pounds in weights.items()},
            "published": _published(section.get("published", {})),
        }
        return cls(**{**section, **converted})


def _check_districts(table: Mapping[str, Any]) -> None:
    place = _place("districts")
    check_table(place, table, dict.fromkeys(table, NAMES), needed=table)
    listed = [river for rivers in table.values() for river in rivers]
    check_names(place, listed, _RIVERS, kind="river")
    for river in _RIVERS if table else ():
        if (times := listed.count(river)) != 1:
            raise InputError(
                f"{place} lists {river} {times} times. Put every river in one district."
            )


def _published(table: Mapping[str, Any]) -> dict[str, dict[int, float]]:
    rules = {agency: table_headed(f"outlook.published.{agency}") for agency in table}
    check_table(_place("published"), table, rules)
    for agency, forecasts in table.items():
        place = _place(f"published.{agency}")
        check_table(place, forecasts, dict.fromkeys(forecasts, _FORECAST))
        for year in forecasts:
            if not (year.isdecimal() and YEAR.allows(int(year))):
                raise InputError(f"{place}: cannot use {year!r} as a year. Give four digits.")
    return {name: {int(year): fish for year, fish in each.items()} for name, each in table.items()}


def _place(table: str = "") -> str:
    return f"{SETTINGS_FILE}, [outlook{table and '.'}{table}]"


_GOAL = Rule(
    lambda value: is_range(value, least=_FEWEST_FISH),
    "the lower goal and then the upper, in single fish: [800_000, 2_000_000]",
)
_POUNDS = Rule(lambda v: is_number(v) and 0 < v < 20, "the pounds of one fish, such as 4.9")
_FORECAST = Rule(lambda v: is_number(v) and v >= _FEWEST_FISH, "in single fish, such as 45_000_000")
_RULES = {
    "source": TEXT,
    "offshore_share": Rule(lambda v: is_number(v) and 0 <= v < 1, "a share, such as 0.02 for 2%"),
    "scored_from": YEAR,
    "tuned_through": YEAR,
    **{
        key: table_headed(f"outlook.{key}")
        for key in ("goals", "weights", "districts", "published")
    },
}
