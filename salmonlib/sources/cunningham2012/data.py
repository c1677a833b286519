"""The return and brood tables that Cunningham et al. (2012) printed."""

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.io import bundled
from salmonlib.memo import remembered
from salmonlib.sources.reprints import indexed

__all__ = [
    "BROOD_TABLES",
    "GENETIC_FIGURES",
    "RETURN_TABLES",
    "RIVERS",
    "SOURCE",
    "printed",
    "printed_broods",
    "printed_returns",
]

SOURCE = "cunningham2012"
RIVERS = ("Igushik", "Wood", "Nushagak", "Kvichak", "Alagnak", "Naknek", "Egegik", "Ugashik")


def _numbered(west: int, east: int) -> dict[str, str]:
    parts = [f"{west}{letter}" for letter in "abc"] + [f"{east}{letter}" for letter in "abcde"]
    return {river: f"Table {part}" for river, part in zip(RIVERS, parts, strict=True)}


RETURN_TABLES = _numbered(1, 2)
BROOD_TABLES = _numbered(3, 4)
GENETIC_FIGURES = {"Nushagak": "5", "Naknek-Kvichak": "6a", "Egegik": "6b", "Ugashik": "6c"}


def printed(name: str, *index: str) -> pd.DataFrame:
    """Return any bundled table, corrected, by the ``index`` columns or else by its first.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("productivity").at["Wood", "percent"].item()
    12
    """
    return indexed(SOURCE, name, index)


@remembered
def printed_returns() -> dict[str, ReturnTable]:
    """Return the eight rivers' runs by age (1963-2011) and escapements (to 2009), corrected.

    Igushik's escapements are the legible totals of Mueller (2011), Table A2-15: those of 1983-1998
    and after 2007 are unknown. So is Nushagak's of 1966.

    >>> int(printed_returns()["Wood"].fish.loc[2011, "1.3"])
    3009281
    """
    return {
        river: ReturnTable(river, printed(f"returns_{river.lower()}"), _escapement(river))
        for river in RIVERS
    }


def printed_broods(river: str) -> pd.DataFrame:
    """Return what survives of a printed brood table, to check the regenerated one against.

    The columns are the four major ages, ``escapement``, ``recruits`` and
    ``recruits_per_spawner``, by brood year.
    """
    return printed("broods").loc[river].set_index("brood_year")


def _escapement(river: str) -> pd.Series:
    escapement = printed_broods(river)["escapement"]
    if river != "Igushik":
        return escapement
    # Table 3a has none. Mueller's totals are the same tower counts, to the nearest thousand.
    totals = bundled.load("mueller2011", "spawners_igushik").set_index("year")["total"]
    return 1000.0 * totals.reindex(escapement.index)
