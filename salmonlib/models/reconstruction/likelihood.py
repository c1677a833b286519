"""The objective of Cunningham et al. (2012), eqs. 3-9, as the authors' program has it."""

import math

import numpy as np

from salmonlib.models.reconstruction.season import (
    Array,
    Parameters,
    Prediction,
    Season,
    predict,
)

__all__ = ["objective", "objective_terms"]

AGE_FLOOR = 1e-6
GENETIC_FLOOR = 1e-10
MEAN_ONE_WEIGHT = 1000.0
OVERDRAFT_WEIGHT = 10.0


def objective(season: Season, parameters: Parameters) -> float:
    """Negative log likelihood plus penalties; infinite if the catch cannot be taken."""
    prediction = predict(parameters, season.catch, season.ocean_ages)
    if prediction is None or (prediction.escapement.sum(axis=1) <= 0).any():
        return math.inf
    return sum(objective_terms(season, parameters, prediction).values())


def objective_terms(
    season: Season, parameters: Parameters, prediction: Prediction
) -> dict[str, float]:
    """Each likelihood and penalty by name."""
    fished = season.catch > 0
    caught = prediction.catch.sum(axis=(1, 2))
    overdraft = np.minimum(prediction.escapement, 0)
    return {
        "catch": _lognormal(season.catch[fished], caught[fished], season.sigma_catch),
        **data_terms(season, prediction),
        "overdraft": OVERDRAFT_WEIGHT * float(np.square(overdraft).sum()),
        "selectivity": _mean_one(parameters.selectivity),
        "availability": _mean_one(parameters.availability),
    }


def data_terms(season: Season, prediction: Prediction) -> dict[str, float]:
    """The terms that steer a fit.

    The others cannot: catch is always met exactly, and rescaling selectivity or
    availability to a mean of one changes F and nothing else. The overdraft (fish caught
    beyond those that ran) is so heavily penalised that it acts as a constraint.
    """
    escaped = prediction.escapement
    return {
        "escapement": _lognormal(season.escapement, escaped.sum(axis=1), season.sigma_escapement),
        "catch_ages": _multinomial(
            season.catch_weight, season.catch_ages, floored(prediction.catch_ages)
        ),
        "escapement_ages": _multinomial(
            season.escapement_weight, season.escapement_ages, floored(prediction.escapement_ages)
        ),
        "genetics": _multinomial(
            season.genetic_weight, season.genetics, prediction.genetics + GENETIC_FLOOR
        ),
    }


def floored(share: Array) -> Array:
    """Bend shares under ``AGE_FLOOR`` smoothly so they stay positive (ADMB's posfun)."""
    bent = AGE_FLOOR / (2 - np.minimum(share, AGE_FLOOR) / AGE_FLOOR)
    return np.maximum(share, bent)


def _lognormal(observed: Array, predicted: Array, sigma: float) -> float:
    residual = np.log(observed / predicted) / sigma
    return len(observed) * math.log(sigma * math.sqrt(math.tau)) + float(residual @ residual) / 2


def _multinomial(weight: Array, observed: Array, predicted: Array) -> float:
    return -float(weight @ (observed * np.log(predicted)).sum(axis=1))


def _mean_one(values: Array) -> float:
    return MEAN_ONE_WEIGHT * float(np.square(values.mean(axis=-1) - 1).sum())
