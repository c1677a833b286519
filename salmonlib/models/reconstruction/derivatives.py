"""The exact gradient and Hessian of the likelihood.

A name that starts with ``d_`` is a Jacobian: the array it is named after, with one more
axis that runs over the unknowns. Fishing mortality is not an unknown. It follows the
others so as to keep each district's catch fixed, and is differentiated implicitly.
"""

from dataclasses import dataclass

import numpy as np

from salmonlib.models.reconstruction.likelihood import AGE_FLOOR, GENETIC_FLOOR, floored
from salmonlib.models.reconstruction.season import Array, Parameters, Prediction, Season

__all__ = ["WALL_WEIGHT", "derivatives"]

WALL_WEIGHT = 3e3


@dataclass(frozen=True, eq=False)
class _Flow:
    """How the catch equation ``c = N (1 - exp(-x))``, ``x = A S F``, carries a change."""

    missed: Array  # exp(-x)
    extra_harvest: Array  # rise in harvest rate when F rises to take one more fish
    d_mortality: Array
    d_rate: Array  # of x
    d_catch: Array


def derivatives(
    season: Season, at: Parameters, d_at: Parameters, prediction: Prediction, breach: Array
) -> tuple[Array, Array]:
    """Gradient and Hessian of ``likelihood.data_terms`` plus ``WALL_WEIGHT * breach ** 2``.

    ``breach`` is how far each group's survival lies below its lower limit, or zero.
    ``d_at`` holds the Jacobians of the parameters, which must be linear in the unknowns.
    """
    flow = _flow(season, at, d_at, prediction)
    d_escapement = d_at.run - flow.d_catch.sum(axis=0)
    by_catch, catch_hessian = _catch_terms(season, prediction, flow.d_catch)
    by_escapement, escapement_hessian = _escapement_terms(season, prediction, d_escapement)
    by_catch = by_catch - by_escapement  # a fish caught does not escape
    by_breach = 2 * WALL_WEIGHT * breach
    gradient = by_escapement.ravel() @ _rows(d_at.run) + by_catch.ravel() @ _rows(flow.d_catch)
    hessian = _catch_curvature(season, at, d_at, prediction, flow, by_catch, by_breach)
    if (breached := breach > 0).any():
        d_breach = (flow.missed[:, breached, None] * flow.d_rate[:, breached]).sum(axis=0)
        gradient += by_breach[breached] @ d_breach
        hessian += 2 * WALL_WEIGHT * d_breach.T @ d_breach
    return gradient, hessian + catch_hessian + escapement_hessian


def _flow(season: Season, at: Parameters, d_at: Parameters, prediction: Prediction) -> _Flow:
    selectivity = at.selectivity[season.ocean_ages - 1]
    exposure = at.availability[:, :, None] * selectivity
    d_exposure = (
        at.availability[:, :, None, None] * d_at.selectivity[season.ocean_ages - 1]
        + d_at.availability[:, :, None] * selectivity[:, None]
    )
    mortality = prediction.fishing_mortality[:, None, None]
    missed = np.exp(-exposure * mortality)
    survivors = at.run * missed
    d_rate = mortality[..., None] * d_exposure
    d_catch = (1 - missed)[..., None] * d_at.run + survivors[..., None] * d_rate

    per_mortality = survivors * exposure
    slope = per_mortality.sum(axis=(1, 2))
    d_mortality = -d_catch.sum(axis=(1, 2)) / slope[:, None]
    d_rate += exposure[..., None] * d_mortality[:, None, None]
    d_catch += per_mortality[..., None] * d_mortality[:, None, None]
    return _Flow(missed, missed * exposure / slope[:, None, None], d_mortality, d_rate, d_catch)


