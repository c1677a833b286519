"""Sibling regressions whose coefficients drift, followed by a Kalman filter.

For each age, y[t] = a[t] + b[t] . x[t] + noise, and a and b are random walks. Counts are taken
to a power below one, which tames large runs as a logarithm does but needs no care with zeros.
All series are standardised, so the variances below are relative and suit any stock.
"""

import numpy as np

from salmonlib.errors import TooFewPointsError
from salmonlib.models.forecast.history import History
from salmonlib.models.forecast.series import known_mean, ratio
from salmonlib.stats.regression import Floats

__all__ = ["dynamic_parents", "dynamic_sibling"]

# For the intercept, the sibling slope and the parent slope, in units of the noise variance.
_PRIOR_MEAN = np.array([0.0, 0.4, 0.3])
_PRIOR_VARIANCE = np.array([1e4, 0.3, 0.3])
_YEARLY_DRIFT = np.array([0.2, 0.003, 0.0])


def dynamic_sibling(history: History, *, power: float = 0.5) -> Floats:
    """Each age on its younger sibling, with drifting intercept and slope.

    An age with no sibling follows its own drifting level.
    """
    return _dynamic(history, [history.siblings], power)


def dynamic_parents(history: History, *, power: float = 0.25) -> Floats:
    """The dynamic sibling regression with the parents' abundance as a second predictor.

    The parents are the brood year's escapement or, for a stock without one, its run.
    """
    if np.isnan(history.parents[-1]).all():
        raise TooFewPointsError("Neither the escapement nor the run of a parent year is known.")
    return _dynamic(history, [history.siblings, history.parents], power)


def _dynamic(history: History, predictors: list[Floats], power: float) -> Floats:
    history.require_ages()
    history.require(5)
    response, centre, spread = _standardised(history.fish**power)
    columns = [np.nan_to_num(_standardised(values**power)[0]) for values in predictors]
    design = np.stack([np.ones_like(columns[0]), *columns], axis=-1)
    prediction = (design[-1] * kalman_coefficients(response, design[:-1])).sum(axis=-1)
    return np.maximum(centre + spread * prediction, 0) ** (1 / power)


def _standardised(values: Floats) -> tuple[Floats, Floats, Floats]:
    centre = known_mean(values)
    spread = np.sqrt(known_mean((values - centre) ** 2))
    return ratio(values - centre, np.where(spread > 1e-9 * centre, spread, 0)), centre, spread


def kalman_coefficients(response: Floats, design: Floats) -> Floats:
    """Filter all ages at once, and return the last coefficients of each.

    ``response`` is years by ages, NaN where unknown; ``design`` has a third axis of predictors.
    """
    _, ages, size = design.shape
    mean = np.tile(_PRIOR_MEAN[:size], (ages, 1))
    covariance = np.tile(np.diag(_PRIOR_VARIANCE[:size]), (ages, 1, 1))
    drift = np.diag(_YEARLY_DRIFT[:size])
    # A row of zeros teaches the filter nothing, which is how it passes over a gap.
    rows = design * np.isfinite(response)[..., None]
    for outcome, row in zip(np.nan_to_num(response), rows, strict=True):
        covariance += drift
        shared = np.vecdot(covariance, row[:, None])
        gain = shared / (np.vecdot(row, shared) + 1)[:, None]
        mean += gain * (outcome - np.vecdot(row, mean))[:, None]
        covariance -= gain[:, :, None] * shared[:, None]
    return mean
