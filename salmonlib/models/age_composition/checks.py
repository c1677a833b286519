"""Tests of what a model of age composition assumes about its residuals."""

import numpy as np
import pandas as pd

from salmonlib.memo import remembered
from salmonlib.models.age_composition.result import CompositionFit
from salmonlib.stats.regression import fit_line, trend

__all__ = ["durbin_watson_p", "residual_checks"]


@remembered
def residual_checks(fit: CompositionFit) -> pd.DataFrame:
    """Test each age's Pearson residuals. A small p speaks against the model.

    ``durbin_watson`` is near 2 without autocorrelation, and ``autocorrelation_p`` is its
    two-sided test. ``normality_p`` is Shapiro and Wilk's. ``spread_p`` tests squared residuals
    against the fitted share, and ``trend_p`` residuals against the year.
    """
    from scipy.stats import shapiro

    rows = {}
    for age, residuals in fit.pearson_residuals.items():
        statistic = float(
            (np.diff(residuals) ** 2).sum() / ((residuals - residuals.mean()) ** 2).sum()
        )
        spread = fit_line(fit.fitted[age], residuals**2).p_value if fit.terms else np.nan
        rows[age] = {
            "durbin_watson": statistic,
            "autocorrelation_p": durbin_watson_p(statistic, fit.design.to_numpy()),
            "normality_p": shapiro(residuals).pvalue,
            "spread_p": spread,
            "trend_p": trend(residuals).p_value,
        }
    return pd.DataFrame(rows).T.rename_axis("age")


def durbin_watson_p(statistic: float, design: np.ndarray) -> float:
    """Return the two-sided p of a Durbin-Watson statistic, by inverting its transform (Imhof).

    It is exact for least squares on this design with normal errors, approximate for a logit.

    >>> round(durbin_watson_p(2.0, np.ones((30, 1))), 3)
    1.0
    """
    from scipy import integrate, linalg

    steps = np.diff(linalg.null_space((design / np.linalg.norm(design, axis=0)).T), axis=0)
    weights = np.linalg.eigvalsh(steps.T @ steps) - statistic

    def integrand(u: float) -> float:
        damping = np.exp(-np.log1p((weights * u) ** 2).sum() / 4)
        return np.sin(np.arctan(weights * u).sum() / 2) * damping / u

    above_half = integrate.quad(integrand, 0, np.inf, limit=200)[0] / np.pi
    return float(np.clip(1 - 2 * abs(above_half), 0, 1))
