"""The appendix tables of Mueller (2011), corrected, in single fish.

The thesis prints thousands of fish, for the four major ages and "other". Catch was allotted to
rivers by district, so these returns differ from those of the later genetic reconstruction.
"""

import pandas as pd

from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.io import bundled

__all__ = [
    "AGES",
    "BAYWIDE",
    "RIVERS",
    "SOURCE",
    "STOCKS",
    "brood_table",
    "monthly_pdo",
    "monthly_temperature",
    "printed",
    "return_table",
    "spawner_table",
]

SOURCE = "mueller2011"
AGES = ["1.2", "1.3", "2.2", "2.3"]
BAYWIDE = "Baywide"
RIVERS = (
    *("Ugashik", "Egegik", "Naknek", "Kvichak", "Alagnak"),
    *("Wood", "Igushik", "Nushagak", "Togiak"),
)
STOCKS = (BAYWIDE, *RIVERS)  # in the order of the appendix

_THOUSAND = 1000.0


def printed(name: str) -> pd.DataFrame:
    """Return any of the thesis's tables in its own units, corrected, by its first column."""
    table = bundled.load(SOURCE, name)
    return table.set_index(table.columns[0])


def spawner_table(stock: str) -> ReturnTable:
    """Return the spawners of the major ages by year; ``escapement`` is of all ages.

    >>> spawner_table("Ugashik").fish.loc[2007].tolist()
    [2050000.0, 412000.0, 76000.0, 37000.0]
    """
    table = printed(f"spawners_{stock.lower()}") * _THOUSAND
    return ReturnTable(stock, table[AGES], table["total"])


def brood_table(stock: str) -> BroodTable:
    """Return the recruits of the major ages by brood year, with the escapement of all ages."""
    fish = printed(f"returns_{stock.lower()}")[AGES] * _THOUSAND
    return BroodTable(stock, fish, spawner_table(stock).escapement)


def return_table(stock: str) -> ReturnTable:
    """Return the catch plus escapement of the major ages, by the year the fish came back."""
    return brood_table(stock).to_returns()


def monthly_temperature() -> pd.DataFrame:
    """Return mean air temperature at King Salmon in °F: a row a year, a column a month."""
    return printed("temperature")


def monthly_pdo() -> pd.DataFrame:
    """Return the Pacific Decadal Oscillation index: a row a year, a column a month."""
    return printed("pdo")
