"""The book's style for a table of one's own."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import UNKNOWN, Format, Table
from salmonlib.errors import InputError

__all__ = ["table"]


def table(
    data: pd.DataFrame | pd.Series,
    formats: Mapping[Any, Format] | None = None,
    *,
    digits: Format | None = None,
    unit: float = 1,
    missing: str = UNKNOWN,
    strong: Sequence[str] = (),
) -> Table:
    """Show any DataFrame or Series as the book does, with a download of its unrounded values.

    ``formats`` gives a column its decimals, or a function such as ``fmt.percent``. ``digits``
    serves the other columns, which otherwise keep about three significant figures. Two levels of
    columns give a spanning header. Rows whose first cell is in ``strong`` are bold. ``unit``
    divides every numeric column for show, as 1000 does for thousands.

    >>> table(pd.DataFrame({"Run": [1234.5, None]}, pd.Index([2010, 2011], name="Year")), digits=0)
    Year      Run
    ------  -----
    2010    1,234
    2011        –
    """
    if isinstance(data, pd.Series):
        data = data.to_frame("" if data.name is None else data.name)
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"table takes a DataFrame or a Series, not a {type(data).__name__}.")
    headings = {part for name in data for part in (name, *(name if type(name) is tuple else ()))}
    for name in (formats or {}).keys() - headings:
        raise InputError(f"There is a format for {name!r}, but the columns are {list(data)}.")
    frame = _with_stubs(_two_levels(data))
    return Table(
        frame if unit == 1 else frame.apply(lambda c: c / unit if c.dtype.kind in "fiu" else c),
        formats or {},
        digits,
        missing,
        tuple(map(str, strong)),
        download=frame,
        status=status_of(data),
    )


def _two_levels(frame: pd.DataFrame) -> pd.DataFrame:
    if frame.columns.nlevels <= 2:
        return frame
    names = [(", ".join(map(str, name[:-1])), name[-1]) for name in frame.columns]
    return frame.set_axis(pd.MultiIndex.from_tuples(names), axis=1)


def _with_stubs(frame: pd.DataFrame) -> pd.DataFrame:
    """Show an index without a name too, unless it only counts the rows from zero."""
    index = frame.index
    if not any(index.names) and index.equals(pd.RangeIndex(len(index))):
        return frame
    names = [" " * (level + 1) if n is None else str(n) for level, n in enumerate(index.names)]
    return frame.set_axis(index.set_names(names))
