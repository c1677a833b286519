"""Rogers's printed tables, and his runs rearranged by the year they came back.

The whole system is in millions of fish and the lakes in thousands, as he gave them.
"""

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.sources.reprints import indexed

__all__ = [
    "AGES",
    "AREA_PERIODS",
    "LAKE_TABLES",
    "SOURCE",
    "broods",
    "lake_runs",
    "printed",
    "runs",
    "runs_and_parents",
    "system",
    "totals",
]

SOURCE = "rogers1977"
AGES = ["1.2", "2.2", "1.3", "2.3"]
# The line, in years, that Table 8 follows for each area and age.
AREA_PERIODS = {
    "Upper lakes": {"1.2": 4, "1.3": 4},
    "Central lakes": {"1.2": 4, "1.3": 4},
    "North Nerka": {"1.2": 4, "1.3": 5},
    "Aleknagik": {"1.2": 5, "1.3": 5},
}
LAKE_TABLES = {4: "lakes_four_year", 5: "lakes_five_year"}
# Years from a row's label to the run in each column, in the tables of 4- and 5-year lines.
_OFFSETS = {4: {"1.2": 0, "2.2": 1, "1.3": 1}, 5: {"1.2": -1, "2.2": 0, "1.3": 0, "2.3": 1}}


def printed(name: str, *index: str) -> pd.DataFrame:
    """Return any bundled table, corrected, by the ``index`` columns or else by its first.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("nushagak", "year").loc[1974, ["forecast_run", "run"]].tolist()
    [0.73, 2.78]
    """
    return indexed(SOURCE, name, index)


def system() -> pd.DataFrame:
    """Table 1: each year's inshore run, its escapement, and the size and ages of their return.

    >>> system().loc[1946, "Millions"].to_dict()
    {'Run': 5.32, 'Escapement': 3.72, 'Return': 1.07}
    """
    table = printed("system", "brood_year").rename(columns=str.title).rename_axis("Brood year")
    parts = {"Millions": table.drop(columns=AGES), "Percent of the return": table[AGES]}
    return pd.concat(parts, axis="columns")


def broods() -> pd.DataFrame:
    """Table 2: escapement, return and its ages, in millions, from the smallest escapement up.

    >>> broods().loc[1952, ["Escapement", "Return", "1.2"]].tolist()
    [0.23, 1.18, 0.82]
    """
    table = printed("returns", "brood_year").drop(columns="surplus")
    return table.rename(columns=str.title).rename_axis("Brood year")


def totals() -> pd.DataFrame:
    """Table 3: runs by year, and returns and escapements by brood year, in millions.

    >>> totals().loc[1956].to_dict()
    {'Run': 1.5, 'Return': 1.08, 'Escapement': 0.77}
    """
    table = printed("lines", "year")
    by_brood = table.set_index("brood_year")[["return", "escapement"]]
    return table[["run"]].join(by_brood, how="outer").rename(columns=str.title)


def runs(area: str | None = None) -> pd.DataFrame:
    """Table 4: runs to the whole system by return year and age, in millions.

    An ``area`` gives its runs of ages 1.2 and 1.3 in thousands, from the tables that Table 8 draws
    on. The areas are Upper lakes, Central lakes, North Nerka and Aleknagik.

    >>> runs().loc[1957].to_dict()
    {'1.2': 0.2, '2.2': 0.01, '1.3': 0.33, '2.3': 0.03}
    >>> runs("Upper lakes").loc[1957].to_dict()
    {'1.2': 14.0, '1.3': 6.0}
    """
    if area is not None:
        return _area_runs(area)
    four, five = printed("four_year_runs", "year"), printed("five_year_runs", "year")
    return _by_run_year(four, 4).join(_by_run_year(five, 5), how="outer")[AGES]


def runs_and_parents() -> pd.DataFrame:
    """Table 4: the runs, and the escapements behind those of ages 1.2 and 1.3, in millions.

    >>> runs_and_parents().loc[1957].tail(2).to_dict()
    {'Parents of 1.2': 0.52, 'Parents of 1.3': 0.23}
    """
    names = {"Parents of 1.2": "four_year_runs", "Parents of 1.3": "five_year_runs"}
    parents = {key: printed(name, "year")["parent_escapement"] for key, name in names.items()}
    return runs().add_prefix("Age ").join(pd.DataFrame(parents))


def lake_runs(period: int) -> pd.DataFrame:
    """Table 6 (``period`` 4) or 7 (``period`` 5): runs in thousands, by year, area and age.

    >>> lake_runs(5)["Aleknagik"].columns.tolist()
    ['1.2', '2.2', '1.3', '2.3']
    """
    areas = printed(LAKE_TABLES[period], "year").groupby("area", sort=False)
    columns = {area: _by_run_year(rows, period) for area, rows in areas}
    return pd.concat(columns, axis="columns").sort_index()


def _area_runs(area: str) -> pd.DataFrame:
    if area not in AREA_PERIODS:
        raise InputError(f"There is no area {area!r}. Choose from {', '.join(AREA_PERIODS)}.")
    tables = {period: lake_runs(period)[area] for period in set(AREA_PERIODS[area].values())}
    return pd.DataFrame({age: tables[period][age] for age, period in AREA_PERIODS[area].items()})


def _by_run_year(table: pd.DataFrame, period: int) -> pd.DataFrame:
    known, years = table.dropna(axis="columns", how="all"), _OFFSETS[period]
    columns = {age: known[age].set_axis(known.index + years[age]) for age in years if age in known}
    return pd.DataFrame(columns).sort_index().dropna(how="all")
