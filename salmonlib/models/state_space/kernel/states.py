"""Moves of the latent states."""

import math

import numpy as np
from numpy.random import Generator

from salmonlib.models.state_space.kernel.compiling import inlined, inner
from salmonlib.models.state_space.kernel.density import log_density
from salmonlib.models.state_space.kernel.layout import EARLY_TAU, STEP, Model, State

__all__ = ["jump_early_brood", "move_states"]

_PATH_LENGTH = 1.8  # in posterior standard deviations; π/2 would give independent draws
_MOST_LEAPS = 48
_CAUTIOUS_SHARE = 0.1  # of the moves take short steps, to get out of the density's steep corners


@inlined
def move_states(model: Model, state: State, random: Generator) -> float:
    """Make one Hamiltonian move; return its chance of acceptance.

    It follows the velocity and not the momentum, so that a leap needs only one matrix product.
    """
    position, velocity = state.scratch[0], state.scratch[1]
    gradient, push = state.scratch[2], state.scratch[3]
    step = state.scalars[STEP] * (0.7 + 0.6 * random.random())
    leaps = int(_PATH_LENGTH / step + 1) if step * _MOST_LEAPS > _PATH_LENGTH else _MOST_LEAPS
    if random.random() < _CAUTIOUS_SHARE:
        step /= 3
    for i in range(len(position)):
        position[i], push[i] = state.latent[i], random.standard_normal()
    _multiply(state.metric[1], push, velocity)
    gain = 0.0
    for leap in range(leaps + 1):
        density = log_density(model, state, position, gradient)
        gain += -density if leap == 0 else density if leap == leaps else 0.0
        _multiply(state.metric[0], gradient, push)
        kick, drift = step if 0 < leap < leaps else step / 2, step if leap < leaps else 0.0
        for i in range(len(position)):
            gain -= kick * gradient[i] * (velocity[i] + 0.5 * kick * push[i])  # kinetic energy
            velocity[i] += kick * push[i]
            position[i] += drift * velocity[i]
    chance = 0.0 if not gain < math.inf else 1.0 if gain > 0 else math.exp(gain)
    if random.random() < chance:
        for i in range(len(position)):
            state.latent[i] = position[i]
    else:
        log_density(model, state, state.latent, gradient)
    return chance


@inlined
def jump_early_brood(model: Model, state: State, random: Generator) -> None:
    """Propose a long jump for one brood from before the record, most often the first.

    Seen only at an age that is rare, such a brood has a tail as wide as its prior, which
    Hamiltonian moves explore slowly.
    """
    brood, gradient = int(model.oldest * random.random() * random.random()), state.scratch[2]
    before, gain = state.latent[brood], 0.0
    jump = random.standard_normal() / math.sqrt(state.scalars[EARLY_TAU])
    for taken in range(2):  # each call of the density in the source is slow to compile
        state.latent[brood] = before + taken * jump
        gain = log_density(model, state, state.latent, gradient) - gain
    if not math.log(random.random()) < gain:
        state.latent[brood] = before


@inner
def _multiply(matrix: np.ndarray, vector: np.ndarray, product: np.ndarray) -> None:
    """Multiply by a symmetric matrix, reading only its lower half, and that four rows at a time."""
    size = len(vector)
    for i in range(size):
        product[i] = 0.0
    for i in range(size % 4, size, 4):
        first = second = third = fourth = 0.0
        w, x, y, z = vector[i], vector[i + 1], vector[i + 2], vector[i + 3]
        for j in range(i):
            a, b, c, d = matrix[i, j], matrix[i + 1, j], matrix[i + 2, j], matrix[i + 3, j]
            first, second = first + a * vector[j], second + b * vector[j]
            third, fourth = third + c * vector[j], fourth + d * vector[j]
            product[j] += a * w + b * x + c * y + d * z
        product[i], product[i + 1], product[i + 2], product[i + 3] = first, second, third, fourth
        for j in range(i, i + 4):
            row = matrix[j]
            product[j] += row[i] * w + row[i + 1] * x + row[i + 2] * y + row[i + 3] * z
    for i in range(size % 4):
        for j in range(size % 4):
            product[i] += matrix[i, j] * vector[j]
