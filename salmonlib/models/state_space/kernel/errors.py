"""Moves of the autocorrelation, the process error, the early broods and the rates' prior."""

import math

import numpy as np
from numpy.random import Generator

from salmonlib.models.state_space.kernel.compiling import inner
from salmonlib.models.state_space.kernel.layout import (
    EARLY_MEAN,
    EARLY_TAU,
    PHI,
    RATE_A,
    RATE_B,
    RHO_LIMIT,
    TAU,
)

__all__ = ["move_autocorrelation", "move_early_broods", "move_rate_prior"]

_TAU_PRIOR = 0.01  # both shape and rate
_EARLY_TAU_PRIOR = 0.1
_EARLY_MEAN_PRECISION = 1e-4
_RHO_TRIES = 24
_RATE_TRIES = 8
_LEAST_RATE_SCALE = 0.1  # so harvest rates near one half have a standard deviation of 0.05 or more


@inner
def move_autocorrelation(
    residuals: np.ndarray, scalars: np.ndarray, inclusion: float, random: Generator
) -> None:
    """Update rho with its indicator, and then the precision of the process error."""
    squares = lagged = middle = 0.0
    for t in range(len(residuals)):
        squares += residuals[t] * residuals[t]
        lagged += residuals[t] * residuals[t - 1] if t else 0.0
        middle += residuals[t] * residuals[t] if 0 < t < len(residuals) - 1 else 0.0
    phi, current = scalars[PHI], -math.inf
    for attempt in range(_RHO_TRIES):  # proposals from the prior, after scoring the present value
        if attempt:
            phi = RHO_LIMIT * (2 * random.random() - 1) if random.random() < inclusion else 0.0
        density = 0.5 * (math.log(1 - phi * phi) + scalars[TAU] * phi * (2 * lagged - phi * middle))
        if math.log(random.random()) < density - current:
            scalars[PHI], current = phi, density
    squares -= scalars[PHI] * (2 * lagged - scalars[PHI] * middle)
    scalars[TAU] = _move_precision(scalars[TAU], len(residuals), squares, _TAU_PRIOR, random)


@inner
def move_early_broods(
    latent: np.ndarray, broods: int, scalars: np.ndarray, random: Generator
) -> None:
    """Update the precision and the mean of ln R for the broods without spawners."""
    squares = summed = 0.0
    for b in range(broods):
        gap = latent[b] - scalars[EARLY_MEAN]
        squares += gap * gap
        summed += latent[b]
    tau = _move_precision(scalars[EARLY_TAU], broods, squares, _EARLY_TAU_PRIOR, random)
    precision = _EARLY_MEAN_PRECISION + broods * tau
    noise = random.standard_normal() * math.sqrt(precision)
    scalars[EARLY_TAU], scalars[EARLY_MEAN] = tau, (tau * summed + noise) / precision


@inner
def move_rate_prior(logits: np.ndarray, scalars: np.ndarray, random: Generator) -> None:
    """Update the harvest rates' beta distribution. Its mean and 1/√(a + b) are uniform."""
    log_shares = summed = 0.0
    for t in range(len(logits)):
        log_shares -= math.log(1 + math.exp(-logits[t]))
        summed += logits[t]
    current, stride = -math.inf, 0.0  # the first try scores the present value
    for _ in range(_RATE_TRIES):
        size = scalars[RATE_A] + scalars[RATE_B]
        mean = scalars[RATE_A] / size + stride * (random.random() - 0.5) / 2
        scale = 1 / math.sqrt(size) + stride * (random.random() - 0.5)
        if 0 < mean < 1 and _LEAST_RATE_SCALE < scale < 1:
            size = 1 / (scale * scale)
            a, b = mean * size, (1 - mean) * size
            density = len(logits) * (math.lgamma(size) - math.lgamma(a) - math.lgamma(b))
            density += size * log_shares - b * summed
            if math.log(random.random()) < density - current:
                scalars[RATE_A], scalars[RATE_B], current = a, b, density
        stride = 1.2 / math.sqrt(len(logits))


@inner
def _move_precision(
    precision: float, count: int, squares: float, prior: float, random: Generator
) -> float:
    """Propose, most often, the precision's mirror image about its conditional mean.

    The precision and the states hold each other back, and this overshoot halves the drag. The
    cube root of a gamma variable is nearly normal, and the acceptance step corrects the rest.
    """
    shape, rate = prior + count / 2, prior + squares / 2
    centre, spread = 1 - 1 / (9 * shape), 1 / math.sqrt(9 * shape)
    root = math.exp(math.log(precision * rate / shape) / 3)
    before = (root - centre) / spread
    after = -before if random.random() < 0.8 else random.standard_normal()
    growth = (centre + spread * after) / root
    cubed = growth * growth * growth
    gain = (3 * shape - 1) * math.log(growth) - rate * precision * (cubed - 1)
    gain += (after * after - before * before) / 2
    return precision * cubed if math.log(random.random()) < gain else precision
