"""Seasonal means of monthly series, and the years in which a run lived each life stage."""

from collections.abc import Iterable, Sequence
from typing import Literal

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import InputError

__all__ = ["WINTER", "Stage", "lag_mean", "seasonal_mean", "stage_lags"]

WINTER = (11, 12, 1, 2, 3)

Stage = Literal["spawning", "first lake winter", "smolt", "ocean winters"]


def seasonal_mean(
    monthly: pd.DataFrame, months: Sequence[int], *, label: Literal["start", "end"] = "start"
) -> pd.Series:
    """Average consecutive months (1 is January) of a table with a row a year and 12 columns.

    A season that crosses New Year is labelled by the year of its ``start`` or of its ``end``.
    It is unknown if any of its months is.

    >>> monthly = pd.DataFrame([range(1, 13), range(13, 25)], index=[2000, 2001])
    >>> seasonal_mean(monthly, WINTER).dropna().to_dict()
    {2000: 13.0}
    """
    if monthly.shape[1] != 12:
        raise InputError(f"Expected 12 columns, January to December, not {monthly.shape[1]}.")
    if label not in ("start", "end"):
        raise InputError(f'label must be "start" or "end", not {label!r}.')
    steps = range(months[0] - 1, months[0] - 1 + len(months)) if 0 < len(months) <= 12 else []
    if not steps or [step % 12 + 1 for step in steps] != list(months):
        raise InputError(f"A season is 1 to 12 consecutive months, such as {WINTER}; not {months}.")
    origin = steps[-1] // 12 if label == "end" else 0
    parts = [_later(monthly.iloc[:, step % 12], origin - step // 12) for step in steps]
    return _mean(parts).reindex(monthly.index.sort_values())


def lag_mean(series: pd.Series, lags: Iterable[int] | int) -> pd.Series:
    """Give each year t the mean of the values at t − lag; unknown if any of them is.

    The result runs past the series' last year as far as the lags allow, as a forecast needs.

    >>> lag_mean(pd.Series({2000: 1.0, 2001: 2.0, 2002: 6.0}), [4, 5]).dropna().to_dict()
    {2005: 1.5, 2006: 4.0}
    """
    lags = list(lags) if isinstance(lags, Iterable) else [lags]
    if not lags or any(lag % 1 for lag in lags):
        raise InputError(f"Give at least one lag, in whole years; not {lags}.")
    return _mean([_later(series, int(lag)) for lag in lags]).rename(series.name)


def stage_lags(ages: Iterable[Age | str], stage: Stage) -> tuple[int, ...]:
    """Count the years from a life stage to the return, for a run of these ages.

    Winters are labelled by the year they start in. The first lake winter is the second after
    spawning, and ``smolt`` is the spring of going to sea.

    >>> ages = ["1.2", "1.3", "2.2", "2.3"]
    >>> stage_lags(ages, "spawning"), stage_lags(ages, "ocean winters")
    ((4, 5, 6), (1, 2, 3))
    """
    ages = [ages] if isinstance(ages, str) else ages
    return tuple(sorted({lag for age in ages for lag in _lags(Age.parse(age), stage)}))


def _lags(age: Age, stage: Stage) -> Iterable[int]:
    if stage == "first lake winter" and age.freshwater == 0:
        return []  # it went to sea in its first summer
    if stage in ("spawning", "first lake winter"):
        return [age.total - (stage != "spawning")]
    if stage not in ("smolt", "ocean winters"):
        raise InputError(f"There is no life stage {stage!r}.")
    if age.ocean is None:
        raise InputError(f"Age {age} does not say when the fish went to sea. Write it as 1.3.")
    return [age.ocean] if stage == "smolt" else range(1, age.ocean + 1)


def _later(series: pd.Series, years: int) -> pd.Series:
    if not pd.api.types.is_integer_dtype(series.index) or series.index.has_duplicates:
        raise InputError("The index must hold whole years, each once.")
    return series.astype(float).set_axis(series.index + years)


def _mean(parts: list[pd.Series]) -> pd.Series:
    return pd.concat(parts, axis=1).sort_index().mean(axis=1, skipna=False)
