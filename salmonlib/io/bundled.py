"""The tables printed in the source reports, with their corrections."""

from functools import cache
from pathlib import Path

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.resources import resource

__all__ = ["corrections", "load"]

_CORRECTION_COLUMNS = ["table", "row", "column", "printed", "corrected", "evidence"]


def load(
    source: str, name: str, *, text: tuple[str, ...] = (), corrected: bool = True
) -> pd.DataFrame:
    """Read ``data/<source>/<name>.csv`` and apply the source's corrections.

    Headers stay text. A column of plain numbers becomes numeric, empty cells being NaN, unless
    it is named ``age`` or listed in ``text``. ``corrected=False`` gives the table as printed.
    """
    return _load(resource("data"), source, name, tuple(text), corrected).copy()


@cache
def _load(
    data: Path, source: str, name: str, text: tuple[str, ...], corrected: bool
) -> pd.DataFrame:
    path = data / source / f"{name}.csv"
    if not path.is_file():
        raise InputError(f"There is no bundled table {source}/{name}.")
    cells = pd.read_csv(path, dtype=str, keep_default_na=False)
    if corrected:
        fixes = corrections(source)
        for fix in fixes[fixes["table"] == name].itertuples():
            _correct(cells, f"{source}/{name}", fix.row, fix.column, fix.printed, fix.corrected)
    return pd.DataFrame(
        {key: cells[key] if key in ("age", *text) else _typed(cells[key]) for key in cells}
    )


def corrections(source: str) -> pd.DataFrame:
    """List a source's corrections: table, row, column, printed, corrected and evidence.

    ``row`` is the row's first cell, or its first cells joined by ``|`` where one is not unique.
    An empty ``corrected`` makes the value unknown.
    """
    path = resource("data") / source / "corrections.csv"
    if not path.is_file():
        return pd.DataFrame(columns=_CORRECTION_COLUMNS)
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def _correct(
    cells: pd.DataFrame, table: str, row: str, column: str, printed: str, corrected: str
) -> None:
    key = row.split("|")
    rows = cells.index[(cells.iloc[:, : len(key)].to_numpy() == key).all(axis=1)]
    if len(rows) != 1 or column not in cells:
        raise InputError(f"{table}: the correction to row {row}, {column} names no single cell.")
    if (found := cells.at[rows[0], column]) != printed:
        raise InputError(
            f"{table}, row {row}, {column}: the correction expects {printed!r} but the table "
            f"has {found!r}. Keep the table as printed and change corrections.csv."
        )
    cells.at[rows[0], column] = corrected


def _typed(column: pd.Series) -> pd.Series:
    numeric = column.str.fullmatch(r"([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)?").all()
    return pd.to_numeric(column.where(column != "")) if numeric else column
