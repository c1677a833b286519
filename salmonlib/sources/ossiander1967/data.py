"""The 1967 report's printed tables, and the names that its parts share."""

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.io.bundled import load
from salmonlib.sources.mueller2011.data import RIVERS, spawner_table

__all__ = [
    "MAJOR_AGES",
    "MULCHATNA",
    "PENINSULA",
    "RIVER_TABLES",
    "SOURCE",
    "YEAR",
    "by_ocean_age",
    "printed",
    "spawner_ages",
]

SOURCE = "ossiander1967"
YEAR = 1967
MAJOR_AGES = ["1.2", "1.3", "2.2", "2.3"]
MULCHATNA, PENINSULA = "Nushagak-Mulchatna", "North Peninsula"
# The rivers forecast from their escapements, and the table that holds each forecast.
RIVER_TABLES = {
    river: f"Appendix Table {number}"
    for river, number in {
        **{"Togiak": 24, "Igushik": 25, "Snake": 26, "Wood": 27, "Nuyakuk": 28},
        **{"Kvichak": 30, "Naknek": 31, "Branch": 32, "Egegik": 33, "Ugashik": 34},
    }.items()
}


def printed(name: str, *index: str) -> pd.DataFrame:
    """One of the report's tables, corrected, and indexed by the named columns."""
    return load(SOURCE, name).set_index(list(index))


def by_ocean_age(fish: pd.DataFrame) -> pd.DataFrame:
    """Add a table's ages into 2-ocean and 3-ocean fish, dropping its other columns."""
    ages = [name for name in fish.columns if name[0].isdigit()]
    return pd.DataFrame(
        {
            name: fish[[age for age in ages if Age.parse(age).ocean == winters]].sum(axis="columns")
            for name, winters in (("two_ocean", 2), ("three_ocean", 3))
        }
    )


def spawner_ages() -> dict[str, pd.DataFrame]:
    """Spawners of the four major ages by year, in fish, where Mueller (2011) gives them."""
    names = {river: "Alagnak" if river == "Branch" else river for river in RIVER_TABLES}
    return {river: spawner_table(name).fish for river, name in names.items() if name in RIVERS}
