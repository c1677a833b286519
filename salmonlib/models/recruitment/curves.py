"""Each curve's shape, and its exact reference points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw, wrightomega

from salmonlib.errors import InputError

__all__ = ["CURVES", "Curve", "Shape", "crowding", "expected_recruits", "shape"]

Curve = str  # a key of CURVES


@dataclass(frozen=True)
class Shape:
    """A curve ln(R/S) = ln α − crowding(βS). ``points`` solves it for β = 1, given ln α."""

    crowding: Callable[[np.ndarray], np.ndarray]
    points: Callable[[np.ndarray], dict[str, np.ndarray]]


def _ricker(a: np.ndarray) -> dict[str, np.ndarray]:
    rate = 1 - wrightomega(1 - a)  # W(exp(x)), without overflow
    rebuilding = -lambertw(-rate * np.exp(-a)).real
    return {"Smsy": rate, "Umsy": rate, "Smax": np.ones_like(a), "Seq": a, "Sgen": rebuilding}


def _beverton_holt(a: np.ndarray) -> dict[str, np.ndarray]:
    best = np.expm1(a / 2)
    return {
        "Smsy": best,
        "Umsy": -np.expm1(-a / 2),
        "Smax": np.full_like(a, np.nan),
        "Seq": np.expm1(a),
        "Sgen": best / (np.exp(a) - best),
    }


CURVES = {
    "ricker": Shape(np.positive, _ricker),
    "beverton_holt": Shape(np.log1p, _beverton_holt),
}


def shape(curve: Curve) -> Shape:
    """Look up a curve. An unknown name is an error, never another curve."""
    if curve not in CURVES:
        raise InputError(f"Unknown curve {curve!r}. Choose {' or '.join(CURVES)}.")
    return CURVES[curve]


def crowding(curve: Curve, beta: ArrayLike, spawners: ArrayLike) -> np.ndarray:
    """Return what density takes from ln(R/S): βS (Ricker), or ln(1 + βS) (Beverton-Holt)."""
    return shape(curve).crowding(np.multiply(beta, spawners))


def expected_recruits(
    curve: Curve, log_alpha: ArrayLike, beta: ArrayLike, spawners: ArrayLike
) -> np.ndarray:
    """Return αS·exp(−βS), or αS/(1 + βS), in fish. β is per fish; the arguments broadcast.

    >>> expected_recruits("beverton_holt", np.log(4), 0.001, [1000, 3000]).round().tolist()
    [2000.0, 3000.0]
    """
    return np.multiply(spawners, np.exp(np.subtract(log_alpha, crowding(curve, beta, spawners))))
