"""The arrays that the kernel works on.

The latent vector is ln R by brood, then the logit of U within its bounds by year, then the logits
of the stick-breaking fractions of maturity. Brood ``b`` returns in year ``b + age − oldest``, so
the spawners of year ``t`` made brood ``t + oldest``.
"""

from typing import NamedTuple

import numpy as np

__all__ = [
    "EARLY_MEAN",
    "EARLY_TAU",
    "PHI",
    "RHO_LIMIT",
    "SCALARS",
    "SCRATCH_ROWS",
    "STEP",
    "TAU",
    "Model",
    "State",
]

# Positions in State.scalars. PHI is the autocorrelation in force: rho times its indicator.
SCALARS = PHI, TAU, EARLY_MEAN, EARLY_TAU, STEP = range(5)

SCRATCH_ROWS = 12  # a move may use the first three; the rest are the density's
RHO_LIMIT = 0.99


class Model(NamedTuple):
    """The data and priors. An unobserved value has a precision, or a count, of zero."""

    lags: np.ndarray  # the oldest age less each age
    oldest: int
    log_counts: np.ndarray  # year by (escapement, harvest)
    precisions: np.ndarray  # likewise
    aged: np.ndarray  # year by age
    spawner_unit: float  # the sampler's beta is per this many fish
    lowest_rate: float
    rate_range: float
    bounds: np.ndarray  # coefficient by (low, high): ln alpha, beta, then the covariates
    prior_odds: np.ndarray  # log odds of inclusion, by coefficient
    rho_inclusion: float


class State(NamedTuple):
    """One chain. ``values`` is the whole draw, and the next four fields are views of it."""

    values: np.ndarray
    latent: np.ndarray
    scalars: np.ndarray
    coefficients: np.ndarray
    included: np.ndarray
    design: np.ndarray  # (coefficient, then ln R/S) by brood; the states fill rows 1 and −1
    residuals: np.ndarray
    root: np.ndarray  # symmetric square root of the states' approximate covariance
    scratch: np.ndarray  # room for vectors as long as ``latent``
    matrices: np.ndarray  # room for two matrices, coefficient by row of ``design``
