"""The 1967 report's printed tables, its seine catches, and the names that its parts share."""

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.sources.reprints import indexed

__all__ = [
    "MULCHATNA",
    "PENINSULA",
    "RIVERS",
    "RIVER_TABLES",
    "SOURCE",
    "YEAR",
    "adak",
    "adak_lines",
    "by_ocean_age",
    "printed",
]

SOURCE = "ossiander1967"
YEAR = 1967
MULCHATNA, PENINSULA = "Nushagak-Mulchatna", "North Peninsula"
# The rivers forecast from their escapements, and the table that holds each forecast.
RIVER_TABLES = {
    river: f"Appendix Table {number}"
    for river, number in {
        **{"Togiak": 24, "Igushik": 25, "Snake": 26, "Wood": 27, "Nuyakuk": 28},
        **{"Kvichak": 30, "Naknek": 31, "Branch": 32, "Egegik": 33, "Ugashik": 34},
    }.items()
}
RIVERS = tuple(RIVER_TABLES)


def printed(name: str, *index: str) -> pd.DataFrame:
    """Return any bundled table, corrected, by the ``index`` columns or else by its first.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("summary", "river").loc["Total"].tolist()
    [8.88, 6.846, 15.726]
    """
    return indexed(SOURCE, name, index)


def by_ocean_age(fish: pd.DataFrame) -> pd.DataFrame:
    """Add a table's ages into 2-ocean and 3-ocean fish, dropping its other columns.

    >>> by_ocean_age(pd.DataFrame({"1.2": [5], "2.2": [1], "1.3": [3]})).loc[0].to_dict()
    {'2-ocean': 6, '3-ocean': 3}
    """
    ocean = {name: Age.parse(name).ocean for name in fish.columns if name[0].isdigit()}
    ages = {f"{n}-ocean": [age for age in ocean if ocean[age] == n] for n in (2, 3)}
    return pd.DataFrame({name: fish[each].sum(axis="columns") for name, each in ages.items()})


def adak() -> dict[str, tuple[pd.Series, pd.Series]]:
    """Table 1: for each ocean age, the seine catch of the summer before, and the run in millions.

    Both are by the year of the run, so the catch reaches 1967 and the run stops at 1966.

    >>> catch, run = adak()["2-ocean"]
    >>> catch.loc[1966:].tolist(), run.loc[1966:].tolist()
    ([25.3, 36.7], [5.0])
    """
    table = printed("adak", "run_year")
    return {
        f"{winters + 1}-ocean": (
            table[f"{young}_ocean_index"].rename(
                f"{winters}-ocean fish per set, the summer before"
            ),
            table[f"{old}_ocean_run"].drop(YEAR).rename("Run (millions)"),
        )
        for winters, young, old in ((1, "one", "two"), (2, "two", "three"))
    }


def adak_lines() -> pd.DataFrame:
    """The printed regression of each ocean age on the seine catch, and its forecast in millions.

    >>> adak_lines().loc["2-ocean"].to_dict()
    {'Intercept': -0.05, 'Slope': 0.404, 'Forecast': 14.8}
    """
    stated, last = (
        printed("statements", "quantity")["printed"],
        printed("adak", "run_year").loc[YEAR],
    )
    rows = {
        age: [stated[f"{age} intercept"], stated[f"{age} slope"], last[column]]
        for age, column in (("2-ocean", "two_ocean_run"), ("3-ocean", "three_ocean_run"))
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Intercept", "Slope", "Forecast"])
