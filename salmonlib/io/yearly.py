"""A plain table of yearly values, such as covariates: a year column, and one for each series."""

import os

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.io.columns import read_columns

__all__ = ["read_yearly"]


def read_yearly(path: str | os.PathLike[str], *, year: str = "year") -> pd.DataFrame:
    """Read a text table or workbook, indexed by the column that ``year`` names, or else "year".

    Empty cells are unknown.
    """
    table = read_columns(path, {year: ["year", "yr"]})
    years = pd.Index(table.years(year, earliest=0), name="year")
    table.refuse(years.duplicated(), year, "this year occurs twice. Remove one row.")
    if not table.others:
        raise InputError(f"{path}: there are no variables. Add a column for each beside the year.")
    return table.frame(table.others).set_axis(years).sort_index()
