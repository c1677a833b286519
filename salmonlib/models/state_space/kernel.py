"""The compiled Markov chain.

One iteration moves the latent states by Hamiltonian Monte Carlo, then the regression of
ln(R/S) given them. The latent vector is ln R by brood, the logit of U within its bounds by
year, and the logits of the stick-breaking fractions of maturity. Brood ``b`` returns in year
``b + age − oldest``, so the spawners of year ``t`` made brood ``t + oldest``.

All of it stays in one file because numba checks only one file before trusting its cache. It has
only scalar loops, which compile several times faster than array expressions, and no type depends
on a stock's size, so it compiles once.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.random import Generator

__all__ = ["SCALARS", "Model", "State", "advance", "log_density"]

# Positions in State.scalars. PHI is the autocorrelation in force: rho times its indicator.
SCALARS = PHI, TAU, EARLY_MEAN, EARLY_TAU, STEP = range(5)

RHO_LIMIT = 0.99
_TAU_PRIOR = 0.01  # both shape and rate
_EARLY_TAU_PRIOR = 0.1
_EARLY_MEAN_PRECISION = 1e-4

_PATH_LENGTH = 1.8  # in posterior standard deviations; π/2 would give independent draws
_MOST_LEAPS = 48
_TARGET_ACCEPTANCE = 0.8
_RHO_TRIES = 24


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
    vectors: np.ndarray  # room for five vectors as long as ``latent``
    yearly: np.ndarray  # room for three values a year
    matrices: np.ndarray  # room for two matrices, coefficient by row of ``design``


_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},  # a divergence must still compare as NaN
    "no_cfunc_wrapper": True,
    "_nrt": False,  # nothing is allocated, so nothing needs its references counted
}
_inner = numba.njit(**_OPTIONS | {"no_cpython_wrapper": True})


def _entry(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder that numba may write to
        return numba.njit(nogil=True, **_OPTIONS)(function)


@_entry
def log_density(model: Model, state: State, latent: np.ndarray, gradient: np.ndarray) -> float:
    """Return the states' log density given the parameters, and fill in its gradient.

    This also sets the design's spawner and response rows, and the residuals, for these states.
    """
    years, ages = model.aged.shape
    linked = len(state.residuals)
    broods = model.oldest + linked
    recruits, maturity, yearly = state.vectors[3], state.vectors[4], state.yearly
    design, residuals, scalars = state.design, state.residuals, state.scalars
    first_fraction, response = broods + years, len(state.coefficients)
    total, immature = 0.0, 1.0
    for i in range(len(latent)):
        gradient[i] = 0.0
    for b in range(broods):
        recruits[b] = math.exp(latent[b])

    # Maturity. Its ages are followed by room for the slope of the density along each one's log.
    for a in range(ages):
        fraction = 1.0
        if a < ages - 1:
            fraction = 1 / (1 + math.exp(-latent[first_fraction + a]))
            total += math.log(fraction * (1 - fraction))
        maturity[a], maturity[ages + a] = immature * fraction, 0.0
        immature *= 1 - fraction

    # Eqs. 6-8: runs, harvest rates, spawners and residuals.
    for t in range(years):
        run = 0.0
        for a in range(ages):
            run += recruits[t + model.lags[a]] * maturity[a]
        share = 1 / (1 + math.exp(-latent[broods + t]))
        spawners = run * (1 - model.lowest_rate - model.rate_range * share)
        yearly[t, 0], yearly[t, 1], yearly[t, 2] = run, share, math.log(spawners)
        if t < linked:
            design[1, t] = -spawners / model.spawner_unit
            residual = design[response, t] = latent[model.oldest + t] - yearly[t, 2]
            for j in range(response):
                residual -= state.coefficients[j] * design[j, t]
            residuals[t] = residual

    # The broods whose spawners came before the record.
    for b in range(model.oldest):
        gradient[b] = scalars[EARLY_TAU] * (scalars[EARLY_MEAN] - latent[b])
        total += 0.5 * gradient[b] * (latent[b] - scalars[EARLY_MEAN])

    phi = scalars[PHI]
    for t in range(years):
        run, share = yearly[t, 0], yearly[t, 1]
        rate = model.lowest_rate + model.rate_range * share

        # Eqs. 9-10. Each "pull" is the slope of the density along a logarithm.
        spawner_gap = model.log_counts[t, 0] - yearly[t, 2]
        harvest_gap = model.log_counts[t, 1] - math.log(run * rate)
        spawner_pull = model.precisions[t, 0] * spawner_gap
        harvest_pull = model.precisions[t, 1] * harvest_gap
        total -= 0.5 * (spawner_pull * spawner_gap + harvest_pull * harvest_gap)

        # Eq. 2, as a stationary AR(1) series.
        if t < linked:
            pull = phi * residuals[t - 1] - residuals[t] if t else (phi * phi - 1) * residuals[0]
            if t < linked - 1:
                pull += phi * (residuals[t + 1] - phi * residuals[t])
            pull *= scalars[TAU]
            total += 0.5 * pull * residuals[t]
            gradient[model.oldest + t] += pull
            spawner_pull -= pull * (1 + state.coefficients[1] * design[1, t])

        spread = share * (1 - share)
        rate_slope = harvest_pull / rate - spawner_pull / (1 - rate)
        gradient[broods + t] = rate_slope * model.rate_range * spread + 1 - 2 * share

        # Eq. 11. The counts' terms in ln(maturity) are added after this loop.
        sample = 0.0
        for a in range(ages):
            sample += model.aged[t, a]
        total += math.log(spread) - sample * math.log(run)
        pull_per_fish = (spawner_pull + harvest_pull - sample) / run
        for a in range(ages):
            b = t + model.lags[a]
            pull = model.aged[t, a] + pull_per_fish * recruits[b] * maturity[a]
            total += model.aged[t, a] * latent[b]
            gradient[b] += pull
            maturity[ages + a] += pull

    older_share = older_pull = 0.0
    for a in range(ages - 1, -1, -1):
        sample = 0.0
        for t in range(years):
            sample += model.aged[t, a]
        total += sample * math.log(maturity[a])
        older_share += maturity[a]
        older_pull += maturity[ages + a]
        if a < ages - 1:
            fraction = maturity[a] / older_share
            gradient[first_fraction + a] = maturity[ages + a] + 1 - fraction * (older_pull + 2)
    return total


@_inner
def _push(target: np.ndarray, matrix: np.ndarray, vector: np.ndarray, step: float) -> None:
    """Add step × matrix × vector to the target."""
    for i in range(len(target)):
        product = 0.0
        for j in range(len(vector)):
            product += matrix[i, j] * vector[j]
        target[i] += step * product


@_inner
def _move_states(model: Model, state: State, random: Generator) -> float:
    """Make one Hamiltonian move in whitened coordinates; return its chance of acceptance."""
    position, momentum, gradient = state.vectors[0], state.vectors[1], state.vectors[2]
    step = state.scalars[STEP] * (0.7 + 0.6 * random.random())
    leaps = int(_PATH_LENGTH / step + 1) if step * _MOST_LEAPS > _PATH_LENGTH else _MOST_LEAPS
    gain = 0.0
    for i in range(len(position)):
        position[i], momentum[i] = state.latent[i], random.standard_normal()
        gain += 0.5 * momentum[i] * momentum[i]
    density = log_density(model, state, position, gradient)
    gain -= density
    for leap in range(leaps):
        _push(momentum, state.root, gradient, step if leap else step / 2)
        _push(position, state.root, momentum, step)
        density = log_density(model, state, position, gradient)
    _push(momentum, state.root, gradient, step / 2)
    gain += density
    for i in range(len(position)):
        gain -= 0.5 * momentum[i] * momentum[i]
    chance = 0.0 if not gain < math.inf else 1.0 if gain > 0 else math.exp(gain)
    if random.random() < chance:
        for i in range(len(position)):
            state.latent[i] = position[i]
    else:
        log_density(model, state, state.latent, gradient)
    return chance


@_inner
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


@_inner
def _move_errors(model: Model, state: State, random: Generator) -> None:
    """Update the autocorrelation, its indicator, both precisions and the early broods' mean."""
    residuals, scalars = state.residuals, state.scalars
    squares = lagged = inner = 0.0
    for t in range(len(residuals)):
        squares += residuals[t] * residuals[t]
        lagged += residuals[t] * residuals[t - 1] if t else 0.0
        inner += residuals[t] * residuals[t] if 0 < t < len(residuals) - 1 else 0.0
    phi, current = scalars[PHI], -math.inf
    for attempt in range(_RHO_TRIES):  # proposals from the prior, after scoring the present value
        if attempt:
            on = random.random() < model.rho_inclusion
            phi = RHO_LIMIT * (2 * random.random() - 1) if on else 0.0
        density = 0.5 * (math.log(1 - phi * phi) + scalars[TAU] * phi * (2 * lagged - phi * inner))
        if math.log(random.random()) < density - current:
            scalars[PHI], current = phi, density
    squares -= scalars[PHI] * (2 * lagged - scalars[PHI] * inner)
    scalars[TAU] = _move_precision(scalars[TAU], len(residuals), squares, _TAU_PRIOR, random)

    squares = summed = 0.0
    for b in range(model.oldest):
        gap = state.latent[b] - scalars[EARLY_MEAN]
        squares += gap * gap
        summed += state.latent[b]
    scalars[EARLY_TAU] = _move_precision(
        scalars[EARLY_TAU], model.oldest, squares, _EARLY_TAU_PRIOR, random
    )
    precision = _EARLY_MEAN_PRECISION + model.oldest * scalars[EARLY_TAU]
    noise = random.standard_normal() * math.sqrt(precision)
    scalars[EARLY_MEAN] = (scalars[EARLY_TAU] * summed + noise) / precision


