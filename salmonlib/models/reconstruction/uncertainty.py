"""How well a season's data determine its runs, from the curvature at the optimum."""

import numpy as np

from salmonlib.models.reconstruction.problem import Problem, flatten
from salmonlib.models.reconstruction.search import Solution
from salmonlib.models.reconstruction.season import Array, Mask, Parameters

__all__ = ["run_errors", "unique_ages"]

# Unknowns are of order one. A prior of that width keeps an error finite along a flat ridge.
PRIOR_PRECISION = 1.0
# Ages are not unique if one can shift by FLAT_SHIFT of its stock's run for under FLAT_COST.
FLAT_SHIFT = 0.01
FLAT_COST = 5e-5
LEAST_CURVATURE = 1e-4
LEAST_SELECTIVITY = 1e-3
LEAST_SLOPE = 0.01  # a steeper slope holds its parameter at zero


def run_errors(solution: Solution, other_availabilities: Array) -> Array:
    """The standard error of each stock's run in fish, by the delta method.

    Where a district's availabilities were fixed, this adds the variance of the run over
    ``other_availabilities`` (year by district by stock).
    """
    problem, at = solution.problem, solution.parameters
    wide = Problem(problem.season, at, problem.groups, problem.season.catch > 0)
    wide.wall = problem.wall
    _, hessian = wide.derivatives(wide.start)
    own = problem.free[wide.free]
    totals = (wide.by_squares.run.sum(axis=1) * 2 * wide.start)[:, own]
    weighted = totals @ _inverse(hessian[np.ix_(own, own)], PRIOR_PRECISION)
    variance = (weighted * totals).sum(axis=1)
    if len(other_availabilities) and not own.all():
        sensitivity = -weighted @ hessian[np.ix_(own, ~own)]
        shifts = np.array([_shift(wide, at, other)[~own] for other in other_availabilities])
        variance += np.square(shifts @ sensitivity.T).mean(axis=0)
    return np.sqrt(variance)


def unique_ages(solution: Solution) -> Mask:
    """For each stock, whether the objective rises in every direction that changes its ages."""
    problem = solution.problem
    slope, hessian = problem.derivatives_by_squares(solution.unknowns)
    loose = slope < LEAST_SLOPE
    cells = problem.by_squares.run[..., loose]
    variance = ((cells @ _inverse(hessian[np.ix_(loose, loose)], LEAST_CURVATURE)) * cells).sum(-1)
    at = solution.parameters
    shift = FLAT_SHIFT * at.run.sum(axis=1, keepdims=True)
    # Stocks cannot trade more fish of an age than there are, unless the catch hides that age.
    hidden = at.selectivity[problem.season.ocean_ages - 1] < LEAST_SELECTIVITY
    possible = hidden | (at.run.sum(axis=0) > shift)
    return ~(possible & (shift**2 / 2 < FLAT_COST * variance)).any(axis=1)


def _inverse(hessian: Array, ridge: float) -> Array:
    curvature, directions = np.linalg.eigh(hessian)
    return (directions / (np.abs(curvature) + ridge)) @ directions.T


def _shift(wide: Problem, at: Parameters, other: Array) -> Array:
    """The first-order change in the unknowns that moves the availabilities to ``other``."""
    held = ~wide.free[-other.size :].reshape(other.shape)
    scale = (other * held).sum(axis=1) / (at.availability * held).sum(axis=1)
    change = other - scale[:, None] * at.availability  # a whole row's scale has no effect
    root_change = change / (2 * np.sqrt(np.maximum(at.availability, 1e-9)))
    return flatten(Parameters(0 * at.run, 0 * at.selectivity, root_change))[wide.free]
