"""Fitted spawner-recruit curves."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.recruitment import RecruitmentFit

__all__ = ["recruitment"]

_NAMES = {"log_alpha": "ln α", "beta": "β, per fish", "sigma": "σ", "phi": "φ"}


def recruitment(fit: RecruitmentFit, *, level: float = 0.9) -> Table:
    """A fitted curve's parameters, with limits that cover ``level`` of their posterior.

    α is median recruits per spawner at low density, β the strength of crowding, σ the scatter of
    ln(R/S) and φ its autocorrelation.

    >>> import salmonlib as sl
    >>> brood = sl.example_returns()["Wood"].to_brood()
    >>> [row[0] for row in recruitment(sl.fit_ricker(brood.escapement, brood.recruits)).cells()]
    ['α', 'ln α', 'β, per fish', 'σ']
    """
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1 (0.9 for 90%), not {level}.")
    estimates: Mapping[str, float] = {**fit.coefficients, "sigma": fit.sigma, "phi": fit.phi}
    limits = fit.draws().quantile([(1 - level) / 2, (1 + level) / 2]).to_numpy()
    span = f"{fmt.percent(level)} range"
    columns = pd.MultiIndex.from_tuples([("Estimate", ""), (span, "Low"), (span, "High")])
    values = pd.DataFrame(np.vstack([[*estimates.values()], limits]).T, [*estimates], columns)
    values = pd.concat([np.exp(values.iloc[:1]).set_axis(["α"]), values])
    shown = values if fit.phi else values.drop("phi")
    note = (
        f"{fit.title}, {fmt.count(len(fit.spawners), 'brood')} of {fmt.years(fit.spawners.index)}. "
        f"R² is {fmt.percent(fit.r_squared)} and AICc {fmt.number(fit.aicc, 1)}."
    )
    frame = shown.rename(index=_NAMES).rename_axis("Parameter")
    return Table(frame, default=fmt.significant, note=note, name="spawner-recruit fit")
