"""A season as a function of a vector of unknowns, for the optimiser."""

import math

import numpy as np

from salmonlib.models.reconstruction.derivatives import WALL_WEIGHT, derivatives
from salmonlib.models.reconstruction.likelihood import data_terms
from salmonlib.models.reconstruction.season import (
    Array,
    Mask,
    Parameters,
    Prediction,
    Season,
    predict,
)

__all__ = ["Problem"]


class Problem:
    """The likelihood over the square roots of the free parameters.

    Square roots keep parameters from going negative yet let them reach zero, as many do,
    and they make a multinomial nearly quadratic. Runs are taken relative to their stock's
    escapement, so every unknown is of order one.

    Only ratios of selectivities matter, and of availabilities within a district. One of
    each is held at its starting value: the one that takes the most fish.

    Attributes:
        groups: Stock by age: the runs that are unknowns. The others are zero.
        free: Which parameters are unknowns, in the order of ``flatten``.
        start: The unknowns at the starting parameters.
        by_squares: Derivatives of the parameters by the squares of the unknowns (last axis).
        wall: Stock by age: the survival below which a quadratic penalty begins.
    """

    def __init__(self, season: Season, start: Parameters, groups: Mask, estimated: Mask) -> None:
        """``estimated`` marks the districts whose availabilities are unknown."""
        self.season = season
        self.groups = groups
        self.free = _free(season, start, groups, estimated)
        self.wall = np.zeros(groups.shape)
        self._like = Parameters(start.run * groups, start.selectivity, start.availability)
        self._values = flatten(self._like)
        scale = np.ones(len(self.free))
        scale[: groups.size] = np.repeat(season.escapement, groups.shape[1])
        self._scale = scale[self.free]
        self.by_squares = self._split(np.diag(scale)[:, self.free].copy(order="C"))
        self._latest: tuple[bytes, Parameters, Prediction | None] | None = None
        self.start = np.sqrt(self._values[self.free] / self._scale)

    def parameters(self, unknowns: Array) -> Parameters:
        """The parameters that this vector stands for."""
        values = self._values.copy()
        values[self.free] = self._scale * unknowns**2
        return self._split(values)

    def breach(self, unknowns: Array) -> Array:
        """How far each group's survival lies below its wall, or zero."""
        _, prediction = self._predict(unknowns)
        assert prediction is not None
        return np.maximum(self.wall - prediction.survival, 0) * self.groups

    def value(self, unknowns: Array) -> float:
        """The objective less its constant terms; infinite where it is not defined."""
        _, prediction = self._predict(unknowns)
        if prediction is None or (prediction.escapement.sum(axis=1) <= 0).any():
            return math.inf
        penalty = WALL_WEIGHT * float(np.square(self.breach(unknowns)).sum())
        return sum(data_terms(self.season, prediction).values()) + penalty

    def derivatives(self, unknowns: Array) -> tuple[Array, Array]:
        """Gradient and Hessian of ``value``, where that is finite."""
        gradient, hessian = self.derivatives_by_squares(unknowns)
        chain = 2 * unknowns
        return gradient * chain, hessian * np.outer(chain, chain) + np.diag(2 * gradient)

    def derivatives_by_squares(self, unknowns: Array) -> tuple[Array, Array]:
        """The same, with respect to the squares of the unknowns."""
        at, prediction = self._predict(unknowns)
        assert prediction is not None
        return derivatives(self.season, at, self.by_squares, prediction, self.breach(unknowns))

    def _predict(self, unknowns: Array) -> tuple[Parameters, Prediction | None]:
        """An optimiser asks for the derivatives where it has just asked for the value."""
        if self._latest is None or self._latest[0] != unknowns.tobytes():
            at = self.parameters(unknowns)
            prediction = predict(at, self.season.catch, self.season.ocean_ages)
            self._latest = (unknowns.tobytes(), at, prediction)
        return self._latest[1:]

    def _split(self, values: Array) -> Parameters:
        like, extra = self._like, values.shape[1:]
        first, second = like.run.size, like.run.size + like.selectivity.size
        return Parameters(
            values[:first].reshape(like.run.shape + extra),
            values[first:second],
            values[second:].reshape(like.availability.shape + extra),
        )


def flatten(parameters: Parameters) -> Array:
    """Runs, selectivities and availabilities in one vector."""
    return np.concatenate(
        [parameters.run.ravel(), parameters.selectivity, parameters.availability.ravel()]
    )


def _free(season: Season, start: Parameters, groups: Mask, estimated: Mask) -> Mask:
    selectivity = np.zeros(len(start.selectivity), dtype=bool)
    selectivity[season.ocean_ages[groups.any(axis=0)] - 1] = True
    caught = np.bincount(season.ocean_ages - 1, season.catch @ season.catch_ages)
    selectivity[caught.argmax()] = False

    availability = np.repeat(estimated[:, None], len(season.escapement), axis=1)
    main_stock = np.where(season.genetic_weight[:, None] > 0, season.genetics, start.availability)
    availability[np.arange(len(estimated)), main_stock.argmax(axis=1)] = False
    return np.concatenate([groups.ravel(), selectivity, availability.ravel()])
