"""A table with known column names, found in a file as people keep it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from salmonlib.errors import InputError
from salmonlib.io.grid import Grid, read_grids
from salmonlib.io.numbers import decimal_mark, is_missing, is_number, parse_number, without_marks

__all__ = ["Columns", "name_key", "read_columns"]

_SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
_HEADER_DEPTH = 200
_LAST_YEAR = 2200


@dataclass(frozen=True)
class Columns:
    """The rows under a header. Columns are asked for by name, or by index for the others."""

    grid: Grid
    header: Sequence[str]
    """Every heading, as typed."""
    found: Mapping[str, int]
    """The index of each column that was asked for and is there."""
    rows: Sequence[int]
    """Indices into the grid of the data rows."""
    decimal: str

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.found

    @property
    def others(self) -> list[int]:
        """The index of each column that has a heading and was not asked for."""
        return [i for i, name in enumerate(self.header) if name and i not in self.found.values()]

    def where(self, record: int, column: str | int | None = None) -> str:
        """File, row and column of the nth data row, to start a message with."""
        place = f"{self.grid.name}, {self.grid.row_label(self.rows[record])}"
        return place if column is None else f"{place}, column {self.header[self._index(column)]!r}"

    def refuse(self, faulty: ArrayLike, column: str | int, problem: str) -> None:
        """Raise an `InputError` for the first faulty data row, if there is one."""
        for record in np.flatnonzero(faulty).tolist():
            raise InputError(f"{self.where(record, column)}: {problem}")

    def text(self, column: str | int) -> list[str]:
        """A column as typed."""
        index = self._index(column)
        return [self.grid.cell(row, index) for row in self.rows]

    def numbers(
        self, column: str | int, *, missing: bool = True, negative: bool = True, whole: bool = False
    ) -> NDArray[np.float64]:
        """A column's values, NaN where missing. The flags say what is allowed or required."""
        values = np.empty(len(self))
        for record, text in enumerate(self.text(column)):
            try:
                values[record] = value = parse_number(text, decimal=self.decimal)
                if not missing and np.isnan(value):
                    raise ValueError("the value is missing")
                if not negative and value < 0:
                    raise ValueError(f"{text} is negative")
                if whole and value % 1 > 0:
                    raise ValueError(f"{text} is not a whole number")
            except ValueError as error:
                raise InputError(f"{self.where(record, column)}: {error}. Correct it.") from None
        return values

    def years(self, column: str, *, earliest: int = 1800) -> NDArray[np.int64]:
        """A column with a year in every row."""
        years = self.numbers(column, missing=False, whole=True)
        if (wrong := (years < earliest) | (years > _LAST_YEAR)).any():
            self.refuse(wrong, column, f"{years[wrong][0]:g} is not a year. Correct it.")
        return years.astype(int)

    def frame(self, columns: Sequence[int]) -> pd.DataFrame:
        """Several columns of numbers, under their headings."""
        names = [self.header[column] for column in columns]
        for name in (name for name in names if self.header.count(name) > 1):
            raise InputError(f"{self.grid.name}: two columns are named {name!r}. Rename one.")
        values = np.reshape([self.numbers(column) for column in columns], (-1, len(self)))
        return pd.DataFrame(values.T, columns=names)

    def _index(self, column: str | int) -> int:
        return column if isinstance(column, int) else self.found[column]


def read_columns(
    path: str | os.PathLike[str],
    required: Mapping[str, Sequence[str]],
    *,
    optional: Mapping[str, Sequence[str]] | None = None,
    decimal: str | None = None,
) -> Columns:
    """Find the first header, on any sheet, that has all the `required` columns.

    Each column is given as its name and its other spellings, best first; case, spaces and
    punctuation do not matter. Titles above the header are skipped, and so are blank rows,
    ``#`` comments, repeated headers, one-cell footnotes and total rows below it.
    """
    nearest: dict[str, int] = {}
    for grid in read_grids(path):
        for row, cells in enumerate(grid.rows[:_HEADER_DEPTH]):
            found = _match(cells, required)
            if len(found) == len(required):
                return _columns(grid, row, found | _match(cells, optional or {}), decimal)
            nearest = max(nearest, found, key=len)
    absent = ", ".join(repr(name) for name in required if name not in nearest)
    raise InputError(f"{path}: no column named {absent}. The header needs: {', '.join(required)}.")


def name_key(heading: str) -> str:
    """Reduce a name to what matters in comparing it: not its case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", without_marks(heading).casefold())


def _match(cells: Sequence[str], wanted: Mapping[str, Sequence[str]]) -> dict[str, int]:
    keys = [name_key(cell) for cell in cells]
    found = {}
    for name, spellings in wanted.items():
        hits = [keys.index(name_key(text)) for text in (name, *spellings) if name_key(text) in keys]
        if hits:
            found[name] = hits[0]
    return found


def _columns(grid: Grid, top: int, found: dict[str, int], decimal: str | None) -> Columns:
    header = grid.rows[top]
    keys = [name_key(cell) for cell in header]
    for index in found.values():
        if keys.count(keys[index]) > 1:
            raise InputError(
                f"{grid.name}, {grid.row_label(top)}: two columns are named {header[index]!r}. "
                "Rename or remove one."
            )
    rows = [row for row in range(top + 1, len(grid.rows)) if _is_data(grid.rows[row], header)]
    if not rows:
        raise InputError(f"{grid.name}: there are no rows under the header. Add the data.")
    for row in rows:
        if any(grid.rows[row][len(header) :]):
            raise InputError(
                f"{grid.name}, {grid.row_label(row)}: more cells than the header has. "
                "Put quotes around values that contain the separator."
            )
    try:
        cells = (cell for row in rows for cell in grid.rows[row])
        decimal = decimal or decimal_mark(cells, delimiter=grid.delimiter)
    except ValueError as error:
        raise InputError(f"{grid.name}: {error}. Save it with commas between cells.") from None
    return Columns(grid, header, found, rows, decimal)


def _is_data(cells: Sequence[str], header: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or cells == header or _SUMMARY.fullmatch(filled[0]):
        return False
    if filled[0].startswith("#") and not is_missing(filled[0]):
        return False
    lone_value = not cells[0] and is_number(filled[0])  # its row has lost its year: not a footnote
    return len(filled) > 1 or len(header) == 1 or lone_value
