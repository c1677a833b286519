"""Rogers's printed tables, and his runs rearranged by the year they came back.

The whole system is in millions of fish and the lakes in thousands, as he gave them.
"""

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.io.bundled import load
from salmonlib.sources.checks import Check, compare

__all__ = [
    "AGES",
    "LAKE_PERIODS",
    "SOURCE",
    "by_brood",
    "disagreements",
    "lake_runs",
    "printed",
    "statements",
    "system_runs",
]

SOURCE = "rogers1977"
AGES = ["1.2", "2.2", "1.3", "2.3"]
# The line, in years, that Table 8 follows for each area and age.
LAKE_PERIODS = {
    "Upper lakes": {"1.2": 4, "1.3": 4},
    "Central lakes": {"1.2": 4, "1.3": 4},
    "North Nerka": {"1.2": 4, "1.3": 5},
    "Aleknagik": {"1.2": 5, "1.3": 5},
}
# Years from a row's label to the run in each column, in the tables of 4- and 5-year lines.
_OFFSETS = {4: {"1.2": 0, "2.2": 1, "1.3": 1}, 5: {"1.2": -1, "2.2": 0, "1.3": 0, "2.3": 1}}


def printed(name: str, *index: str) -> pd.DataFrame:
    """One of the report's tables, indexed by the named columns."""
    return load(SOURCE, name).set_index(list(index))


def statements(exhibit: str) -> pd.Series:
    """The single figures printed in or under an exhibit, by quantity."""
    return printed("statements", "exhibit").loc[[exhibit]].set_index("quantity")["printed"]


def disagreements(
    exhibit: str,
    stated: pd.Series | pd.DataFrame,
    elsewhere: pd.Series | pd.DataFrame,
    tolerance: float,
    prefix: str,
) -> list[Check]:
    """Where a figure that Rogers prints twice differs. One that agrees recomputes nothing."""
    checks = compare(exhibit, stated, elsewhere, tolerance, prefix=prefix)
    return [check for check in checks if check.status != "match"]


def system_runs() -> pd.DataFrame:
    """Table 4's runs to the whole system, by return year and age."""
    four, five = printed("four_year_runs", "year"), printed("five_year_runs", "year")
    return _by_run_year(four, 4).join(_by_run_year(five, 5), how="outer")[AGES]


def lake_runs(period: int) -> dict[str, pd.DataFrame]:
    """Each area's runs by return year and age, from Table 6 (period 4) or Table 7 (period 5)."""
    table = printed({4: "lakes_four_year", 5: "lakes_five_year"}[period], "year")
    return {
        str(area): _by_run_year(rows, period) for area, rows in table.groupby("area", sort=False)
    }


def by_brood(runs: pd.DataFrame) -> pd.DataFrame:
    """Move each age's runs to the year their parents spawned."""
    return _shifted(runs, {age: -Age.parse(age).total for age in runs})


def _by_run_year(table: pd.DataFrame, period: int) -> pd.DataFrame:
    return _shifted(table.dropna(axis="columns", how="all"), _OFFSETS[period])


def _shifted(table: pd.DataFrame, years: dict[str, int]) -> pd.DataFrame:
    columns = {age: table[age].set_axis(table.index + years[age]) for age in years if age in table}
    return pd.DataFrame(columns).sort_index().dropna(how="all")
