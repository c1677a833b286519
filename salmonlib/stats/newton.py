"""Newton's method on thousands of small, separate problems at once.

scipy solves one problem a call, and the reconstruction's Newton needs exact derivatives.
"""

import itertools
from collections.abc import Callable

import numpy as np

__all__ = ["minimise_many"]

Objective = Callable[[np.ndarray, np.ndarray], np.ndarray]

_PROBE = 2e-4  # the finite-difference step, for parameters of order one
_LONGEST_STEP = 0.7
_FLAT = 1e-2  # a smaller curvature cannot be told from rounding error
_TOLERANCE = 1e-7
_NEARLY, _SHORT = 1e-3, 0.003  # so small a step squares the error, and needs no check
_MOST_STEPS = 200


def minimise_many(objective: Objective, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find a local minimum of each problem, from its row of ``start``.

    ``objective(points, problems)`` takes points shaped (probe, problem, parameter) and the
    numbers of the problems they belong to, and returns values shaped (probe, problem). It should
    be smooth, and scaled like a deviance. Returns the minima and whether each converged.

    >>> centres = np.array([[1.0, 2.0], [-1.0, 0.5]])
    >>> best, converged = minimise_many(
    ...     lambda points, problems: ((points - centres[problems]) ** 2).sum(axis=-1), 0 * centres
    ... )
    >>> best.round(3).tolist(), converged.tolist()
    ([[1.0, 2.0], [-1.0, 0.5]], [True, True])
    """
    count, size = start.shape
    best, step = start.astype(float), np.zeros(start.shape)
    lowest, promise = np.full((2, count), np.inf)
    probes, active = _probes(size), np.arange(count)
    for _ in range(_MOST_STEPS):
        values = objective(best[active] + step[active] + probes[:, None], active)
        better = np.isfinite(values).all(axis=0) & (values[0] < lowest[active])
        moved, overshot = active[better], active[~better]
        best[moved] += step[moved]
        lowest[moved] = values[0, better]
        step[moved], promise[moved] = _descend(*_derivatives(values[:, better], size))
        step[overshot] /= 3
        promise[overshot] /= 3
        last = moved[(promise[moved] < _NEARLY) & (np.abs(step[moved]).max(axis=1) < _SHORT)]
        best[last] += step[last]
        promise[last] = 0
        active = active[promise[active] > _TOLERANCE]
        if not active.size:
            break
    return best, promise <= _TOLERANCE


def _probes(size: int) -> np.ndarray:
    """The point itself, a step up and a step down each axis, and a step up each pair of axes."""
    axes = np.eye(size)
    pairs = [first + second for first, second in itertools.combinations(axes, 2)]
    return _PROBE * np.vstack([np.zeros(size), axes, -axes, *pairs])


def _derivatives(values: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    up, down, pairs = np.split((values[1:] - values[0]).T, [size, 2 * size], axis=1)
    hessian = (up + down)[:, :, None] * np.eye(size)
    i, j = np.triu_indices(size, 1)
    hessian[:, i, j] = hessian[:, j, i] = pairs - up[:, i] - up[:, j]
    return (up - down) / (2 * _PROBE), hessian / _PROBE**2


def _descend(gradient: np.ndarray, hessian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a downhill step and the fall that it promises, even at a saddle."""
    curvature, directions = np.linalg.eigh(hessian)
    slope = np.einsum("mij,mi->mj", directions, gradient)
    length = np.abs(slope) / np.maximum(np.abs(curvature), _FLAT)
    length = np.where(curvature < -_FLAT, np.maximum(length, 0.05), length)
    length = np.minimum(length, _LONGEST_STEP)
    promise = (np.abs(slope) * length - curvature * length**2 / 2).sum(axis=1)
    return np.einsum("mij,mj->mi", directions, -np.copysign(length, slope)), promise
