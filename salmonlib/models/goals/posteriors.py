"""Fit each model, and put its posterior in the one form that the goals need."""

from collections import ChainMap
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from salmonlib.core.tables import ReturnTable
from salmonlib.models import recruitment

__all__ = ["MODELS", "REGRESSIONS", "Posterior", "fit_posterior"]

REGRESSIONS = recruitment.MODELS
_STATE_SPACE_NAMES = {
    "lnalpha": "log_alpha",
    "beta": "beta",
    "sigma_R": "sigma",
    "effect[rho]": "phi",
}


@dataclass(frozen=True, eq=False)
class Posterior:
    """``draws`` of log_alpha, beta, sigma and phi, and one row of their ``best`` values.

    ``density_dependence`` is the probability that beta is above zero. ``problems`` are sentences.
    """

    draws: pd.DataFrame
    best: pd.DataFrame
    density_dependence: float
    productivity: pd.Series | float
    problems: tuple[str, ...] = ()


def fit_posterior(
    model: str, table: ReturnTable, broods: pd.DataFrame, seed: int, maturity: str
) -> Posterior:
    """Fit a regression to the complete ``broods``, or the state-space model to the ``table``."""
    if model not in REGRESSIONS:
        return MODELS[model].fit(table, seed, maturity)
    fit = REGRESSIONS[model].fit(broods["spawners"], broods["recruits"])
    best = pd.DataFrame([{**fit.coefficients, "sigma": fit.sigma, "phi": fit.phi}])
    return Posterior(fit.draws(seed=seed), best, fit.density_dependence, fit.productivity)


def _state_space(table: ReturnTable, seed: int, maturity: str) -> Posterior:
    from salmonlib.models.state_space import StockObservations, fit_state_space

    observed = StockObservations.from_returns(table)
    fit = fit_state_space(observed, maturity=maturity, draws=500, seed=seed, warn=False)
    draws = fit.draws[list(_STATE_SPACE_NAMES)].rename(columns=_STATE_SPACE_NAMES)
    best = draws.median()
    problems = tuple(text.removeprefix(f"{table.stock}: ") for text in fit.problems)
    if not fit.converged:
        problems = (
            f"The chains have not converged; state-space --maturity {maturity} can run them "
            "longer.",
        )
    evidence = _share_above_zero(draws["beta"])
    return Posterior(draws, best.to_frame().T, evidence, best["log_alpha"], problems)


MODELS = ChainMap(
    {"state_space": recruitment.Model("State-space", "ricker", _state_space)}, REGRESSIONS
)
"""Every model that gives goals, by name: the regressions, and then the state-space model."""


def _share_above_zero(draws: pd.Series) -> float:
    """Undo a prior that forbids negative values, which would make any beta look certain.

    The draws are taken as a normal cut off at zero. The ratio of their mean to their standard
    deviation then fixes z, the uncut normal's, and so its share above zero.
    """
    z = np.linspace(-5, 8, 1301)
    hazard = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / ndtr(z)
    ratios = (z + hazard) / np.sqrt(1 - hazard * (z + hazard))
    return float(ndtr(np.interp(draws.mean() / draws.std(), ratios, z)))
