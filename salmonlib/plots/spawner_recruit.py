"""Fitted spawner-recruit curves, and their residuals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display.figures import fish_unit
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError
from salmonlib.models.recruitment import RecruitmentFit, expected_recruits
from salmonlib.plots.charts import chart
from salmonlib.plots.layers import bars, lines, points, rule

__all__ = ["recruitment", "residuals"]

Fits = RecruitmentFit | Mapping[str, RecruitmentFit]


def recruitment(fits: Fits, *, named: bool = False) -> Plot:
    """Recruits against spawners, with the fitted median curve. A dict of fits gives panels.

    Covariates are held at their means, and a drifting productivity at its latest value.
    ``named`` writes the brood year beside each point.

    >>> import salmonlib as sl
    >>> brood = sl.example_returns()["Wood"].to_brood()
    >>> recruitment(sl.fit_ricker(brood.escapement, brood.recruits)).alt
    'Recruits against spawners, with the fitted curve: Ricker.'
    """
    each = _by_title(fits)
    size, unit = fish_unit(max(fit.recruits.max() for fit in each.values()))
    broods = {
        title: pd.DataFrame({"spawners": fit.spawners, "recruits": fit.recruits}) / size
        for title, fit in each.items()
    }
    curves = {title: _curve(fit, size) for title, fit in each.items()}
    return chart(
        points(broods, "spawners", "recruits", label="Broods", colour="black", named=named),
        lines(curves, label="Median recruits", colour="blue"),
        rule(slope=1, label="Replacement", colour="grey"),
        x=f"Spawners ({unit})",
        y=f"Recruits ({unit})",
        alt=f"Recruits against spawners, with the fitted curve: {fmt.join(each)}.",
        xlim=(0, None),
        ylim=(0, None),
    )


def residuals(fits: Fits) -> Plot:
    """Each brood's error in ln(R/S). Long spells above or below zero point to autocorrelation."""
    each = _by_title(fits)
    return chart(
        bars({title: fit.residuals for title, fit in each.items()}, colour="blue"),
        rule(y=0),
        x="Brood year",
        y="Residual in ln(R/S)",
        alt=f"Residuals of log recruits per spawner by brood year: {fmt.join(each)}.",
        share="y",
    )


def _by_title(fits: Fits) -> Mapping[str, RecruitmentFit]:
    each = {fits.title: fits} if isinstance(fits, RecruitmentFit) else fits
    if not (isinstance(each, Mapping) and {type(f) for f in each.values()} == {RecruitmentFit}):
        raise InputError("Give a fit, as from fit_ricker, or a dict of fits by their titles.")
    return each


def _curve(fit: RecruitmentFit, size: float) -> pd.Series:
    """The curve in units of ``size`` fish."""
    beta = fit.coefficients.get("beta", 0.0)
    bare = expected_recruits(fit.curve, fit.productivity, beta, fit.spawners)
    effects = (np.log(fit.recruits / bare) - fit.residuals).mean()
    spawners = np.linspace(0, 1.05 * fit.spawners.max(), 80)
    recruits = expected_recruits(fit.curve, fit.log_alpha + effects, beta, spawners)
    return pd.Series(recruits / size, spawners / size)
