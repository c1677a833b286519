"""The track record: how earlier forecasts would have fared."""

from collections.abc import Iterable, Mapping

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.annual.forecasts import ensemble_rows, method_name, range_name
from salmonlib.compat.annual.units import Unit
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import TooFewPointsError
from salmonlib.models.forecast import MEAN, TOTAL, Hindcast, score_forecasts

__all__ = ["record_plot", "scores_table"]

_NOTHING = Lacking("The record is too short to score a forecast against a run.")
_RIVAL_STYLES = [(figures.ORANGE, "s"), (figures.GREEN, "^"), ("#cc79a7", "D")]


def scores_table(
    past: Hindcast,
    unit: Unit,
    *,
    by: str = "method",
    years: Iterable[int] | None = None,
    heading: str = "Stock",
    total: str = "Total",
) -> Table | Lacking:
    """Score every ``method`` on the mean over stocks, or the ensemble on every ``stock``."""
    try:
        scores = score_forecasts(past, years=years)
    except TooFewPointsError:
        return _NOTHING
    if by == "method":
        rows = scores[scores["stock"] == MEAN].sort_values("mape")
        names, strong = rows["method"].map(method_name).rename("Method"), method_name("ensemble")
    else:
        rows = scores[(scores["method"] == "ensemble") & (scores["stock"] != MEAN)]
        rows = rows.iloc[:1] if len(rows) == 2 else rows
        names, strong = rows["stock"].replace(TOTAL, total).rename(heading), total
    columns = {
        "Years": rows["years"],
        "MAPE (%)": rows["mape"],
        "MASE": rows["mase"],
        "RMSE": rows["rmse"] / unit.size,
        "Bias (%)": rows["bias"],
        "In range (%)": rows["coverage"],
        "Interval score": rows["interval_score"] / unit.size,
    }
    formats = {"Years": 0, "MAPE (%)": 1, "MASE": 2, "Bias (%)": 0, "In range (%)": 0}
    frame = pd.DataFrame(columns).set_index(names)
    return Table(frame, formats, unit.digits, strong=(strong,), download=scores)


def record_plot(past: Hindcast, *, rivals: Mapping[str, pd.Series] | None = None) -> Plot | Lacking:
    """Draw the total run beside the ensemble's forecasts, and any ``rivals``' by year, in fish."""
    rows = ensemble_rows(past)
    rows = rows[rows["stock"] == TOTAL].dropna(subset="observed").set_index("year")
    if rows.empty:
        return _NOTHING
    unit = Unit.for_size(rows["high"].max())
    fish = rows[["forecast", "low", "high", "observed"]] / unit.size

    def draw() -> Figure:
        figure, panel = figures.single(y=f"Run ({unit.name})")
        panel.bar(fish.index, fish["observed"], color="#d9dfe3", width=0.82, label="Run")
        limits = (fish["forecast"] - fish["low"]).abs(), (fish["high"] - fish["forecast"]).abs()
        label = f"Our replayed forecast and {range_name(past.level)}"
        panel.errorbar(
            fish.index, fish["forecast"], limits, fmt="o", color=figures.BLUE, lw=1, label=label
        )
        for i, (name, forecasts) in enumerate((rivals or {}).items()):
            colour, marker = _RIVAL_STYLES[i % len(_RIVAL_STYLES)]
            theirs = forecasts.reindex(fish.index).dropna() / unit.size
            if len(theirs):
                beside = theirs.index + 0.24 * (-1) ** i
                panel.plot(beside, theirs, marker, color=colour, ms=3.2, label=name)
        figures.year_axis(panel, ticks=8)
        figures.legend(figure)
        return figure

    inside = fish["observed"].between(fish["low"], fish["high"]).sum()
    alt = (
        f"Total runs of {fmt.years(fish.index)} as bars, each with its forecast. The forecast "
        f"range holds the run in {inside} of {len(fish)} years."
    )
    return Plot(draw, alt)
