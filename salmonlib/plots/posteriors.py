"""What a state-space model makes of a stock's record."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import status_of
from salmonlib.display.plot import Plot
from salmonlib.models.recruitment import expected_recruits
from salmonlib.models.state_space import StateSpaceFit
from salmonlib.models.state_space.result import by_stock, cautions

__all__ = ["state_space", "titled"]

_LIMITS = [0.025, 0.5, 0.975]
_KEY = (
    "Lines are posterior medians; bands and crosses are 95% credible intervals. Runs are in "
    "colour and spawners in grey, with dots as observed. Productivity is recruits per spawner "
    "with crowding taken out. On the dashed line a brood just replaces itself."
)


def state_space(fits: StateSpaceFit | Mapping[str, StateSpaceFit]) -> Plot:
    """The runs and spawners, productivity and Ricker curve of a state-space fit, or of several."""
    stocks = by_stock(fits)
    alt = (
        f"For the {fmt.join(stocks)}: runs and spawners by year as observed and as estimated, "
        "productivity by brood year, and recruits against spawners with the Ricker curve."
    )
    note, status = cautions(stocks.values(), after=_KEY), status_of(stocks)
    return Plot(partial(_draw, stocks), alt, note=note, status=status, name="state-space fit")


def titled(name: str, fit: StateSpaceFit) -> str:
    """Title a panel. A figure may be copied without its note, so the title carries the warning."""
    return name if fit.converged else f"{name} (not converged)"


def _draw(fits: Mapping[str, StateSpaceFit]) -> Figure:
    columns, height = (3, 2.2) if len(fits) == 1 else (len(fits), 1.95)
    views = ("run and spawners" if columns == 2 else "run", "productivity", "recruitment")
    titles = [f"{titled(stock, fit)}: {view}" for view in views for stock, fit in fits.items()]
    figure, axes = figures.panels(titles, columns=columns, height=height)
    for column, (stock, fit) in enumerate(fits.items()):
        panels = axes[column :: len(fits)]
        for panel, view in zip(panels, (_draw_runs, _draw_history, _draw_curve), strict=True):
            view(panel, fit, figures.river_colour(stock))
            if fit.simulated:
                figures.mark_simulated(panel)
    return figure


def _band(panel: Axes, draws: pd.DataFrame, colour: str) -> None:
    low, median, high = draws.quantile(_LIMITS).to_numpy()
    panel.fill_between(draws.columns, low, high, color=colour, alpha=0.22, linewidth=0)
    panel.plot(draws.columns, median, color=colour)


def _draw_runs(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    observed = fit.observations
    run = observed.escapement + observed.harvest
    unit, name = figures.fish_unit(run.max())
    series = ((fit.escapement, observed.escapement, "#6b7780"), (fit.run, run, colour))
    for draws, counts, shade in series:
        _band(panel, draws / unit, shade)
        panel.plot(counts / unit, "o", color=shade, markersize=2.2)
    panel.set(xlabel="Return year", ylabel=name.capitalize(), ylim=(0, None))
    figures.year_axis(panel, ticks=5)


def _draw_history(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    _band(panel, np.exp(fit.productivity), colour)
    panel.set(xlabel="Brood year", ylabel="Recruits per spawner")
    figures.log_axis(panel.yaxis)
    figures.year_axis(panel, ticks=5)


def _draw_curve(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    broods = fit.observations.brood_years
    spawners, recruits = (
        d[broods].quantile(_LIMITS).to_numpy() for d in (fit.escapement, fit.recruits)
    )
    unit, name = figures.fish_unit(recruits[1].max())
    grid = np.linspace(0, spawners.max(), 60)
    lnalpha, beta = (fit.draws[[parameter]].to_numpy() for parameter in ("lnalpha", "beta"))
    curves = expected_recruits("ricker", lnalpha, beta, grid)
    _band(panel, pd.DataFrame(curves / unit, columns=grid / unit), colour)
    (left, x, right), (low, y, high) = spawners / unit, recruits / unit
    panel.errorbar(
        x,
        y,
        (y - low, high - y),
        (x - left, right - x),
        "o",
        color=figures.INK,
        ecolor=figures.GREY,
        elinewidth=0.5,
        markersize=2.2,
    )
    panel.plot(grid / unit, grid / unit, "--", color=figures.INK, linewidth=0.7)
    short = name.removesuffix(" of fish")
    panel.set(xlabel=f"Spawners ({short})", ylabel=f"Recruits ({short})")
    panel.set(xlim=(0, grid[-1] / unit), ylim=(0, 1.1 * high.max()))