@_inner
def _cross_products(state: State) -> None:
    """Fill the first matrix with X′PX and X′Py, where P is the residuals' precision."""
    design, products, weighted = state.design, state.matrices[0], state.vectors[0]
    phi, broods = state.scalars[PHI], len(state.residuals)
    for k in range(len(design)):
        for t in range(broods):
            weighted[t] = design[k, t] * (1 + phi * phi if 0 < t < broods - 1 else 1.0)
        for t in range(broods - 1):
            weighted[t] -= phi * design[k, t + 1]
            weighted[t + 1] -= phi * design[k, t]
        for j in range(len(products)):
            product = 0.0
            for t in range(broods):
                product += design[j, t] * weighted[t]
            products[j, k] = state.scalars[TAU] * product


@_inner
def _sweep(matrix: np.ndarray, j: int) -> None:
    """Put coefficient j into a regression, or take it out (the symmetric sweep operator).

    For a coefficient that is in, the diagonal holds minus its variance, and the last column its
    mean. For one that is out they hold the precision, and precision × mean, that it would have.
    """
    rows, columns = matrix.shape
    inverse = 1 / matrix[j, j]
    for i in range(rows):
        if i != j:
            entry = matrix[i, j]
            for k in range(columns):
                matrix[i, k] -= entry * inverse * matrix[j, k]
            matrix[i, j] = entry * math.fabs(inverse)
    for k in range(columns):
        matrix[j, k] *= math.fabs(inverse)
    matrix[j, j] = -inverse


