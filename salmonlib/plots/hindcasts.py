"""The figure of how earlier forecasts would have fared."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.units import Unit, range_name
from salmonlib.errors import InputError
from salmonlib.models.forecast.results import TOTAL, Hindcast

__all__ = ["hindcast"]

_RIVAL_STYLES = [(figures.ORANGE, "s"), (figures.GREEN, "^"), ("#cc79a7", "D")]


def hindcast(past: Hindcast, *, rivals: Mapping[str, pd.Series] | None = None) -> Plot | Lacking:
    """The total run beside the ensemble's forecasts, and any ``rivals``' by year, in fish."""
    if not isinstance(past, Hindcast):
        raise InputError(f"Expected a Hindcast, not a {type(past).__name__}.")
    rows = past.totals[past.totals["stock"] == TOTAL].dropna(subset="observed")
    if rows.empty:
        return Lacking("The record is too short to score a forecast against a run.")
    fish = rows.set_index("year").drop(columns="stock")
    inside = fish["observed"].between(fish["low"], fish["high"]).sum()
    alt = (
        f"Total runs of {fmt.years(fish.index)} as bars, each with its forecast. The forecast "
        f"range holds the run in {inside} of {len(fish)} years."
    )
    return Plot(partial(_draw, fish, past.level, dict(rivals or {})), alt, name="hindcast")


def _draw(counts: pd.DataFrame, level: float, rivals: Mapping[str, pd.Series]) -> Figure:
    unit = Unit.for_size(counts["high"].max())
    fish = counts / unit.size
    figure, panel = figures.single(y=f"Run ({unit.name})")
    panel.bar(fish.index, fish["observed"], color="#d9dfe3", width=0.82, label="Run")
    limits = (fish["forecast"] - fish["low"]).abs(), (fish["high"] - fish["forecast"]).abs()
    label = f"Our replayed forecast and {range_name(level)}"
    panel.errorbar(
        fish.index, fish["forecast"], limits, fmt="o", color=figures.BLUE, lw=1, label=label
    )
    for i, (name, forecasts) in enumerate(rivals.items()):
        colour, marker = _RIVAL_STYLES[i % len(_RIVAL_STYLES)]
        theirs = forecasts.reindex(fish.index).dropna() / unit.size
        if len(theirs):
            beside = theirs.index + 0.24 * (-1) ** i
            panel.plot(beside, theirs, marker, color=colour, ms=3.2, label=name)
    figures.year_axis(panel, ticks=8)
    figures.legend(figure)
    return figure
