"""How well a season's data determine its runs, from the curvature at the optimum."""

import numpy as np

from salmonlib.models.reconstruction.problem import Problem, flatten
from salmonlib.models.reconstruction.search import Solution
from salmonlib.models.reconstruction.season import Array, Mask, Parameters

__all__ = ["assess"]

# Unknowns are of order one. A prior of that width keeps an error finite along a flat ridge.
PRIOR_PRECISION = 1.0
# An age is undetermined if it can shift by FLAT_SHIFT of its stock's run for under FLAT_COST.
FLAT_SHIFT = 0.01
FLAT_COST = 2e-5
LEAST_CURVATURE = 1e-5


def assess(solution: Solution, other_availabilities: Array) -> tuple[Array, Mask]:
    """For each stock: the standard error of its run in fish, and whether its ages are unique.

    The error is by the delta method. Where a district's availabilities were fixed, it adds
    the variance of the run over ``other_availabilities`` (year by district by stock).
    """
    problem, at = solution.problem, solution.parameters
    wide = Problem(problem.season, at, problem.groups, problem.season.catch > 0)
    wide.wall = problem.wall
    _, hessian = wide.derivatives(wide.start)
    own = problem.free[wide.free]
    curvature, directions = np.linalg.eigh(hessian[np.ix_(own, own)])
    curvature = np.maximum(curvature, 0)
    cells = wide.run_jacobian(wide.start)[..., own] @ directions
    totals = cells.sum(axis=1)

    variance = totals**2 @ (1 / (curvature + PRIOR_PRECISION))
    if len(other_availabilities) and not own.all():
        pull = directions.T @ hessian[np.ix_(own, ~own)]
        sensitivity = -(totals / (curvature + PRIOR_PRECISION)) @ pull
        shifts = np.array([_shift(wide, at, other)[~own] for other in other_availabilities])
        variance += np.square(shifts @ sensitivity.T).mean(axis=0)

    cell_variance = cells**2 @ (1 / (curvature + LEAST_CURVATURE))
    flat = 2 * FLAT_COST * cell_variance.max(axis=1) > (FLAT_SHIFT * at.run.sum(axis=1)) ** 2
    return np.sqrt(variance), ~flat


def _shift(wide: Problem, at: Parameters, other: Array) -> Array:
    """The first-order change in the unknowns that moves the availabilities to ``other``."""
    held = ~wide.free[-other.size :].reshape(other.shape)
    scale = (other * held).sum(axis=1) / (at.availability * held).sum(axis=1)
    change = other - scale[:, None] * at.availability  # a whole row's scale has no effect
    root_change = change / (2 * np.sqrt(np.maximum(at.availability, 1e-9)))
    return flatten(Parameters(0 * at.run, 0 * at.selectivity, root_change))[wide.free]
