"""Straight lines through their points."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.plots.charts import Colours, Layer, chart
from salmonlib.stats.regression import LineFit

__all__ = ["regressions"]


def regressions(
    fits: Mapping[str, LineFit],
    *,
    at: Mapping[str, float] | None = None,
    printed: pd.DataFrame | None = None,
    level: float = 0.8,
    line: bool = True,
    labels: tuple[str, str] = ("Observed", "Left out"),
    columns: int = 2,
    height: float | None = None,
) -> Plot:
    """A panel for each named ``fit_line``: its pairs, and its line within prediction limits.

    ``at`` and ``printed`` add forecasts and published lines, as in ``tables.regressions``.
    ``line=False`` leaves only the points. ``labels`` names the fitted pairs and the omitted ones.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].to_brood()
    >>> regressions({"Wood": sl.fit_line(wood.escapement, wood.recruits)}).alt
    'Wood: recruits against escapement.'
    """
    panels = {
        name: (
            fit,
            (at or {}).get(name),
            printed.loc[name] if printed is not None and name in printed.index else None,
        )
        for name, fit in fits.items()
    }
    alt = " ".join(f"{n}: {' against '.join(f.pairs.columns[::-1])}." for n, f in fits.items())
    draw = partial(_draw, level=level if line else None, labels=labels)
    return chart(Layer(panels, draw), alt=alt, columns=columns, height=height)


def _draw(
    panel: Axes, data: Any, _: Colours, *, level: float | None, labels: tuple[str, str]
) -> None:
    fit, at, printed = data
    xs, ys = pd.concat([fit.pairs, fit.omitted]).to_numpy().T
    if level is not None:
        ends = np.append(xs, [] if at is None else at)
        _line(panel, fit, printed, np.linspace(_start(ends), ends.max(), 40), level)
    colour = figures.BLUE if level is None else figures.INK
    panel.plot(*fit.pairs.to_numpy().T, "o", ms=4, color=colour, label=labels[0])
    if len(fit.omitted):
        hollow: dict[str, Any] = {"ms": 4.5, "color": figures.RED, "fillstyle": "none"}
        panel.plot(*fit.omitted.to_numpy().T, "o", label=labels[1], **hollow)
    if at is not None:
        panel.plot(at, fit.predict(at), "D", ms=5, color=figures.ORANGE, label="Forecast")
    panel.set(xlabel=fit.pairs.columns[0], ylabel=fit.pairs.columns[1])
    if _start(xs) == 0:
        panel.set_xlim(left=-0.03 * xs.max())
    if _start(ys) == 0:
        panel.set_ylim(bottom=-0.03 * ys.max())


def _line(panel: Axes, fit: LineFit, printed: Any, grid: np.ndarray, level: float) -> None:
    middle, low, high = np.array([fit.prediction_limits(x, level=level) for x in grid]).T
    label = f"{fmt.percent(level)} limits"
    panel.fill_between(grid, low, high, color=figures.RED, alpha=0.1, lw=0, label=label)
    if printed is not None:
        theirs = printed["Intercept"] + printed["Slope"] * grid
        panel.plot(grid, theirs, color=figures.BLUE, label="Printed line")
    style = "-" if printed is None else "--"
    panel.plot(grid, middle, style, color=figures.RED, label="Least squares")


def _start(values: np.ndarray) -> float:
    """Counts are drawn from zero; years, and values that may be negative, from their least."""
    return 0.0 if 0 <= values.min() < values.max() / 2 else float(values.min())
