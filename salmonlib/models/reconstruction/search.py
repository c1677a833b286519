"""Find a season's best fit with no start values, bounds or phases from the user.

Several districts together can take more of a group than there is, which the authors
forbid with a steep penalty. That gives the objective its local optima. A rare ocean age
seen in the catch but not upriver pulls its selectivity up until some stock's survival
meets the wall at zero; it can rise further only if that stock has no such fish at all.

So the wall is treated as a constraint, and whenever a stock meets it the search also
tries the fit without that stock's fish of that ocean age, keeping the best.
"""

from dataclasses import dataclass

import numpy as np

from salmonlib.errors import DegenerateFitError
from salmonlib.models.reconstruction.newton import minimise
from salmonlib.models.reconstruction.problem import Problem
from salmonlib.models.reconstruction.season import Array, Mask, Parameters, Season, predict, shares

__all__ = ["Solution", "search", "starting_point"]

OVERDRAFT_TOLERANCE = 1e-4  # fish
MAX_WALL_MOVES = 30
LEAST_START_SURVIVAL = 0.02
SEED_SHARE = 1e-5  # of the escapement: a run at exactly zero has no gradient


@dataclass(frozen=True, eq=False)
class Solution:
    """A local optimum, and the Newton steps spent on the way to it."""

    problem: Problem
    unknowns: Array
    value: float
    steps: int
    converged: bool

    @property
    def parameters(self) -> Parameters:
        """The estimates, not yet rescaled to means of one."""
        return self.problem.parameters(self.unknowns)


def starting_point(season: Season, availability: Array, ocean_ages: int) -> Parameters:
    """Share each catch by genetics, or else by escapement times availability."""
    sampled = season.genetic_weight > 0
    availability = availability.copy()
    implied = (season.genetics[sampled] + 1e-3) / season.escapement
    availability[sampled] = implied / implied.mean(axis=1, keepdims=True)
    caught = season.catch[:, None] * shares(availability * season.escapement)
    run = (season.escapement + 0.7 * caught.sum(axis=0))[:, None] * season.escapement_ages
    run += 0.3 * caught.T @ season.catch_ages
    for _ in range(60):
        start = Parameters(run, np.ones(ocean_ages), availability)
        prediction = predict(start, season.catch, season.ocean_ages)
        if prediction and prediction.survival.min() > LEAST_START_SURVIVAL:
            return start
        run = run * 1.1
    raise DegenerateFitError("no run of a plausible size yields these catches. Check their units.")


def search(season: Season, start: Parameters) -> Solution:
    """Fit the season, then climb past each wall that the fit meets."""
    best = _solve(season, start, season.present)
    steps = best.steps
    for ocean_age in np.unique(season.ocean_ages):
        rung: Solution | None = best
        while rung and (rung := _past_wall(season, rung, season.ocean_ages == ocean_age)):
            steps += rung.steps
            if rung.value < best.value and (rung.converged or not best.converged):
                best = rung
    return Solution(best.problem, best.unknowns, best.value, steps, best.converged)


def _past_wall(season: Season, solution: Solution, ages: Mask) -> Solution | None:
    """Refit without the fish of these ages in the stocks that are at the wall."""
    blocked = (solution.problem.wall > 0) & ages
    groups = solution.problem.groups & ~blocked
    if not blocked.any() or not groups.any(axis=1).all():
        return None
    at = solution.parameters
    orphans = (at.run * blocked).sum(axis=0) / np.maximum(groups.sum(axis=0), 1)
    run = np.maximum(at.run + orphans, SEED_SHARE * season.escapement[:, None] * ages)
    start = Parameters(run, at.selectivity, at.availability)
    problem = Problem(season, start, groups, season.genetic_weight > 0)
    return _solve(season, start, groups) if np.isfinite(problem.value(problem.start)) else None


def _solve(season: Season, start: Parameters, groups: Mask) -> Solution:
    """The method of multipliers: move each wall up until survival rests on zero."""
    problem = Problem(season, start, groups, season.genetic_weight > 0)
    minimum = minimise(problem, problem.start)
    steps = minimum.steps
    for _ in range(MAX_WALL_MOVES):
        breach = problem.breach(minimum.unknowns)
        gap = np.abs(breach - problem.wall) * problem.parameters(minimum.unknowns).run
        problem.wall = breach
        if settled := bool(gap.max() < OVERDRAFT_TOLERANCE):
            break
        minimum = minimise(problem, minimum.unknowns, damping=1e-3)
        steps += minimum.steps
    converged = minimum.converged and settled
    return Solution(problem, minimum.unknowns, minimum.value, steps, converged)
