"""The tables of Mueller (2011), corrected, with fish in single fish.

The thesis prints thousands of fish, for the four major ages and "other". Catch was allotted to
rivers by district, so these returns differ from those of the later genetic reconstruction.
"""

import pandas as pd

from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.errors import InputError
from salmonlib.io import bundled

__all__ = [
    "AGES",
    "BAYWIDE",
    "RIVERS",
    "SOURCE",
    "STOCKS",
    "broods",
    "fecundity",
    "pdo",
    "printed",
    "returns",
    "spawners",
    "table",
    "temperature",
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
_RESULTS = {1: "correlations", 2: "multinomial", 3: "signs", 4: "binomial", 5: "ricker"}
_PERIODS = {"full": "1960–2002", "late": "1976–2002"}


def spawners(stock: str) -> ReturnTable:
    """Return a stock's spawners of the four major ages by year; ``escapement`` is of all ages.

    >>> spawners("Ugashik").fish.loc[2007].tolist()
    [2050000.0, 412000.0, 76000.0, 37000.0]
    """
    fish = _in_fish("spawners", stock)
    return ReturnTable(stock, fish[AGES], fish["total"])


def broods(stock: str) -> BroodTable:
    """Return a stock's recruits of the major ages by brood year, with the escapement of all ages.

    >>> broods("Wood").recruits[1956].item()
    1425000.0
    """
    return BroodTable(stock, _in_fish("returns", stock)[AGES], spawners(stock).escapement)


def returns(stock: str) -> ReturnTable:
    """Return a stock's catch plus escapement of the major ages, by the year the fish came back.

    >>> returns("Ugashik").run[2005].item()
    3059000.0
    """
    return broods(stock).to_returns()


def temperature() -> pd.DataFrame:
    """Return mean air temperature at King Salmon in °F: a row a year, a column a month.

    >>> temperature().at[1956, "jul"].item()
    54.07
    """
    return printed("temperature")


def pdo() -> pd.DataFrame:
    """Return the Pacific Decadal Oscillation index: a row a year, a column a month.

    >>> pdo().at[1900, "feb"].item()
    1.32
    """
    return printed("pdo")


def fecundity() -> dict[int, float]:
    """Return eggs per female, by ocean age.

    >>> fecundity()
    {2: 3196, 3: 4350}
    """
    return printed("fecundity")["eggs"].to_dict()


def table(number: int) -> pd.DataFrame:
    """Return the printed results of Table 1, 2, 3, 4 or 5, to set beside recomputed ones.

    >>> table(5).at["E", ("Ugashik", "1960–2002")].item()
    0.1
    """
    if number not in _RESULTS:
        raise InputError(f"The thesis's results are in Tables 1 to 5, not in Table {number!r}.")
    results = printed(f"printed_{_RESULTS[number]}")
    if number == 5:
        columns = [(stock, _PERIODS[period]) for stock, period in map(str.split, results)]
        return results.set_axis(pd.MultiIndex.from_tuples(columns), axis=1)
    return results.add_prefix("Age ") if number == 4 else results


def printed(name: str) -> pd.DataFrame:
    """Return any of the thesis's tables in its own units, corrected, by its first column.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("manifest").at["spawners_wood", "units"]
    'thousands of fish'
    """
    cells = bundled.load(SOURCE, name)
    return cells.set_index(cells.columns[0])


def _in_fish(kind: str, stock: str) -> pd.DataFrame:
    if stock not in STOCKS:
        raise InputError(f"The thesis has no stock {stock!r}. Choose from {', '.join(STOCKS)}.")
    return printed(f"{kind}_{stock.lower()}") * _THOUSAND


spawner_table, brood_table, return_table = spawners, broods, returns
monthly_temperature, monthly_pdo = temperature, pdo
