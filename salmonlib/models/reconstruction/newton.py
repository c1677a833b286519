"""Newton's method with Levenberg-Marquardt damping."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import eigh, lapack

from salmonlib.models.reconstruction.season import Array

__all__ = ["Minimum", "minimise"]

TOLERANCE = 1e-8
ROUNDING = 1e-10  # noise in the function's value
MAX_STEPS = 400
LEAST_DAMPING = 1e-5
FINAL_DAMPING = 1e-3
KINK_DAMPING = 1.0
MOST_DAMPING = 1e12
SADDLE_STEPS = (0.1, 0.01, 0.001)


class Smooth(Protocol):
    """A function with a gradient and a Hessian wherever it is finite."""

    def value(self, unknowns: Array) -> float: ...

    def derivatives(self, unknowns: Array) -> tuple[Array, Array]: ...


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where a search ended."""

    unknowns: Array
    value: float
    steps: int
    converged: bool


def minimise(function: Smooth, start: Array, *, damping: float = 10.0) -> Minimum:
    """Search until neither a full step nor one off a saddle would gain ``TOLERANCE``.

    scipy's ``trust-exact`` does the same job, but at about twice the cost on these small,
    often singular Hessians.
    """
    unknowns, value = start, function.value(start)
    gradient, hessian = function.derivatives(unknowns)
    refused = False  # a step from this point has failed, so less damping will not help
    for steps in range(1, MAX_STEPS + 1):
        step, damping, downward = _damped_step(gradient, hessian, damping)
        expected = -float(step @ (gradient + hessian @ step / 2))
        undamped = downward is not None or damping <= (KINK_DAMPING if refused else FINAL_DAMPING)
        if expected < TOLERANCE and undamped:
            step, trial = _last_step(function, unknowns, step, downward)
            if trial > value - TOLERANCE:
                if trial < value + ROUNDING:
                    unknowns, value = unknowns + step, trial
                return Minimum(unknowns, value, steps, converged=True)
        else:
            trial = function.value(unknowns + step)
            damping = _adjusted(damping, (value - trial + ROUNDING) / (expected + ROUNDING))
        if not (refused := trial >= value + ROUNDING):
            unknowns, value = unknowns + step, trial
            gradient, hessian = function.derivatives(unknowns)
    return Minimum(unknowns, value, MAX_STEPS, converged=False)


def _damped_step(
    gradient: Array, hessian: Array, damping: float
) -> tuple[Array, float, Array | None]:
    """The step, the damping it needed, and the direction that curves down if one does."""
    identity = np.eye(len(gradient))
    _, step, failed = lapack.dposv(hessian + damping * identity, -gradient)
    if not failed:
        return step, damping, None
    (curvature,), direction = eigh(hessian, subset_by_index=(0, 0), check_finite=False)
    damping = max(2 * damping, -1.5 * curvature)
    step = np.linalg.solve(hessian + damping * identity, -gradient).astype(float)
    return step, damping, direction[:, 0]


def _adjusted(damping: float, quality: float) -> float:
    """``quality`` is the gain achieved over the gain expected."""
    if quality > 0.7:
        return max(0.15 * damping, LEAST_DAMPING)
    if quality > 0.25:
        return damping
    return min(damping * (2 if quality > 0 else 5), MOST_DAMPING)


def _last_step(
    function: Smooth, unknowns: Array, step: Array, downward: Array | None
) -> tuple[Array, float]:
    """On a saddle the gradient is nil, so also try stepping off it."""
    steps = [step]
    if downward is not None:
        steps += [sign * size * downward for size in SADDLE_STEPS for sign in (1, -1)]
    return min(((s, function.value(unknowns + s)) for s in steps), key=lambda pair: pair[1])
