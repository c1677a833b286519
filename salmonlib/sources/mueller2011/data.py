"""The tables of Mueller (2011), corrected, with fish in single fish.

The thesis prints thousands of fish, for the four major ages and "other". Catch was allotted to
rivers by district, so these returns differ from those of the later genetic reconstruction.
"""

import pandas as pd

from salmonlib import fmt
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.errors import InputError
from salmonlib.sources.reprints import indexed

__all__ = [
    "AGES",
    "BAYWIDE",
    "LOST",
    "MODELLED",
    "RIVERS",
    "SMALLEST_P",
    "SOURCE",
    "STOCKS",
    "appendix",
    "broods",
    "fecundity",
    "pdo",
    "printed",
    "repairs",
    "returns",
    "spawners",
    "stated_size",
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
MODELLED = ("Ugashik", BAYWIDE)
LOST = {
    "Kvichak": "The ages of Kvichak's spawners of 1994–1998 are illegible in the scanned text.",
    "Igushik": "Igushik's spawners of 1983–1998 are illegible in the scanned text.",
}
SMALLEST_P = 0.001  # Table 1 prints no p below this

_THOUSAND = 1000.0
_KINDS = ("spawners", "returns")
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


def appendix(stock: str) -> pd.DataFrame:
    """Return a stock's two tables of Appendix II side by side, by brood year, in single fish.

    >>> appendix("Wood").at[1956, ("Returns", "Other")].item()
    48000.0
    """
    parts = {kind.title(): _in_fish(kind, stock) for kind in _KINDS}
    return pd.concat(parts, axis=1).rename(columns=str.title).sort_index().rename_axis("Brood")


def repairs(stock: str) -> str:
    """Say which parts of a stock's tables were lost in the scan, and how many cells were repaired.

    >>> repairs("Igushik")
    "Igushik's spawners of 1983–1998 are illegible in the scanned text..."
    """
    count = printed("corrections").index.isin([_name(kind, stock) for kind in _KINDS]).sum()
    repaired = f"The ledger gives the evidence for {fmt.count(count, 'repaired cell')}."
    return f"{LOST.get(stock, '')} {repaired if count else ''}".strip()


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


def stated_size(stock: str) -> float:
    """Return the effective sample size that the thesis states, in fish a year.

    >>> stated_size("Ugashik"), stated_size("Baywide")
    (37.0, 44.0)
    """
    return float(printed("printed_text").at[f"effective sample size, {stock}", "value"])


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
    if number == 3:
        return results.map(lambda sign: "+" if sign > 0 else "−")
    if number == 1:
        return results.astype(object).fillna(f"<{SMALLEST_P}")
    return results.add_prefix("Age ") if number == 4 else results


def printed(name: str, *index: str) -> pd.DataFrame:
    """Return any bundled table, corrected, by the ``index`` columns or else by its first.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("manifest").at["spawners_wood", "units"]
    'thousands of fish'
    """
    return indexed(SOURCE, name, index)


def _in_fish(kind: str, stock: str) -> pd.DataFrame:
    return printed(_name(kind, stock)) * _THOUSAND


def _name(kind: str, stock: str) -> str:
    if stock not in STOCKS:
        raise InputError(f"The thesis has no stock {stock!r}. Choose from {', '.join(STOCKS)}.")
    return f"{kind}_{stock.lower()}"
