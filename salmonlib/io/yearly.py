"""A plain table of yearly values, such as covariates: a year column, and one for each series."""

import os

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.io.grid import Grid, read_grids
from salmonlib.io.numbers import parse_number

__all__ = ["read_yearly"]


def read_yearly(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a text table or a workbook's first sheet, indexed by its column headed ``year``.

    Rows above the headings, and columns without one, are skipped. Empty cells are unknown.
    """
    grid = read_grids(path)[0]
    top = next((i for i, row in enumerate(grid.rows) if "year" in map(str.lower, row)), None)
    if top is None:
        raise InputError(f"{grid.name}: no column is headed 'year'. Add that heading.")
    headings = ["year" if text.lower() == "year" else text for text in grid.rows[top]]
    named = [heading for heading in headings if heading]
    if len(named) < 2 or len(set(named)) < len(named):
        raise InputError(
            f"{grid.name}, {grid.row_label(top)}: give 'year' and at least one other column, "
            "each with its own heading."
        )
    rows = [row for row in range(top + 1, len(grid.rows)) if any(grid.rows[row])]
    values = {name: [_number(grid, row, headings.index(name)) for row in rows] for name in named}
    years = values.pop("year")
    for position, (row, year) in enumerate(zip(rows, years, strict=True)):
        if not (year.is_integer() and 0 < year < 10_000) or year in years[:position]:
            raise InputError(f"{grid.name}, {grid.row_label(row)}: give each row its own year.")
    return pd.DataFrame(values, pd.Index(years, dtype=int, name="year"), dtype=float).sort_index()


def _number(grid: Grid, row: int, column: int) -> float:
    text = grid.cell(row, column)
    try:
        return parse_number(text, decimal="," if grid.delimiter == ";" and "," in text else ".")
    except ValueError as error:
        raise InputError(
            f"{grid.name}, {grid.row_label(row)}, {grid.column_label(column)}: "
            f"{text!r} is not a number. Correct it or leave it empty."
        ) from error
