"""Each river's run, before and after its share of the high-seas catch: Appendix Tables 1-22."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.proration import prorate
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.ossiander1967.data import MAJOR_AGES, PENINSULA, printed

__all__ = ["prorated_runs", "study"]

_AGES = ["1.2", "2.2", "3.2", "1.3", "2.3", "3.3"]
_FOOTNOTED = ["0.2", "0.3"]  # printed for Nushagak-Mulchatna alone
_FIRST_YEAR = 1956
_FISH = 2  # the report rounded at each step
_PENINSULA_SHARE = 0.025  # its runs are scaled by a bay total with ages that are not printed
_DISTRICT, _EXAMPLE_YEAR = ["Kvichak", "Naknek", "Branch"], 1966


def study(spawners: Mapping[str, pd.DataFrame]) -> Study:
    """Both prorations: of a district's catch, and of the catch on the high seas."""
    inshore = printed("inshore_runs", "year", "river")
    combined = printed("combined_runs", "year", "river")
    ours = prorated_runs(inshore, combined)
    return (
        _inshore(inshore)
        + _combined(combined, ours)
        + _high_seas(inshore, combined)
        + _district(inshore.loc[_EXAMPLE_YEAR], spawners)
    )


def prorated_runs(inshore: pd.DataFrame, combined: pd.DataFrame) -> pd.DataFrame:
    """Add to each inshore run its share of the high-seas catch of each age.

    The catch is not printed, so it is taken as the bay-wide gap between the two sets of tables.
    The North Peninsula run was never aged, and gets the age mix of the bay.
    """
    years = {}
    for year, catch in _high_seas_catch(inshore, combined).iterrows():
        rivers = inshore.loc[year].drop(index=PENINSULA, columns="total")
        runs = prorate(catch, rivers).run
        peninsula = inshore.loc[(year, PENINSULA), "total"] / rivers.sum(axis=None)
        runs.loc[PENINSULA] = peninsula * runs.sum()
        years[year] = runs
    table = pd.concat(years, names=["year", "river"])
    return table.assign(total=table.sum(axis="columns"))


