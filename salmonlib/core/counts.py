"""The check that a model makes of a plain table of fish."""

import numpy as np
import pandas as pd

from salmonlib.errors import InputError

__all__ = ["counts"]


def counts(table: pd.DataFrame, name: str, *, by_year: bool = True) -> np.ndarray:
    """Return a table's values, once sure that each is unknown or a count, and no row repeats.

    >>> counts(pd.DataFrame({"1.2": [5, -1]}, [2001, 2002]), "runs")
    Traceback (most recent call last):
    salmonlib.errors.InputError: The table of runs has -1 in row 2002, column 1.2. A count...
    """
    subject = f"The table of {name}"
    if not isinstance(table, pd.DataFrame):
        hint = ": pass its .fish" if hasattr(table, "fish") else ""
        raise InputError(f"{subject} must be a DataFrame, not a {type(table).__name__}{hint}.")
    if table.columns.empty:
        raise InputError(f"{subject} has no age columns.")
    if by_year and len(table) and not pd.api.types.is_numeric_dtype(table.index):
        raise InputError(f"{subject} must be indexed by year, not by {table.index[0]!r}.")
    for labels in (table.index, table.columns):
        if labels.has_duplicates:
            raise InputError(f"{subject} has {labels[labels.duplicated()][0]} twice.")
    try:
        values = table.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{subject} must hold numbers ({error}).") from error
    for row, column in np.argwhere((values < 0) | np.isinf(values)):
        raise InputError(
            f"{subject} has {values[row, column]:g} in row {table.index[row]}, column "
            f"{table.columns[column]}. A count is never negative or infinite."
        )
    return values
