"""The mark that simulated data carry, so that fits and exhibits made from them say so.

It is kept in pandas' ``attrs``, which last through selection and arithmetic. Joining a marked
table to one that is not marked drops it.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

import pandas as pd

__all__ = ["is_simulated", "mark_simulated", "marked_like", "true_effects"]

_Data = TypeVar("_Data", pd.DataFrame, pd.Series)

_MARK = "simulated"


def mark_simulated(data: _Data, truth: Mapping[str, Any] | None = None) -> _Data:
    """Mark a DataFrame or Series as simulated, in place, and return it.

    ``truth`` holds the effects that made it, for a unit of each variable, to be shown beside the
    estimates. For scales it has such a mapping for each zone.

    >>> share = mark_simulated(pd.Series([0.4, 0.5]), {"Pinks": -0.05})
    >>> is_simulated(100 * share.head(1))
    True
    """
    data.attrs[_MARK] = dict(truth or {})
    return data


def is_simulated(*data: object) -> bool:
    """Say whether any of these tables or fits, or dicts of them, comes from simulated data.

    >>> is_simulated(pd.Series([0.4, 0.5]))
    False
    """
    return any(map(_is_marked, data))


def marked_like(result: _Data, *data: object) -> _Data:
    """Pass the mark on to a table that was computed from these data."""
    return mark_simulated(result) if is_simulated(*data) else result


def true_effects(data: pd.DataFrame | pd.Series) -> Mapping[str, Any]:
    """Return the effects that made simulated data; nothing if they are unknown."""
    return data.attrs.get(_MARK, {})


def _is_marked(data: object) -> bool:
    if isinstance(data, pd.DataFrame | pd.Series):
        return _MARK in data.attrs
    if isinstance(data, Mapping):
        return is_simulated(*data.values())
    if isinstance(fish := getattr(data, "fish", None), pd.DataFrame):  # a brood or return table
        return _MARK in fish.attrs
    return getattr(data, "simulated", False) is True
