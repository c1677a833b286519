"""A season's age composition from samples taken in several periods."""

import numpy as np
import pandas as pd

from salmonlib.errors import InputError

__all__ = ["season_age_composition"]


def season_age_composition(daily: pd.Series, samples: pd.DataFrame) -> pd.Series:
    """Average the periods' age shares, weighting each by the fish that passed during it.

    Args:
        daily: Fish caught or counted, indexed by date or by day of the year.
        samples: A row for each period: its first and last day in ``start`` and ``end``, and
            the fish aged in a column for each age. A day outside every period belongs to
            the nearest, or to the earlier of two that are equally near.

    Returns:
        Fish by age, summing to the season's count: one row of the age composition file.

    >>> import pandas as pd
    >>> daily = pd.Series({180: 100, 181: 200, 182: 600, 183: 100})
    >>> samples = pd.DataFrame(
    ...     {"start": [180, 182], "end": [181, 182], "1.2": [10, 30], "1.3": [40, 30]}
    ... )
    >>> season_age_composition(daily, samples).to_dict()
    {'1.2': 410.0, '1.3': 590.0}
    """
    if absent := {"start", "end"}.difference(samples.columns):
        raise InputError(f"The samples need a column {min(absent)!r}.")
    periods = samples.sort_values("start")
    aged = periods.drop(columns=["start", "end"]).fillna(0).astype(float)
    start, end = periods["start"].to_numpy(), periods["end"].to_numpy()
    if (end < start).any() or (start[1:] <= end[:-1]).any():
        raise InputError("Sampling periods must not overlap, nor end before they start.")
    if daily.isna().any() or (daily < 0).any() or (aged < 0).any(axis=None):
        raise InputError("Daily counts and fish aged must be known, and not negative.")
    used = aged.sum(axis=1).to_numpy() > 0
    if not used.any():
        raise InputError("No fish were aged in any period.")
    days = daily.index.to_numpy()[:, None]
    nearest = np.maximum(start[used] - days, days - end[used]).argmin(axis=1)
    passed = np.bincount(nearest, daily.to_numpy(float), minlength=used.sum())
    return aged[used].mul(passed / aged[used].sum(axis=1), axis=0).sum()
