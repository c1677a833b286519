"""Each river's run, before and after its share of the high-seas catch: Appendix Tables 1-22."""

from collections.abc import Mapping

import pandas as pd

from salmonlib.sources.mueller2011 import data as mueller2011
from salmonlib.sources.ossiander1967.data import PENINSULA, printed

__all__ = ["high_seas_catch", "runs", "spawners", "with_peninsula"]


def spawners(river: str) -> pd.DataFrame:
    """A river's spawners of the four major ages by year, in fish, from Mueller (2011).

    The report prints none. Snake and Nuyakuk have none there either, and give an empty table.

    >>> spawners("Branch").loc[1966].tolist()
    [75000.0, 84000.0, 3000.0, 12000.0]
    """
    if river in ("Snake", "Nuyakuk"):
        return pd.DataFrame(columns=mueller2011.AGES, dtype=float)
    return mueller2011.spawners("Alagnak" if river == "Branch" else river).fish


def runs(*, combined: bool = False) -> pd.DataFrame:
    """Appendix Tables 1-11: the bay's catch and escapement by year, river and age, in fish.

    ``combined`` gives Tables 12-22: the same runs with their printed share of the high-seas catch.

    >>> [int(runs(combined=c).loc[(1956, "Togiak"), "1.2"]) for c in (False, True)]
    [150390, 155516]
    """
    table = printed("combined_runs" if combined else "inshore_runs", "year", "river")
    return table.drop(PENINSULA, level="river").drop(columns="total").rename_axis(["Year", "River"])


def high_seas_catch() -> pd.DataFrame:
    """The high-seas catch by year and age, in fish: the gap between the two sets of runs.

    The report does not print it.

    >>> high_seas_catch().shape
    (11, 8)
    """
    gap = (runs(combined=True) - runs()).groupby("Year").sum()
    # One footnoted age of 1965 is missing from the combined table, which is no negative catch.
    return gap.clip(lower=0)


def with_peninsula(yearly: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """Join each year's runs by river and age, adding the North Peninsula and a total, in fish.

    The peninsula's run was never aged. It gets the bay's age mix and loses as much at sea.

    >>> round(with_peninsula({1956: runs(combined=True).loc[1956]})["Total"].iloc[0])
    360357
    """
    inshore = printed("inshore_runs", "river", "year").loc[PENINSULA, "total"]
    shares = inshore / runs().sum(axis="columns").groupby("Year").sum()
    years = {
        year: pd.concat([rivers, (shares[year] * rivers.sum()).to_frame(PENINSULA).T])
        for year, rivers in yearly.items()
    }
    table = pd.concat(years, names=["Year", "River"])
    return table.assign(Total=table.sum(axis="columns"))
