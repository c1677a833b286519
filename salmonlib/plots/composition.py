"""A fitted model of age composition, a panel for each age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display.plot import Plot
from salmonlib.models.age_composition import CompositionFit
from salmonlib.plots.charts import chart
from salmonlib.plots.layers import lines, points, rule

__all__ = ["agreement", "response"]


def agreement(fit: CompositionFit) -> Plot:
    """Draw each year's estimated share against the observed one."""
    pairs = {age: 100 * fit.fitted[age].set_axis(100 * fit.observed[age]) for age in fit.fitted}
    return chart(
        rule(slope=1),
        points(_panels(pairs)),
        x="Observed share (%)",
        y="Estimated share (%)",
        columns=4,
        height=1.45,
        share="xy",
        xlim=(-3, 100),
        ylim=(-3, 100),
    )


def response(fit: CompositionFit, predictor: str, x: str, scale: float) -> Plot:
    """Draw the observed and estimated shares against one predictor."""
    values = fit.design[predictor]
    curve = fit.along(predictor, np.linspace(values.min(), values.max()))

    def percent(shares: pd.DataFrame, at: pd.Index | pd.Series) -> dict[str, pd.Series]:
        return dict((100 * shares).set_axis(scale * at).sort_index().items())

    others = [term for term in fit.terms if term != predictor and ":" not in term]
    held = f"{fmt.join(others)} at {'their means' if len(others) > 1 else 'its mean'}"
    yearly = _panels(percent(fit.fitted, values))
    return chart(
        lines(yearly, label="Each year's estimate", colour="grey", dashed=True),
        points(_panels(percent(fit.observed, values))),
        lines(_panels(percent(curve, curve.index)), label=held if others else "", colour="black"),
        x=x,
        y="Share (%)",
        share="xy",
    )


def _panels(by_age: Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    return {"Other" if age == "other" else f"Age {age}": each for age, each in by_age.items()}
