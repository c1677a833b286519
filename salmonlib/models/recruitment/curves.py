"""The two curves, written as log recruits per spawner."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["Curve", "crowding", "expected_recruits"]

Curve = Literal["ricker", "beverton_holt"]


def crowding(curve: Curve, beta: ArrayLike, spawners: ArrayLike) -> np.ndarray:
    """Return what density takes from ln(R/S): βS (Ricker), or ln(1 + βS) (Beverton-Holt)."""
    density = np.multiply(beta, spawners)
    return density if curve == "ricker" else np.log1p(density)


def expected_recruits(
    curve: Curve, log_alpha: ArrayLike, beta: ArrayLike, spawners: ArrayLike
) -> np.ndarray:
    """Return αS·exp(−βS), or αS/(1 + βS), in fish. β is per fish; the arguments broadcast.

    >>> expected_recruits("beverton_holt", np.log(4), 0.001, [1000, 3000]).round().tolist()
    [2000.0, 3000.0]
    """
    return np.multiply(spawners, np.exp(np.subtract(log_alpha, crowding(curve, beta, spawners))))
