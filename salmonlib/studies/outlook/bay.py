"""Bristol Bay as the outlook sees it: the record of runs, and the forecasts made from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from salmonlib.core.tables import ReturnTable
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
from salmonlib.studies.annual import Unit
from salmonlib.studies.cunningham2012.latest import latest_reconstruction, latest_returns
from salmonlib.studies.outlook import public
from salmonlib.studies.outlook.settings import TOGIAK, Settings

__all__ = ["MILLIONS", "RECENT", "Bay", "survey"]

MILLIONS = Unit(1e6, "millions of fish", 2)
RECENT = 10  # seasons in a recent mean
_SHORTEST_RECORD, _LONGEST_RECORD = 15, 30
_VALUES = ["forecast", "low", "high", "observed"]


@dataclass(frozen=True, eq=False)
class Bay:
    """The data and forecasts behind the chapter, in fish.

    ``tables`` and ``main`` hold the reconstructed rivers, forecast together. ``whole`` adds
    Togiak, if it has a table: it is forecast alone, so it never changes another river's figure.
    ``runs`` is by year and river, Togiak included. ``parts`` is the reconstructed rivers'
    ``offshore``, ``escapement`` and ``harvest`` by year.
    """

    settings: Settings
    year: int
    tables: Mapping[str, ReturnTable]
    togiak: ReturnTable | None
    main: Hindcast
    whole: Hindcast
    runs: pd.DataFrame
    parts: pd.DataFrame
    reconstructed: bool
    doubts: tuple[str, ...]

    @cached_property
    def now(self) -> Forecast:
        """The coming season's forecast for the whole bay."""
        return self.whole.forecast(self.year)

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
    year = next_year(tables)
    first = min(settings.scored_from or year, year - _SHORTEST_RECORD)
    years = range(max(first, year - _LONGEST_RECORD), year + 1)
    runs = pd.DataFrame({river: table.run for river, table in tables.items()})
    main = whole = hindcast(tables, years, groups=_groups(settings, list(tables)))
    parts = _printed_parts(tables, settings) if fitted is None else _parts(fitted.result.totals())
    togiak = public.togiak_returns(project, runs.index) if fitted else None
    methods = {name: METHODS[name] for name in (*MEMBERS, "last_year")}
    alone = hindcast(togiak, years, methods=methods) if togiak else None
    if togiak and alone and year in alone.ages["year"].to_numpy():
        runs[TOGIAK] = togiak.run.combine_first(public.togiak_inshore(project))
        whole = _joined(main, alone, runs[TOGIAK], settings)
    else:
        togiak = None
    doubts = [text for text in fitted.warnings if str(year - 1) in text] if fitted else []
    return Bay(settings, year, tables, togiak, main, whole, runs, parts, bool(fitted), (*doubts,))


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
