"""Fit one side in one year."""

from dataclasses import dataclass, replace

import numpy as np

from salmonlib.models.reconstruction.likelihood import objective_terms
from salmonlib.models.reconstruction.search import search, starting_point
from salmonlib.models.reconstruction.season import (
    Array,
    Mask,
    Parameters,
    Prediction,
    Season,
    predict,
)
from salmonlib.models.reconstruction.uncertainty import run_errors, unique_ages

__all__ = ["SeasonFit", "fit_season", "standardised"]


@dataclass(frozen=True, eq=False, kw_only=True)
class SeasonFit:
    """The best fit to one season.

    Attributes:
        terms: Each likelihood and penalty of the objective, by name.
        converged: No step would improve the objective, and no group is overdrawn.
        steps: Newton steps taken.
        run_se: By stock: the standard error of its run, in fish.
        unique: By stock: False if other age compositions would fit as well.
    """

    season: Season
    parameters: Parameters
    prediction: Prediction
    terms: dict[str, float]
    converged: bool
    steps: int
    run_se: Array
    unique: Mask

    @property
    def objective(self) -> float:
        """Negative log likelihood plus penalties."""
        return sum(self.terms.values())


def fit_season(
    season: Season, availability: Array, *, other_availabilities: Array | None = None
) -> SeasonFit:
    """Estimate runs, selectivities and, in districts with genetics, availabilities.

    The other districts keep their rows of ``availability`` (district by stock).
    ``other_availabilities``, those estimated in other years, widen the standard errors.
    """
    seen = season.present.any(axis=0)
    compact = replace(
        season,
        ocean_ages=season.ocean_ages[seen],
        catch_ages=season.catch_ages[:, seen],
        escapement_ages=season.escapement_ages[:, seen],
    )
    availability = availability / availability.mean(axis=1, keepdims=True)
    solution = search(compact, starting_point(compact, availability, season.ocean_ages.max()))
    others = np.empty(0) if other_availabilities is None else other_availabilities
    run = np.zeros(season.escapement_ages.shape)
    run[:, seen] = solution.parameters.run
    parameters = standardised(season, replace(solution.parameters, run=run))
    prediction = predict(parameters, season.catch, season.ocean_ages)
    assert prediction is not None
    return SeasonFit(
        season=season,
        parameters=parameters,
        prediction=prediction,
        terms=objective_terms(season, parameters, prediction),
        converged=solution.converged,
        steps=solution.steps,
        run_se=run_errors(solution, others),
        unique=unique_ages(solution),
    )


def standardised(season: Season, found: Parameters) -> Parameters:
    """Rescale so as to meet the mean-one penalties (eqs. 8 and 9). No prediction changes."""
    known = np.zeros(len(found.selectivity), dtype=bool)
    known[season.ocean_ages[season.present.any(axis=0)] - 1] = True
    selectivity = np.where(known, found.selectivity / found.selectivity[known].mean(), 1.0)
    availability = found.availability / found.availability.mean(axis=1, keepdims=True)
    return Parameters(found.run, selectivity, availability)
