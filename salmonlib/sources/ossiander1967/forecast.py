"""How the report added its forecast up: Appendix Tables 24-36 and the front summary."""

import pandas as pd

from salmonlib.models.proration import prorate
from salmonlib.sources.ossiander1967.data import MULCHATNA, YEAR, by_ocean_age, printed

__all__ = ["HEADINGS", "age_cells", "as_reconstructed", "by_river", "past_runs"]

HEADINGS = {"two_ocean": "2-ocean", "three_ocean": "3-ocean", "total": "Total"}
_AGES = ["1.2", "1.3", "2.2", "2.3", "3.2", "3.3"]
_DISTRICTS = {
    "Nushagak District": ["Igushik", "Snake", "Nuyakuk", "Wood", MULCHATNA],
    "Naknek-Kvichak District": ["Kvichak", "Naknek", "Branch"],
}
_TODAY = {"Branch": "Alagnak", "Nuyakuk": "Nushagak", MULCHATNA: "Nushagak"}
_RECONSTRUCTED = "Igushik Wood Nushagak Kvichak Alagnak Naknek Egegik Ugashik"


def age_cells() -> pd.DataFrame:
    """The printed forecast by river and age, in millions; unknown where an age was not forecast.

    >>> age_cells().loc["Togiak"].dropna().to_dict()
    {'1.2': 0.09, '1.3': 0.082, '2.2': 0.006, '2.3': 0.012}
    """
    return printed("river_forecasts", "river")[_AGES].groupby("river", sort=False).sum(min_count=1)


def past_runs() -> dict[str, pd.DataFrame]:
    """The runs by ocean age of the two areas that were forecast by their means.

    As printed, Nushagak-Mulchatna is in thousands of fish and the North Peninsula in millions.

    >>> past_runs()["North Peninsula"].loc[1956].to_dict()
    {'2-ocean': 2.182, '3-ocean': 0.72}
    """
    table = printed("mean_runs", "river", "year").drop(index=YEAR, level="year")
    return {area: table.loc[area].rename(columns=HEADINGS) for area in table.index.unique("river")}


def by_river(cells: pd.DataFrame, *, less_immature: bool, totals: bool = False) -> pd.DataFrame:
    """Add a forecast by river and age into ocean ages, and join the two areas' mean runs to it.

    All is in millions. ``less_immature`` takes the fish caught at sea in 1966 from the 3-ocean
    runs, pro rata. ``totals`` adds those of each river, two districts and the whole bay.

    >>> by_river(age_cells(), less_immature=True, totals=True).loc["Total"].round(3).tolist()
    [8.88, 6.109, 14.989]
    """
    means = pd.DataFrame({area: runs.mean() for area, runs in past_runs().items()}).T
    means.loc[MULCHATNA] *= 0.001
    # The report carried these to the thousand fish, like its other cells.
    rivers = pd.concat([by_ocean_age(cells), means.round(3)])
    if less_immature:
        rivers["3-ocean"] -= prorate(_immature_catch(), rivers[["3-ocean"]]).catch["3-ocean"]
    return (_with_totals(rivers) if totals else rivers).rename_axis("River")


def as_reconstructed(rivers: pd.DataFrame) -> pd.DataFrame:
    """Keep the eight rivers of Cunningham et al. (2012), under their names there.

    Branch is Alagnak, and Nuyakuk and Nushagak-Mulchatna together are Nushagak.

    >>> rivers = as_reconstructed(by_river(age_cells(), less_immature=False))
    >>> rivers.loc["Nushagak"].round(3).tolist()
    [0.077, 0.108]
    """
    return rivers.rename(index=_TODAY).groupby(level=0).sum().loc[_RECONSTRUCTED.split()]


def _immature_catch() -> float:
    """The report does not print it, so it is the gap between its two summaries."""
    before, after = (printed(name, "river") for name in ("summary", "front_summary"))
    return float((before - after).at["Total", "three_ocean"])


def _with_totals(rivers: pd.DataFrame) -> pd.DataFrame:
    sums = {name: rivers.loc[members].sum() for name, members in _DISTRICTS.items()}
    table = pd.concat([rivers, pd.DataFrame({**sums, "Total": rivers.sum()}).T])
    return table.assign(Total=table.sum(axis="columns")).loc[printed("summary", "river").index]
