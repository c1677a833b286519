"""The Hamiltonian move of the latent states."""

import math

import numpy as np
from numpy.random import Generator

from salmonlib.models.state_space.kernel.compiling import inner
from salmonlib.models.state_space.kernel.density import log_density
from salmonlib.models.state_space.kernel.layout import STEP, Model, State

__all__ = ["move_states"]

_PATH_LENGTH = 1.8  # in posterior standard deviations; π/2 would give independent draws
_MOST_LEAPS = 48


@inner
def move_states(model: Model, state: State, random: Generator) -> float:
    """Make one Hamiltonian move in whitened coordinates; return its chance of acceptance."""
    position, momentum, gradient = state.scratch[0], state.scratch[1], state.scratch[2]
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


@inner
def _push(target: np.ndarray, matrix: np.ndarray, vector: np.ndarray, step: float) -> None:
    """Add step × matrix × vector to the target."""
    for i in range(len(target)):
        product = 0.0
        for j in range(len(vector)):
            product += matrix[i, j] * vector[j]
        target[i] += step * product