@_inner
def _move_model(model: Model, state: State, random: Generator, held_share: float) -> None:
    """Flip indicators with the coefficients integrated out, then draw the coefficients.

    The scan ignores the priors' bounds and runs in a random direction. That makes it a
    reversible proposal, to be accepted exactly when the new coefficients are within bounds. So
    that a coefficient pressed against a bound cannot stop the others, a share of them is held.
    """
    products, matrix, size = state.matrices[0], state.matrices[1], len(state.coefficients)
    proposal, included, free = state.vectors[0], state.vectors[1], state.vectors[2]
    for j in range(size):
        free[j] = random.random() >= held_share
        proposal[j] = 0.0 if free[j] else state.coefficients[j]
        included[j] = state.included[j]
    for j in range(size):
        matrix[j, size] = products[j, size]
        for k in range(size):
            matrix[j, k] = products[j, k]
            matrix[j, size] -= products[j, k] * proposal[k]
    for j in range(size):
        if free[j] * included[j]:
            _sweep(matrix, j)
    forwards = random.random() < 0.5
    for turn in range(size):
        j = turn if forwards else size - 1 - turn
        pivot, width = math.fabs(matrix[j, j]), model.bounds[j, 1] - model.bounds[j, 0]
        variance = pivot if included[j] else 1 / pivot
        odds = 0.5 * matrix[j, size] * matrix[j, size] / pivot + model.prior_odds[j]
        odds += 0.5 * math.log(2 * math.pi * variance / (width * width))
        if free[j] and math.log(random.random()) < (-odds if included[j] else odds):
            included[j] = 1 - included[j]
            _sweep(matrix, j)
    for j in range(size):
        if free[j] * included[j]:
            proposal[j] = matrix[j, size] + math.sqrt(-matrix[j, j]) * random.standard_normal()
            if not model.bounds[j, 0] < proposal[j] < model.bounds[j, 1]:
                return
            matrix[j, size] -= proposal[j]
            _sweep(matrix, j)  # what remains is conditional on this draw
    for j in range(size):
        state.coefficients[j], state.included[j] = proposal[j], included[j]


@_inner
def _move_coefficients(model: Model, state: State, random: Generator) -> None:
    """Slice-sample each included coefficient, which works however hard a bound binds."""
    products, coefficients, size = state.matrices[0], state.coefficients, len(state.coefficients)
    for j in range(size):
        if state.included[j]:
            slope = products[j, size]
            for k in range(size):
                slope -= products[j, k] * coefficients[k]
            gap = slope / products[j, j]
            radius = math.sqrt(gap * gap - 2 * math.log(random.random()) / products[j, j])
            low, high = coefficients[j] + gap - radius, coefficients[j] + gap + radius
            low = low if low > model.bounds[j, 0] else model.bounds[j, 0]
            high = high if high < model.bounds[j, 1] else model.bounds[j, 1]
            coefficients[j] = low + (high - low) * random.random()


@_entry
def advance(
    model: Model, state: State, random: Generator, draws: np.ndarray, thin: int, tune: bool
) -> None:
    """Fill each row of ``draws`` after ``thin`` iterations. ``tune`` adapts the step size."""
    for row in range(len(draws)):
        for turn in range(thin):
            chance = _move_states(model, state, random)
            if tune:
                pace = 1 / math.sqrt(4 + row * thin + turn)
                state.scalars[STEP] *= math.exp(pace * (chance - _TARGET_ACCEPTANCE))
            _move_errors(model, state, random)
            _cross_products(state)
            _move_model(model, state, random, 0.5 if turn % 4 == 3 else 0.0)
            _move_coefficients(model, state, random)
        for i in range(len(state.values)):
            draws[row, i] = state.values[i]
