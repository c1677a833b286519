"""The multinomial likelihood of grouped, possibly fractional, counts.

statsmodels' ``MNLogit`` takes one row a fish and no weights, so this supplies the likelihood and
leaves the optimiser and the covariance to its ``LikelihoodModel``.
"""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special
from statsmodels.base.model import LikelihoodModel

from salmonlib.errors import DegenerateFitError, TooFewPointsError

__all__ = ["Optimum", "log_shares", "maximise"]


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
    model = _Multinomial(counts, design @ scaling, hasconst=True)
    if np.linalg.svd(model.exog, compute_uv=False)[-1] < 1e-6:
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
        float(model.loglike(best) + orderings),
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


def _climb(model: "_Multinomial", start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Take Newton steps; should they overshoot, take them again from nearer the top."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # failure is reported below, with its cause
        for approach in (False, True):
            try:
                near = model.fit(start, "bfgs", disp=False).params if approach else start
                # The error left after a step is about the step squared.
                result = model.fit(near, "newton", maxiter=30, tol=1e-4, disp=False)
            except np.linalg.LinAlgError:
                continue
            if result.mle_retvals["converged"] and result.normalized_cov_params is not None:
                return result.params, result.normalized_cov_params
    raise DegenerateFitError(
        "The predictors separate the years that have an age from those that lack it, so a "
        "coefficient has no bound. Pool rare ages or use fewer predictors."
    )


class _Multinomial(LikelihoodModel):
    def log_shares(self, params: np.ndarray) -> np.ndarray:
        return log_shares(self.exog, params.reshape(-1, self.exog.shape[1]))

    def loglike(self, params: np.ndarray) -> float:
        return float((self.endog * self.log_shares(params)).sum())

    def score(self, params: np.ndarray) -> np.ndarray:
        expected = self.endog.sum(axis=1, keepdims=True) * np.exp(self.log_shares(params))
        return ((self.endog - expected)[:, :-1].T @ self.exog).ravel()

    def hessian(self, params: np.ndarray) -> np.ndarray:
        p = np.exp(self.log_shares(params))[:, :-1, None]
        spread = p * (np.eye(p.shape[1]) - p.swapaxes(1, 2)) * self.endog.sum(axis=1)[:, None, None]
        pairs = self.exog[:, :, None] * self.exog[:, None, :]
        return -np.tensordot(spread, pairs, (0, 0)).swapaxes(1, 2).reshape(params.size, params.size)
