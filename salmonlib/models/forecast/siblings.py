"""Sibling regressions: fish that came back last year foretell those that stayed at sea."""

import numpy as np

from salmonlib.errors import TooFewPointsError
from salmonlib.models.forecast.history import History, ocean_age
from salmonlib.models.forecast.series import known_mean
from salmonlib.stats.regression import Floats

__all__ = ["covariate_sibling", "log_sibling", "sibling"]

# Complete years that a regression needs beyond its number of coefficients.
_SPARE_YEARS = 5
_OFFSET = 0.1


def sibling(history: History) -> Floats:
    """Regress each common age on last year's fish of its brood, one ocean year younger."""
    return _by_age(history, history.aged, [history.siblings])


def log_sibling(history: History) -> Floats:
    """The sibling regression on logarithms, which forecasts the median.

    A tenth of its mean is added to each series, so that zeros have a logarithm.
    """
    return _on_logs(history, [_log(history.siblings)])


def covariate_sibling(history: History) -> Floats:
    """The log sibling regression with the brood's escapement and the covariates added.

    A covariate enters at the year in which the fish went to sea.
    """
    lags = [max(ocean_age(age), 1) for age in history.ages]
    at_sea = [history.years_earlier(column, lags) for _, column in history.covariates.items()]
    spawners = [history.spawners] if np.isfinite(history.spawners[-1]).any() else []
    if not at_sea and not spawners:
        raise TooFewPointsError("It needs the parents' escapement or a covariate.")
    return _on_logs(history, [*map(_log, [history.siblings, *spawners]), *at_sea])


def _on_logs(history: History, predictors: list[Floats]) -> Floats:
    """Predictors stay within the range seen, since a line in logs soars beyond it."""
    bounded = [
        np.clip(values, np.fmin.reduce(values[:-1]), np.fmax.reduce(values[:-1]))
        for values in predictors
    ]
    logs = _by_age(history, _log(history.aged), bounded)
    return np.exp(logs) - _OFFSET * known_mean(history.aged)


def _log(fish: Floats) -> Floats:
    padded = fish + _OFFSET * known_mean(fish)
    return np.log(np.where(padded > 0, padded, np.nan))


def _by_age(history: History, response: Floats, predictors: list[Floats]) -> Floats:
    """Fit each common age that has its predictors; the others are left unknown."""
    history.require_ages()
    design = np.stack(predictors, axis=-1)
    forecast = np.full(len(history.ages), np.nan)
    for column in np.flatnonzero(history.common & np.isfinite(design[-1]).all(axis=1)):
        forecast[column] = _regress(response[:, column], design[:, column])
    if np.isnan(forecast).all():
        needed = len(predictors) + 1 + _SPARE_YEARS
        raise TooFewPointsError(
            f"No common age has a younger sibling counted in {history.year - 1}"
            f"{' and its other predictors' if len(predictors) > 1 else ''}, "
            f"with {needed} earlier years to fit."
        )
    return forecast


def _regress(response: Floats, design: Floats) -> float:
    """Least squares on all rows but the last, and the prediction for the last."""
    known = np.isfinite(response) & np.isfinite(design[:-1]).all(axis=1)
    if known.sum() < design.shape[1] + 1 + _SPARE_YEARS:
        return np.nan
    past, outcomes = design[:-1][known], response[known]
    varies = np.ptp(past, axis=0) > 0
    centre = past.mean(axis=0)
    # Not fit_linear, which refuses collinear predictors: a prediction survives them.
    slopes = np.linalg.lstsq((past - centre)[:, varies], outcomes, rcond=None)[0]
    return float(outcomes.mean() + (design[-1] - centre)[varies] @ slopes)