def _catch_terms(season: Season, prediction: Prediction, d_catch: Array) -> tuple[Array, Array]:
    """Slope by fish caught, and the Hessian through them, of the catch compositions."""
    total = np.where(season.catch > 0, season.catch, 1.0)[:, None]
    age_slope, age_bend = _age_slopes(season.catch_weight, season.catch_ages, prediction.catch_ages)
    stock_share = prediction.genetics + GENETIC_FLOOR
    stock_slope = -season.genetic_weight[:, None] * season.genetics / stock_share
    stock_bend = -stock_slope / stock_share
    by_catch = (age_slope / total)[:, None, :] + (stock_slope / total)[:, :, None]
    hessian = _square(d_catch.sum(axis=1), age_bend / total**2)
    return by_catch, hessian + _square(d_catch.sum(axis=2), stock_bend / total**2)


def _escapement_terms(
    season: Season, prediction: Prediction, d_escapement: Array
) -> tuple[Array, Array]:
    """Slope by fish escaping, and the Hessian through them, of the escapement terms."""
    escapement, share = prediction.escapement, prediction.escapement_ages
    total = escapement.sum(axis=1, keepdims=True)
    d_log_total = d_escapement.sum(axis=1) / total
    d_share = d_escapement / total[..., None] - share[..., None] * d_log_total[:, None]
    slope, bend = _age_slopes(season.escapement_weight, season.escapement_ages, share)
    precision = season.sigma_escapement**-2
    count_slope = precision * np.log(total / season.escapement[:, None])

    by_escapement = (slope - (slope * share).sum(axis=1, keepdims=True) + count_slope) / total
    quotient = d_log_total.T @ (slope[:, None, :] @ d_share)[:, 0]
    hessian = _square(d_share, bend) + _square(d_log_total, precision - count_slope)
    return by_escapement, hessian - quotient - quotient.T


def _age_slopes(weight: Array, observed: Array, share: Array) -> tuple[Array, Array]:
    """First and second derivatives of ``-weight * observed * log(floored(share))``."""
    counts = weight[:, None] * observed
    above = share >= AGE_FLOOR
    log_slope = np.where(above, 1 / floored(share), floored(share) / AGE_FLOOR**2)
    return -counts * log_slope, np.where(above, counts, -counts) * log_slope**2


def _catch_curvature(
    season: Season,
    at: Parameters,
    d_at: Parameters,
    prediction: Prediction,
    flow: _Flow,
    by_catch: Array,
    by_breach: Array,
) -> Array:
    """The second derivatives of the catch equation, each weighted by its slope."""
    # Taking off the Lagrange multiplier of the fixed catch accounts for the bend in F.
    by_harvest = by_catch * at.run + by_breach
    multiplier = (by_harvest * flow.extra_harvest).sum(axis=(1, 2), keepdims=True)
    by_run_and_rate = (by_catch - multiplier) * flow.missed
    by_rate = by_run_and_rate * at.run + by_breach * flow.missed
    d_selectivity = d_at.selectivity[season.ocean_ages - 1]

    d_rate_by_group = (by_run_and_rate[..., None] * flow.d_rate).sum(axis=0)
    d_by_availability = (
        prediction.fishing_mortality[:, None, None] * (by_rate @ d_selectivity)
        + (by_rate @ at.selectivity[season.ocean_ages - 1])[..., None] * flow.d_mortality[:, None]
    )
    d_by_mortality = (at.availability[..., None] * by_rate).sum(axis=1) @ d_selectivity
    cross = (
        _rows(d_at.run).T @ _rows(d_rate_by_group)
        + _rows(d_at.availability).T @ _rows(d_by_availability)
        + flow.d_mortality.T @ d_by_mortality
    )
    return cross + cross.T - _square(flow.d_rate, by_rate)


def _rows(jacobian: Array) -> Array:
    return jacobian.reshape(-1, jacobian.shape[-1])


def _square(jacobian: Array, weights: Array) -> Array:
    """``J' diag(weights) J``."""
    rows = _rows(jacobian)
    return (rows.T * weights.ravel()) @ rows
