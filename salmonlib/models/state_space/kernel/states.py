"""Moves of the latent states."""

import math

import numpy as np
from numpy.random import Generator

from salmonlib.models.state_space.kernel.compiling import inner
from salmonlib.models.state_space.kernel.density import log_density
from salmonlib.models.state_space.kernel.layout import EARLY_TAU, STEP, Model, State

__all__ = ["jump_early_brood", "move_states"]

_PATH_LENGTH = 1.8  # in posterior standard deviations; π/2 would give independent draws
_MOST_LEAPS = 48
_CAUTIOUS_SHARE = 0.1  # of the moves take short steps, to get out of the density's steep corners


@inner
def move_states(model: Model, state: State, random: Generator) -> float:
    """Make one Hamiltonian move in whitened coordinates; return its chance of acceptance."""
    position, momentum, gradient = state.scratch[0], state.scratch[1], state.scratch[2]
    step = state.scalars[STEP] * (0.7 + 0.6 * random.random())
    leaps = int(_PATH_LENGTH / step + 1) if step * _MOST_LEAPS > _PATH_LENGTH else _MOST_LEAPS
    if random.random() < _CAUTIOUS_SHARE:
        step /= 3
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
def jump_early_brood(model: Model, state: State, random: Generator) -> None:
    """Propose a long jump for one brood from before the record, most often the first.

    Seen only at an age that is rare, such a brood has a tail as wide as its prior, which
    Hamiltonian moves explore slowly.
    """
    brood, gradient = int(model.oldest * random.random() * random.random()), state.scratch[2]
    before, gain = state.latent[brood], -log_density(model, state, state.latent, gradient)
    state.latent[brood] += random.standard_normal() / math.sqrt(state.scalars[EARLY_TAU])
    gain += log_density(model, state, state.latent, gradient)
    if not math.log(random.random()) < gain:
        state.latent[brood] = before


@inner
def _push(target: np.ndarray, matrix: np.ndarray, vector: np.ndarray, step: float) -> None:
    """Add step × matrix × vector to the target."""
    for i in range(len(target)):
        product = 0.0
        for j in range(len(vector)):
            product += matrix[i, j] * vector[j]
        target[i] += step * product
