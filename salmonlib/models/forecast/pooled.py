"""One sibling regression for all stocks, with signals that they share.

Every age has a level: its exponentially weighted mean on the square-root scale. Its departure
from that level is regressed on the departures of what was known the autumn before. Being
ratios, departures compare across stocks and ages, so all of them inform the same coefficients.
Each stock then moves away from those as far as its own record justifies (ridge regression).
Arrays here are years by stocks by ages.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from salmonlib.core.ages import Age
from salmonlib.models.forecast.history import History, ocean_age, with_next_year, younger
from salmonlib.models.forecast.series import fading_mean, known_mean, lagged, ratio
from salmonlib.stats.regression import Floats

__all__ = ["pooled_sibling"]

_POWER = 0.5
_GAIN, _LONG_GAIN = 0.27, 0.04
# The coefficients before any data; those of the other predictors are zero.
_PRIOR = {"sibling": 0.4, "parents": 0.2}
# How many whole runs of data weigh as much as the prior, and as the pooled coefficients.
_POOLED_PENALTY, _STOCK_PENALTY = 1.0, 4.0
# Residuals beyond this, weighted by their share of the run, count less than squared.
_OUTLIER = 0.6
_LARGEST_RATIO = 30.0
_CUSHION = 0.1
_SETTLING_YEARS = 3


def pooled_sibling(history: History) -> Floats:
    """Forecast from siblings, parents and last year's runs, pooling all the stocks."""
    history.require_ages()
    history.require(5)
    peers = tuple(peer for peer in history.peers if peer.has_ages)
    return _forecast_all(peers or (history,))[history.stock]


@lru_cache(maxsize=1)
def _forecast_all(peers: tuple[History, ...]) -> dict[str, Floats]:
    ages = sorted({age for peer in peers for age in peer.ages})
    fish = _aligned(peers, ages, [with_next_year(peer.fish) for peer in peers])
    aged = _aligned(peers, ages, [with_next_year(peer.aged) for peer in peers])
    parents = _aligned(peers, ages, [peer.parents for peer in peers])
    runs = _aligned(peers, ages, [with_next_year(peer.run)[:, None] for peer in peers])
    level = lagged(_level(fish))
    shares = np.nan_to_num(ratio(level, lagged(fading_mean(runs, _GAIN))))
    predictors = _predictors(fish, aged, parents, runs, ages, shares)
    design = np.nan_to_num(np.stack(np.broadcast_arrays(*predictors.values()), axis=-1))
    prior = np.array([_PRIOR.get(name, 0.0) for name in predictors])
    response = _departure(aged, level, cushion=0.0)
    settled = np.cumsum(np.isfinite(fish), axis=0) > _SETTLING_YEARS
    weights = np.where(settled & np.isfinite(response), shares, 0)
    # Two-ocean fish have only jacks to go by; older fish have abundant siblings.
    older = np.array([ocean_age(age) > 2 for age in ages])
    departure = np.zeros(level.shape[1:])
    for group in (older, ~older):
        coefficients = _fit(design, response, weights * group, prior)
        departure += group * np.vecdot(design[-1], coefficients[:, None])
    forecast = level[-1] * np.maximum(1 + _POWER * departure, 0) ** (1 / _POWER)
    return {
        peer.stock: row[[ages.index(age) for age in peer.ages]]
        for peer, row in zip(peers, forecast, strict=True)
    }


def _predictors(
    fish: Floats, aged: Floats, parents: Floats, runs: Floats, ages: Sequence[Age], shares: Floats
) -> dict[str, Floats]:
    """For each cell, departures known a year earlier. Only ``aged`` fish serve as siblings."""
    level = lagged(_level(fish))
    last_year = _departure(lagged(fish), level)
    sibling = younger(_departure(lagged(aged), level), ages)
    last_run = lagged(_departure(runs, _level(runs)))
    brood = _departure(parents, _level(parents))
    generation = [lagged(fish[..., column], age.total) for column, age in enumerate(ages)]

    def shared(values: Floats) -> Floats:
        return known_mean(values, axis=1, weights=np.sqrt(shares))[:, None]

    return {
        "sibling": sibling,
        "sibling two years younger": younger(
            younger(_departure(lagged(aged, 2), level), ages), ages
        ),
        "same age last year": last_year,
        "same age a generation ago": _departure(np.stack(generation, axis=-1), level),
        "long-term mean": _departure(lagged(fading_mean(fish, _LONG_GAIN)), level),
        "last run": last_run,
        "parents": brood,
        "previous brood's parents": _departure(lagged(parents), _level(parents)),
        "siblings in all stocks": shared(sibling),
        "parents in all stocks": shared(brood),
        "last run in all stocks": known_mean(last_run, axis=1)[:, None],
    }


def _level(counts: Floats) -> Floats:
    return fading_mean(counts**_POWER, _GAIN) ** (1 / _POWER)


def _departure(counts: Floats, level: Floats, cushion: float = _CUSHION) -> Floats:
    """The Box-Cox transform of counts over their level: zero when the two agree."""
    relative = np.minimum((ratio(counts, level) + cushion) / (1 + cushion), _LARGEST_RATIO)
    return (relative**_POWER - 1) / _POWER


def _fit(design: Floats, response: Floats, weights: Floats, prior: Floats) -> Floats:
    """Coefficients for each stock: pooled, with outliers weighed down, then its own."""
    used = weights > 0
    x, y, w, stock = design[used], response[used], weights[used], np.nonzero(used)[1]
    residuals = y - x @ _ridge(x, y, w, prior, _POOLED_PENALTY)
    w = w / np.sqrt(1 + w * (residuals / _OUTLIER) ** 2)
    pooled = _ridge(x, y, w, prior, _POOLED_PENALTY)
    own = (stock == index for index in range(design.shape[1]))
    return np.array([_ridge(x[rows], y[rows], w[rows], pooled, _STOCK_PENALTY) for rows in own])


def _ridge(x: Floats, y: Floats, weights: Floats, prior: Floats, penalty: float) -> Floats:
    weighted = x.T * weights
    precision = weighted @ x + penalty * np.eye(len(prior))
    return prior + np.linalg.solve(precision, weighted @ (y - x @ prior))


def _aligned(peers: Sequence[History], ages: Sequence[Age], arrays: Sequence[Floats]) -> Floats:
    """Stack the stocks' arrays, which end in the same year but may start in different ones."""
    stacked = np.full((max(map(len, arrays)), len(peers), len(ages)), np.nan)
    for index, (peer, values) in enumerate(zip(peers, arrays, strict=True)):
        stacked[-len(values) :, index, [ages.index(age) for age in peer.ages]] = values
    return stacked
