"""The ``[outlook]`` table of report.toml, checked."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any

from salmonlib.errors import InputError
from salmonlib.project import SETTINGS_FILE
from salmonlib.studies.cunningham2012.printed import RIVERS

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
        _check_names("", section, [each.name for each in fields(cls)])
        share = section.get("offshore_share", 0.0)
        if not (_is_number(share) and 0 <= share < 1):
            raise _error("", f"offshore_share = {share!r}", "Give a share, such as 0.02 for 2%.")
        years = {key: _year("", section[key]) for key in _YEAR_KEYS if key in section}
        if not isinstance(source := section.get("source", ""), str):
            raise _error("", f"source = {source!r}", "Give text in quotes.")
        return cls(
            source,
            share,
            years.get("scored_from"),
            years.get("tuned_through"),
            _goals(_table(section, "goals")),
            _weights(_table(section, "weights")),
            _districts(_table(section, "districts")),
            _published(_table(section, "published")),
        )


_YEAR_KEYS = ("scored_from", "tuned_through")


def _goals(table: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    _check_names("goals", table, _RIVERS)
    for river, goal in table.items():
        is_pair = isinstance(goal, list) and len(goal) == 2 and all(map(_is_number, goal))
        if not (is_pair and _FEWEST_FISH <= goal[0] <= goal[1]):
            remedy = "Give the lower goal and then the upper, in single fish: [800_000, 2_000_000]."
            raise _error("goals", f"{river} = {goal!r}", remedy)
    return {river: (lower, upper) for river, (lower, upper) in table.items()}


def _weights(table: Mapping[str, Any]) -> dict[int, float]:
    for age, pounds in table.items():
        if age not in tuple("12345") or not (_is_number(pounds) and 0 < pounds < 20):
            remedy = "Give winters at sea (1 to 5) and the pounds of one fish, as in 2 = 4.9."
            raise _error("weights", f"{age} = {pounds!r}", remedy)
    return {int(age): pounds for age, pounds in table.items()}


def _districts(table: Mapping[str, Any]) -> dict[str, list[str]]:
    for district, rivers in table.items():
        if not (isinstance(rivers, list) and rivers and all(isinstance(r, str) for r in rivers)):
            remedy = 'List its rivers, as in ["Wood", "Igushik"].'
            raise _error("districts", f"{district} = {rivers!r}", remedy)
        _check_names("districts", rivers, _RIVERS)
    listed = [river for rivers in table.values() for river in rivers]
    for river in _RIVERS if table else ():
        if listed.count(river) != 1:
            problem = f"districts that list {river} {listed.count(river)} times"
            raise _error("districts", problem, "Put every river in one district.")
    return dict(table)


def _published(table: Mapping[str, Any]) -> dict[str, dict[int, float]]:
    forecasts: dict[str, dict[int, float]] = {agency: {} for agency in table}
    for agency in table:
        for year, fish in _table(table, agency, "published.").items():
            if not (_is_number(fish) and fish >= _FEWEST_FISH):
                remedy = "Give the forecast in single fish, such as 45_000_000."
                raise _error("published", f"{year} = {fish!r}", remedy)
            forecasts[agency][_year("published", int(year) if year.isdecimal() else year)] = fish
    return forecasts


def _table(section: Mapping[str, Any], key: str, parent: str = "") -> Mapping[str, Any]:
    table = section.get(key, {})
    if not isinstance(table, Mapping):
        raise _error("", f"{key} = {table!r}", f"Make it a table, headed [outlook.{parent}{key}].")
    return table


def _year(table: str, value: Any) -> int:
    if not (isinstance(value, int) and 1900 <= value < 3000):
        raise _error(table, f"{value!r} as a year", "Give four digits, without quotes.")
    return value


def _check_names(table: str, names: Iterable[str], known: Iterable[str]) -> None:
    choices = list(known)
    for name in names:
        if name not in choices:
            near = get_close_matches(name, choices, n=1)
            remedy = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(choices)}."
            raise _error(table, f"the name {name!r}", remedy)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _error(table: str, problem: str, remedy: str) -> InputError:
    heading = f"outlook.{table}" if table else "outlook"
    return InputError(f"{SETTINGS_FILE}, [{heading}]: cannot use {problem}. {remedy}")
