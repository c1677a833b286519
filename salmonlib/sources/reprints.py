"""Find what a report printed: a bundled table, a numbered one, or a finished exhibit."""

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Exhibit
from salmonlib.errors import InputError
from salmonlib.io.bundled import load

__all__ = ["find", "indexed", "numbered"]


def indexed(source: str, name: str, index: Sequence[str]) -> pd.DataFrame:
    """Load a bundled table, by the columns of ``index`` or else by its first."""
    table = load(source, name)
    for column in set(index) - set(table):
        raise InputError(f"The table {name!r} has no column {column!r}, only {fmt.join(table)}.")
    return table.set_index(list(index) or table.columns[0])


def numbered(number: int | str, makers: Mapping[Any, Callable[[], pd.DataFrame]]) -> pd.DataFrame:
    """Lay out the table that has this number in the report."""
    if number not in makers:
        raise InputError(f"There is no Table {number!r} here. Choose from {list(makers)}.")
    return makers[number]()


def find(label: str, makers: Mapping[str, Callable[[], Exhibit]]) -> Exhibit:
    """Make the map, diagram or reprinted table that has this label."""
    if label not in makers:
        near = "".join(f" Did you mean {n!r}?" for n in get_close_matches(label, makers, n=1))
        raise InputError(f"This report has no map, diagram or reprint named {label!r}.{near}")
    return makers[label]()
