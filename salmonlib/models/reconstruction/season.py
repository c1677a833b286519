"""One side of a fishery in one year: the data, the unknowns and the catch equation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

__all__ = ["Parameters", "Prediction", "Season", "predict"]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

MAX_ROOT_STEPS = 60
ROOT_TOLERANCE = 1e-13


@dataclass(frozen=True, eq=False, kw_only=True)
class Season:
    """What was observed on one side in one year. Counts are single fish.

    A composition of weight zero was not sampled. Its shares are then a stand-in that
    only says where to start and which ages may be present.

    Attributes:
        ocean_ages: Winters at sea of each age class.
        catch: By district; zero where the district stayed closed.
        escapement: By stock.
        catch_ages: Shares, district by age.
        escapement_ages: Shares, stock by age.
        genetics: Shares of the catch, district by stock.
        catch_weight: Multinomial sample size of each row of ``catch_ages``.
        escapement_weight: The same for ``escapement_ages``.
        genetic_weight: The same for ``genetics``.
        sigma_catch: Standard deviation of log catch.
        sigma_escapement: Standard deviation of log escapement.
    """

    ocean_ages: NDArray[np.int64]
    catch: Array
    escapement: Array
    catch_ages: Array
    escapement_ages: Array
    genetics: Array
    catch_weight: Array
    escapement_weight: Array
    genetic_weight: Array
    sigma_catch: float
    sigma_escapement: float

    @property
    def present(self) -> Mask:
        """Stock by age: seen in the stock's escapement or in any district's catch."""
        return (self.escapement_ages > 0) | (self.catch_ages > 0).any(axis=0)


@dataclass(frozen=True, eq=False)
class Parameters:
    """The unknowns of one season.

    Attributes:
        run: Fish entering the districts, stock by age.
        selectivity: Relative vulnerability to the gear, by ocean age from 1.
        availability: Relative exposure to the fleet, district by stock.
    """

    run: Array
    selectivity: Array
    availability: Array


@dataclass(frozen=True, eq=False)
class Prediction:
    """Where the run went.

    Attributes:
        fishing_mortality: By district.
        catch: Fish, district by stock by age.
        escapement: Fish, stock by age.
        survival: Share that escapes, stock by age. Districts fish side by side, so nothing
            in the catch equation keeps it from being negative.
    """

    fishing_mortality: Array
    catch: Array
    escapement: Array
    survival: Array

    @property
    def catch_ages(self) -> Array:
        """Age shares of each district's catch."""
        return shares(self.catch.sum(axis=1))

    @property
    def genetics(self) -> Array:
        """Stock shares of each district's catch."""
        return shares(self.catch.sum(axis=2))

    @property
    def escapement_ages(self) -> Array:
        """Age shares of each stock's escapement."""
        return shares(self.escapement)


def shares(fish: Array) -> Array:
    """Each row over its sum; an empty row stays zero."""
    totals = fish.sum(axis=-1, keepdims=True)
    return fish / np.where(totals == 0, 1.0, totals)


def predict(
    parameters: Parameters, catch: Array, ocean_ages: NDArray[np.int64]
) -> Prediction | None:
    """Split a run into catch and escapement (Cunningham et al. 2012, eq. 2).

    Each district takes ``N (1 - exp(-A S F))`` of the whole run, with the ``F`` that
    yields its observed catch. Returns None if the run is too small to yield it.

    >>> equal = Parameters(np.array([[600.0], [400.0]]), np.ones(1), np.ones((1, 2)))
    >>> predict(equal, np.array([500.0]), np.array([1])).escapement.round()
    array([[300.],
           [200.]])
    """
    run = parameters.run
    exposure = parameters.availability[:, :, None] * parameters.selectivity[ocean_ages - 1]
    mortality = _fishing_mortality(run.ravel(), exposure.reshape(len(catch), -1), catch)
    if mortality is None:
        return None
    harvest_rate = -np.expm1(-exposure * mortality[:, None, None])
    survival = 1 - harvest_rate.sum(axis=0)
    return Prediction(mortality, run * harvest_rate, run * survival, survival)


def _fishing_mortality(run: Array, exposure: Array, catch: Array) -> Array | None:
    """Catch is concave in F, so Newton's method from zero climbs straight to the root."""
    if ((exposure > 0) @ run <= catch).any():
        return None
    exposed = exposure * run
    mortality = catch / exposed.sum(axis=1)
    tolerance = ROOT_TOLERANCE * catch
    for _ in range(MAX_ROOT_STEPS):
        lost = np.expm1(exposure * -mortality[:, None])
        shortfall = catch + lost @ run
        if (shortfall <= tolerance).all():
            return mortality
        mortality = mortality + shortfall / (exposed * (1 + lost)).sum(axis=1)
    return None