def _bay(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.drop(index=PENINSULA, level="river").groupby("year")[_AGES + _FOOTNOTED].sum()


def _high_seas_catch(inshore: pd.DataFrame, combined: pd.DataFrame) -> pd.DataFrame:
    # One footnoted age of 1965 is missing from the combined table, which is no negative catch.
    return (_bay(combined) - _bay(inshore)).clip(lower=0)


def _exhibit_of(year: int, first: int) -> str:
    return f"Appendix Table {first + year - _FIRST_YEAR}"


def _table(runs: pd.DataFrame) -> Table:
    frame = runs.rename(columns={"total": "Total"}).rename_axis(["Year", "River"])
    return Table(frame, default=0)


def _inshore(inshore: pd.DataFrame) -> Study:
    aged = inshore.drop(index=PENINSULA, level="river")
    sums = aged[_AGES + _FOOTNOTED].sum(axis="columns")
    years = inshore.index.unique("year")
    checks = [
        check
        for year in years
        for check in compare(
            _exhibit_of(year, 1), aged.loc[year, "total"], sums[year], 0, prefix="total"
        )
    ]
    note = (
        "Three misprinted cells are corrected. Ages 0.2 and 0.3 come from the report's "
        "footnotes. The North Peninsula run was not aged. The report estimated the ages of "
        "Egegik in 1956 and of Togiak and Branch in 1957, and marks Igushik in 1962 as catch only."
    )
    mirrors = [_exhibit_of(year, 1) for year in years]
    exhibit = Exhibit("tbl-ossiander-inshore", _table(inshore), "printed", mirrors, note)
    return Study([exhibit], checks=checks)


def _combined(combined: pd.DataFrame, ours: pd.DataFrame) -> Study:
    years = combined.index.unique("year")
    checks: list[Check] = []
    tested = _tested(combined, ours)
    for year in years:
        exhibit, stated = _exhibit_of(year, 12), tested.loc[year]
        checks += compare(exhibit, stated.drop(PENINSULA), ours.loc[year], _FISH)
        checks += [
            replace(check, tolerance=round(_PENINSULA_SHARE * check.printed))
            for check in compare(exhibit, stated.loc[[PENINSULA]], ours.loc[year], 0)
        ]
    gaps = (ours - combined)[_AGES]
    cells = tested[_AGES].drop(index=PENINSULA, level="river")
    facts = {
        "prorated_cells": fmt.number((cells > 0).sum(axis=None)),
        "prorated_gap": fmt.number(gaps.loc[cells.index].abs().max(axis=None), 1),
        "peninsula_gap": fmt.percent(
            (gaps / combined[_AGES]).xs(PENINSULA, level=1).max(axis=None), 1
        ),
    }
    note = (
        "The high-seas catch by age is not printed; it is inferred from the bay-wide totals of "
        "the printed tables. This confirms how the catch was shared, but not its size."
    )
    mirrors = [_exhibit_of(year, 12) for year in years]
    content = _table(ours)
    return Study(
        [Exhibit("tbl-ossiander-combined", content, "recomputed", mirrors, note)], facts, checks
    )


def _tested(combined: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """Blank the cells that cannot differ: zeros, and an age whose whole catch goes to one river."""
    has_fish = (combined[_AGES] > 0) | (ours[_AGES] > 0)
    shared = has_fish.drop(index=PENINSULA, level="river").groupby("year").sum() > 1
    tested = has_fish & shared.reindex(combined.index, level="year")
    return combined[[*_AGES, "total"]].where(tested.assign(total=tested.any(axis="columns")))


def _high_seas(inshore: pd.DataFrame, combined: pd.DataFrame) -> Study:
    catch, runs = _high_seas_catch(inshore, combined), _bay(combined)
    shares = (catch / runs)[MAJOR_AGES]
    plot = Plot(
        lambda: _draw(shares),
        "The share of each age caught on the high seas, by year. Age 2.3 lost the most, over "
        "half in some years, and age 1.2 the least.",
    )
    overall = catch.sum() / runs.sum()
    facts = {
        "run_years": fmt.years(runs.index),
        "high_seas_share": fmt.percent(catch.sum(axis=None) / runs.sum(axis=None)),
        "high_seas_young": fmt.percent(overall["1.2"]),
        "high_seas_old": fmt.percent(overall["2.3"]),
    }
    note = (
        "From the gap between the report's inshore and combined runs, without the peninsula. The "
        "mature fish caught in 1966 were not aged: the report gave them the inshore catch's ages."
    )
    return Study([Exhibit("fig-ossiander-high-seas", plot, "computed", note=note)], facts)


def _district(inshore: pd.DataFrame, spawners: Mapping[str, pd.DataFrame]) -> Study:
    escapement = pd.DataFrame({river: spawners[river].loc[_EXAMPLE_YEAR] for river in _DISTRICT}).T
    stated = inshore.loc[_DISTRICT, MAJOR_AGES]
    ours = prorate(stated.sum() - escapement.sum(), escapement)
    parts = {"Spawners": escapement, "Share of catch": ours.catch, "Run": ours.run}
    frame = pd.concat({**parts, "Printed run": stated}, names=["Quantity", "River"]) / 1e3
    note = (
        "The report does not print spawners by age; these are Mueller's (2011). The district's "
        "catch is its printed run less those spawners."
    )
    return Study(
        [Exhibit("tbl-ossiander-district", Table(frame, default=0), "updated", note=note)],
        {"district_gap": fmt.fish((ours.run - stated).abs().max(axis=None))},
    )


def _draw(shares: pd.DataFrame) -> Figure:
    figure, panel = figures.single(x="Year of run", y="Caught on the high seas (%)", height=2.4)
    for age, share in shares.items():
        panel.plot(100 * share, "o-", color=figures.age_colour(str(age)), label=f"Age {age}")
    panel.set_ylim(bottom=0)
    figures.legend(figure)
    return figure
