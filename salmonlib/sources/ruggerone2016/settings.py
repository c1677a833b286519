"""The ``[chinook]`` table of report.toml, and the user's files that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from salmonlib import fmt
from salmonlib.core.zones import zones_among
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.io.scales import read_environment, read_scales
from salmonlib.io.settings import NAMES, TEXT, Rule, check_table
from salmonlib.models.growth import growth_index
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.simulated import is_simulated

__all__ = ["ZONES", "Sample", "Settings", "chinook_settings", "growth_indices", "user_sample"]

ZONES = ("FW1", "SW1", "SW2", "SW3", "SW4")
"""The zones that the report measured."""

_RAREST_AGE = 0.1
_PLACE = f"{SETTINGS_FILE}, [chinook]"
_RULES = {
    **dict.fromkeys(("scales", "environment", "nushagak"), Rule(TEXT.allows, "one file in quotes")),
    "stocks": NAMES,
    "variables": Rule(
        lambda value: isinstance(value, dict) and set(value) == set(zones_among(value)),
        'listed by zone, as in variables.SW1 = ["SST"]',
    ),
}


@dataclass(frozen=True)
class Settings:
    """The user's files, the stocks to fit (all if empty) and the variables to try in each zone."""

    scales: Path | None = None
    environment: Path | None = None
    nushagak: Path | None = None
    stocks: list[str] = field(default_factory=list)
    variables: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """Scales to show, the ``stocks`` among them to fit, and the conditions to fit them to.

    A zone that ``variables`` does not name takes every variable of the ``environment``.
    """

    scales: pd.DataFrame
    environment: pd.DataFrame | None
    stocks: list[str]
    variables: Mapping[str, list[str]]

    def __repr__(self) -> str:
        lines = {
            "Fish": fmt.number(len(self.scales)),
            "Broods": fmt.years(self.scales["brood_year"]),
            "Zones": ", ".join(zones_among(self.scales.columns)),
            "Stocks to fit": fmt.join(self.stocks),
        }
        return describe("Simulated scales" if is_simulated(self.scales) else "Scales", lines)


def chinook_settings(project: Project) -> Settings:
    """Read and check the settings. Paths are relative to the project."""
    section = project.section("chinook")
    check_table(_PLACE, section, _RULES)
    for key, needed in (
        ("environment", "scales"),
        ("stocks", "scales"),
        ("variables", "environment"),
    ):
        if key in section and needed not in section:
            raise InputError(f'{_PLACE}: {key} is of no use alone. Add {needed} = "FILE".')
    variables = section.get("variables", {})
    check_table(_PLACE, variables, dict.fromkeys(variables, NAMES))
    return Settings(
        scales=_file(project, "scales"),
        environment=_file(project, "environment"),
        nushagak=_file(project, "nushagak"),
        stocks=section.get("stocks", []),
        variables=variables,
    )


def user_sample(project: Project) -> Sample | None:
    """Read the user's scales and environment, or return None if there are none."""
    settings = chinook_settings(project)
    if settings.scales is None:
        return None
    scales = read_scales(settings.scales)
    environment = read_environment(settings.environment) if settings.environment else None
    stocks = list(scales["stock"].unique())
    _require("stocks", settings.stocks, stocks, settings.scales)
    _require("variables", list(settings.variables), zones_among(scales.columns), settings.scales)
    if environment is not None:
        offered = list(environment.columns.drop(["year", "stock"]))
        for zone, names in settings.variables.items():
            _require(f"variables.{zone}", names, offered, settings.environment)
    return Sample(scales, environment, settings.stocks or stocks, settings.variables)


def growth_indices(project: Project) -> dict[str, pd.DataFrame]:
    """Return equation 4 by brood year, in the report's zones, for each of the user's stocks.

    The report's three stocks are found whatever their case, and with or without "River".
    """
    if (sample := user_sample(project)) is None:
        return {}
    index = growth_index(sample.scales, rarest=_RAREST_AGE).filter(ZONES)
    return {
        stock.title().removesuffix(" River"): index.loc[stock].dropna(axis=1, how="all")
        for stock in sample.stocks
    }


def _file(project: Project, key: str) -> Path | None:
    if (name := project.section("chinook").get(key)) is None:
        return None
    if not (path := project.root / name).is_file():
        raise InputError(f"{_PLACE}: {key} names {path}, which is not a file. Correct the path.")
    return path


def _require(key: str, names: list[str], offered: list[str], path: Path | None) -> None:
    for name in (name for name in names if name not in offered):
        raise InputError(f"{_PLACE}: {key} names {name!r}, but {path} has {', '.join(offered)}.")
