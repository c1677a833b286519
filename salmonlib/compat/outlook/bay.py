"""Bristol Bay as the outlook sees it: the record of runs, and the forecasts made from it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from salmonlib.compat.annual import Unit
from salmonlib.compat.outlook import public
from salmonlib.compat.outlook.settings import TOGIAK, Settings
from salmonlib.core.tables import ReturnTable
from salmonlib.errors import TooFewPointsError
from salmonlib.models.forecast import (
    MEMBERS,
    METHODS,
    TOTAL,
    Forecast,
    Hindcast,
    hindcast,
    next_year,
)
from salmonlib.project import Project
from salmonlib.sources.cunningham2012.latest import latest_reconstruction, latest_returns

__all__ = ["MILLIONS", "RECENT", "Bay", "survey"]

MILLIONS = Unit(1e6, "millions of fish", 2)
RECENT = 10  # seasons in a recent mean
_SHORTEST_RECORD, _LONGEST_RECORD = 15, 30
_FEWEST_SEASONS = 20
_VALUES = ["forecast", "low", "high", "observed"]


@dataclass(frozen=True, eq=False)
class Bay:
    """The data and forecasts behind the chapter, in fish.

    ``tables`` and ``main`` hold the reconstructed rivers, forecast together. ``whole`` adds
    Togiak, if it has a table: it is forecast alone, so it never changes another river's figure.
    ``runs`` is by year and river, Togiak included. ``parts`` is the reconstructed rivers'
    ``offshore``, ``escapement`` and ``harvest`` by year. ``doubts`` are the reconstruction's
    warnings about the last season.
    """

    settings: Settings
    year: int
    tables: Mapping[str, ReturnTable]
    runs: pd.DataFrame
    parts: pd.DataFrame
    main: Hindcast
    whole: Hindcast
    togiak: ReturnTable | None = None
    reconstructed: bool = False
    doubts: tuple[str, ...] = ()

    @cached_property
    def now(self) -> Forecast:
        """The coming season's forecast for the whole bay."""
        return self.whole.forecast(self.year)

    @cached_property
    def main_now(self) -> Forecast:
        """The coming season's forecast without Togiak."""
        return self.main.forecast(self.year)

    @property
    def name(self) -> str:
        """The name of the total, which says whether Togiak is in it."""
        return "Bay with Togiak" if self.togiak else "Bay without Togiak"

    @property
    def total_run(self) -> pd.Series:
        """The whole bay's run by year."""
        return self.runs.sum(axis=1, skipna=False)

    @property
    def recent(self) -> range:
        """The years of a recent mean."""
        return range(self.year - RECENT, self.year)

    @property
    def scored(self) -> range:
        """The years of the track record."""
        return range(int(self.main.table["year"].min()), self.year)


def survey(project: Project) -> Bay:
    """Gather the latest returns, and forecast every season of the record and the next."""
    settings = Settings.read(project.section("outlook"))
    returns, fitted = latest_returns(project), latest_reconstruction(project)
    order = [river for rivers in settings.districts.values() for river in rivers] or list(returns)
    tables = {river: returns[river] for river in order if river in returns}
    runs = pd.DataFrame({river: table.run for river, table in tables.items()})
    year = next_year(tables)
    main = hindcast(tables, _years(runs, year, settings), groups=_groups(settings, list(tables)))
    bay = Bay(settings, year, tables, runs, _printed_parts(tables, settings), main, whole=main)
    if fitted is None:
        return bay
    doubts = tuple(text for text in fitted.warnings if re.search(rf"(?<!row )\b{year - 1}\b", text))
    bay = replace(bay, parts=_parts(fitted.result.totals()), reconstructed=True, doubts=doubts)
    togiak = public.togiak_returns(project, runs.index)
    return _with_togiak(bay, togiak, fitted.observations.other_inshore_run) if togiak else bay


