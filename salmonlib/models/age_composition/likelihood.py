"""The multinomial likelihood of grouped, possibly fractional, counts.

statsmodels' ``MNLogit`` takes one row a fish and no weights. The likelihood is concave, so Newton's
method finds its one maximum.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import special

from salmonlib.errors import DegenerateFitError, TooFewPointsError

__all__ = ["Optimum", "log_shares", "maximise"]

_MOST_STEPS = 30  # a coefficient without a bound gains about one a step, and stalls near 37
_LONGEST = 5.0  # in logits for each standard deviation of a predictor
_SETTLED = 1e-5  # the error left after a step is about the step squared


class Optimum(NamedTuple):
    """Coefficients and their errors (a row a logit), fitted shares, and the log-likelihood."""

    coefficients: np.ndarray
    standard_errors: np.ndarray
    shares: np.ndarray
    log_likelihood: float


def log_shares(design: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """Return the log of each age's expected share, a row for each row of the design."""
    logits = np.zeros((len(design), len(coefficients) + 1))
    logits[:, :-1] = design @ coefficients.T
    logits -= logits.max(axis=1, keepdims=True)
    return logits - np.log(np.exp(logits).sum(axis=1, keepdims=True))


def maximise(
    counts: np.ndarray,
    design: np.ndarray,
    *,
    ages: Sequence[str],
    terms: Sequence[str],
    near: Optimum | None = None,
) -> Optimum:
    """Fit the logits of all columns against the last. The design's first column is all ones.

    ``near`` is a fit to similar data, to start from.
    """
    _check(counts, design, ages, terms)
    scaling = _standardiser(design)
    model = _Multinomial(counts, design @ scaling)
    if np.linalg.svd(model.design, compute_uv=False)[-1] < 1e-6:
        raise DegenerateFitError("One predictor follows from the others. Leave it out.")
    logits, totals = counts.shape[1] - 1, counts.sum(axis=1)
    back = np.kron(np.eye(logits), scaling)
    start = np.linalg.solve(back, near.coefficients.ravel()) if near else np.zeros(len(back))
    best, covariance = _climb(model, start)
    orderings = special.gammaln(totals + 1).sum() - special.gammaln(counts + 1).sum()
    return Optimum(
        (back @ best).reshape(logits, -1),
        np.sqrt(np.diag(back @ covariance @ back.T)).reshape(logits, -1),
        np.exp(model.log_shares(best)),
        float(model.log_likelihood(best) + orderings),
    )


def _check(
    counts: np.ndarray, design: np.ndarray, ages: Sequence[str], terms: Sequence[str]
) -> None:
    years, needed = len(design), design.shape[1] + 2
    if years < needed:
        raise TooFewPointsError(
            f"The model needs {needed} years with every age and predictor known; there are {years}."
        )
    for age in np.flatnonzero(counts.sum(axis=0) == 0).tolist():
        raise DegenerateFitError(f"Age {ages[age]} has no fish in any year. Drop it or pool it.")
    for term in np.flatnonzero(np.ptp(design[:, 1:], axis=0) == 0).tolist():
        raise DegenerateFitError(f"Predictor {terms[term]} is the same every year. Leave it out.")


def _standardiser(design: np.ndarray) -> np.ndarray:
    """Return the matrix that centres and scales the predictors: fish sit beside proportions."""
    mean, spread = design[:, 1:].mean(axis=0), design[:, 1:].std(axis=0)
    scaling = np.diag([1.0, *(1 / spread)])
    scaling[0, 1:] = -mean / spread
    return scaling


def _climb(model: "_Multinomial", point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Take Newton steps, halving any that overshoots. Return the top and its covariance."""
    height = model.log_likelihood(point)
    with suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS):
            slope, information = model.derivatives(point)
            step = np.linalg.solve(information, slope)
            if np.abs(step).max() < _SETTLED:
                root = np.linalg.inv(np.linalg.cholesky(model.derivatives(point + step)[1]))
                return point + step, root.T @ root
            step /= max(1, np.abs(step).max() / _LONGEST)
            while (reached := model.log_likelihood(point + step)) < height * (1 + 1e-12):
                step /= 2
            point, height = point + step, reached
    raise DegenerateFitError(
        "The predictors separate the years that have an age from those that lack it, so a "
        "coefficient has no bound. Pool rare ages or use fewer predictors."
    )


class _Multinomial(NamedTuple):
    counts: np.ndarray
    design: np.ndarray

    def log_shares(self, point: np.ndarray) -> np.ndarray:
        return log_shares(self.design, point.reshape(-1, self.design.shape[1]))

    def log_likelihood(self, point: np.ndarray) -> float:
        return float((self.counts * self.log_shares(point)).sum())

    def derivatives(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the score and the information."""
        totals, p = self.counts.sum(axis=1, keepdims=True), np.exp(self.log_shares(point))[:, :-1]
        score = (self.counts[:, :-1] - totals * p).T @ self.design
        spread = (totals * p)[:, :, None] * (np.eye(p.shape[1]) - p[:, None, :])
        pairs = self.design[:, :, None] * self.design[:, None, :]
        information = np.tensordot(spread, pairs, (0, 0)).swapaxes(1, 2)
        return score.ravel(), information.reshape(point.size, point.size)