def _years(runs: pd.DataFrame, year: int, settings: Settings) -> range:
    """The seasons to forecast: those of the track record, and the next."""
    if runs.reindex(range(year - _FEWEST_SEASONS, year)).isna().any(axis=None):
        raise TooFewPointsError(
            f"The outlook needs every river's run in each of the {_FEWEST_SEASONS} seasons before "
            f"{year}. Add the earlier years to the inputs, or use salmonlib forecast."
        )
    first = min(settings.scored_from or year, year - _SHORTEST_RECORD)
    return range(max(first, year - _LONGEST_RECORD), year + 1)


def _with_togiak(bay: Bay, togiak: ReturnTable, inshore: pd.Series) -> Bay:
    """Add Togiak, unless its table is too old. Its ``inshore`` run is known before its ages are."""
    methods = {name: METHODS[name] for name in (*MEMBERS, "last_year")}
    alone = hindcast(togiak, [*bay.scored, bay.year], methods=methods)
    if bay.year not in alone.ages["year"].to_numpy():
        return bay
    runs = bay.runs.assign(**{TOGIAK: togiak.run.combine_first(inshore)})
    whole = _joined(bay.main, alone, runs[TOGIAK], bay.settings)
    return replace(bay, togiak=togiak, runs=runs, whole=whole)


def _groups(settings: Settings, rivers: list[str]) -> dict[str, list[str]]:
    groups = {name: [r for r in each if r in rivers] for name, each in settings.districts.items()}
    return {name: members for name, members in groups.items() if members}


def _parts(totals: pd.DataFrame) -> pd.DataFrame:
    sums = totals.groupby("year")[["run", "offshore_catch", "escapement"]].sum()
    parts = sums.drop(columns="run").rename(columns={"offshore_catch": "offshore"})
    return parts.assign(harvest=sums["run"] - parts.sum(axis=1))


def _printed_parts(tables: Mapping[str, ReturnTable], settings: Settings) -> pd.DataFrame:
    """The printed tables give no catch, so take the offshore share as constant."""
    run = sum(table.run for table in tables.values())
    parts = pd.DataFrame(
        {
            "offshore": settings.offshore_share * run,
            "escapement": sum(table.escapement for table in tables.values()),
        }
    )
    return parts.assign(harvest=run - parts.sum(axis=1, skipna=False))


def _joined(main: Hindcast, alone: Hindcast, run: pd.Series, settings: Settings) -> Hindcast:
    """Add Togiak to every sum. Its limits are added too, which errs a little on the wide side."""
    table, ages = (rows[rows["stock"] == TOGIAK].copy() for rows in (alone.table, alone.ages))
    table["observed"] = table["year"].map(run)
    ages["observed"] = ages["observed"].mask(ages["age"] == TOTAL, ages["year"].map(run))
    groups = [main.groups] + [
        ages.rename(columns={"stock": "group"}).assign(group=district)
        for district, rivers in settings.districts.items()
        if TOGIAK in rivers
    ]
    return replace(
        main,
        table=_with_total(main.table, table, "method"),
        ages=_with_total(main.ages, ages, "age"),
        groups=_added(pd.concat(groups), ["group", "year", "age"]),
        weights=pd.concat([main.weights, alone.weights], ignore_index=True),
        dropped=pd.concat([main.dropped, alone.dropped], ignore_index=True),
    )


def _with_total(rows: pd.DataFrame, more: pd.DataFrame, key: str) -> pd.DataFrame:
    is_total = rows["stock"] == TOTAL
    total = pd.concat([rows[is_total], more.assign(stock=TOTAL)])
    if key == "method":  # a method that missed either part has no total
        total = total[total.duplicated(["year", key], keep=False)]
    total = _added(total, ["stock", "year", key])
    return pd.concat([rows[~is_total], more, total], ignore_index=True)


def _added(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add the rows that share their keys. A sum with an unknown part is unknown."""
    by = [rows[key] for key in keys]
    sums = rows[_VALUES].groupby(by, sort=False).sum()
    return sums.mask(rows[_VALUES].isna().groupby(by, sort=False).any()).reset_index()
