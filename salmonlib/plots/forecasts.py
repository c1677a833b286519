"""Figures of a forecast."""

from collections.abc import Sequence
from functools import partial
from textwrap import shorten
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.units import Unit, range_name
from salmonlib.errors import InputError
from salmonlib.models.forecast.results import TOTAL, Forecast, Hindcast

__all__ = ["fans", "forecast", "stock_panels"]

_YEARS_OF_FANS = 15
_NARROWEST = 12  # years across the figure, so that a short record's bars stay bars


def forecast(result: Forecast, *, total: str = "", groups: str = "Groups") -> Plot:
    """The total run by year with its recent mean, ending with the forecast and its range.

    ``total`` is the title. Any groups of stocks get a panel beside it, headed by ``groups``.

    >>> import salmonlib as sl
    >>> fish = pd.DataFrame({"1.2": 600, "1.3": 400}, index=range(2001, 2011))
    >>> forecast(sl.forecast(sl.ReturnTable("Creek", fish))).alt
    'The runs of 2001–2010 as bars, followed by the 2011 forecast of 1,000 fish and its range.'
    """
    runs = _checked(result).recent(None)[TOTAL].dropna()
    title = total or (result.subject if result.subject in result.stocks else "Total")
    alt = f"the {result.year} forecast of {fmt.fish(result.totals['forecast'][TOTAL])} fish"
    past = f"The runs of {fmt.years(runs.index)} as bars, followed by" if len(runs) else "A bar of"
    draw = partial(_draw, result, runs, title, groups)
    return Plot(draw, f"{past} {alt} and its range.", name="forecast")


def fans(result: Forecast, past: Hindcast | None = None) -> Plot:
    """Each stock's recent runs and its forecast, over the ranges forecast for them in ``past``."""
    runs = _checked(result).recent(_YEARS_OF_FANS)
    ranges = past.totals[past.totals["year"].isin(runs.index)] if past else None
    alt = (
        f"Recent runs of {fmt.join(result.stocks)}, "
        + "each against the ranges forecast for it, " * bool(past)
        + f"with a fan that opens onto the {result.year} forecast."
    )
    return Plot(partial(_draw_fans, result, runs, ranges), alt, name="fans")


def stock_panels(stocks: Sequence[str], **options: Any) -> tuple[Figure, list[Axes]]:
    """Start a panel for each stock: large for a few, and three across for many."""
    columns, height = (3, 1.3) if len(stocks) > 4 else (2, 1.8 if len(stocks) > 2 else 2.6)
    return figures.panels(stocks, columns=columns, height=height, **options)


def _checked(result: Forecast) -> Forecast:
    if not isinstance(result, Forecast):
        raise InputError(f"Expected a Forecast, not a {type(result).__name__}.")
    return result


def _draw(now: Forecast, runs: pd.Series, title: str, groups: str) -> Figure:
    unit, fish = Unit.for_size(max([now.totals["high"][TOTAL], *runs])), _groups(now)
    titles = [title] + [f"{groups} in {now.year}"] * (not fish.empty)
    figure, axes = figures.panels(titles, height=2.2)
    _draw_runs(axes[0], now, runs / unit.size, unit)
    if not fish.empty:
        axes[0].get_gridspec().set_width_ratios([2.7, 1])  # type: ignore[union-attr]
        _draw_groups(axes[1], fish / unit.size, unit)
    figures.legend(figure)
    return figure


def _groups(now: Forecast) -> pd.DataFrame:
    fish = now.groups[now.groups["age"] == TOTAL].set_index("group")[["forecast", "low", "high"]]
    recent = now.runs.reindex(now.recent().index).drop(columns=list(now.left_out), errors="ignore")
    means = {
        name: recent.filter(stocks).sum(axis=1, skipna=False).mean()
        for name, stocks in now.grouping.items()
    }
    fish["recent_mean"] = pd.Series(means, dtype=float).reindex(fish.index)
    return fish.loc[[name for name in means if name in fish.index]]


def _draw_runs(panel: Axes, now: Forecast, runs: pd.Series, unit: Unit) -> None:
    panel.bar(runs.index, runs, color="#8fb9d6", width=0.8, label="Run")
    if len(recent := runs.reindex(now.recent().index).dropna()) > 1:
        ends, label = recent.index[[0, -1]] + [-0.4, 0.4], f"Mean {fmt.years(recent.index)}"
        panel.plot(ends, [recent.mean()] * 2, color=figures.INK, lw=1.2, label=label)
    coming = now.totals.loc[TOTAL] / unit.size
    panel.bar(now.year, coming["forecast"], color=figures.RED, alpha=0.3, width=0.8)
    _draw_fan(panel, runs.iloc[:0], now, TOTAL, unit)
    first = min([*runs.index, now.year - _NARROWEST])
    width = now.year - first
    _write_limits(panel, now.year + 0.45 + width / 80, coming, unit)
    panel.set(xlim=(first - 1, now.year + 0.5 + width / 9), ylabel=unit.name.capitalize())
    step = 10 if width > 30 else 5 if width > 15 else 2
    panel.set_xticks([year for year in range(first, now.year + 1) if year % step == 0])
    panel.yaxis.set_major_formatter("{x:,g}")


def _write_limits(panel: Axes, year: float, coming: pd.Series, unit: Unit) -> None:
    """Write the forecast, with its limits a line apart from it however narrow the range."""
    middle, line = coming["forecast"], 0.075 * panel.get_ylim()[1]
    places = {
        "low": min(coming["low"], middle - line),
        "forecast": middle,
        "high": max(coming["high"], middle + line),
    }
    for name, place in places.items():
        weight = "bold" if name == "forecast" else "normal"
        style = {"color": figures.RED, "va": "center", "fontweight": weight}
        panel.text(year, place, _figure(coming[name], unit), style)


def _figure(value: float, unit: Unit) -> str:
    return fmt.number(value, int(unit.size > 1 and value < 100))


def _draw_groups(panel: Axes, fish: pd.DataFrame, unit: Unit) -> None:
    """Each name and figure stands over its bar, so that a long name takes no width."""
    rows = range(len(fish))
    panel.barh(rows, fish["forecast"], height=0.32, color=figures.RED, alpha=0.3)
    panel.hlines(rows, fish["low"], fish["high"], color=figures.RED, lw=1.4)
    panel.plot(fish["forecast"], rows, "o", color=figures.RED, ms=4.5, mec="white", mew=0.6)
    panel.plot(fish["recent_mean"], rows, "|", color=figures.INK, ms=9, mew=1.2)
    for row, (name, run) in enumerate(fish["forecast"].items()):
        label = f" {shorten(str(name), 22, placeholder='…')} {_figure(run, unit)}"
        panel.text(0, row - 0.22, label, va="bottom", fontsize=8)
    panel.set(ylim=(len(fish) - 0.6, -0.75), yticks=[], xlabel=unit.name.capitalize())
    panel.grid(False)


def _draw_fans(now: Forecast, runs: pd.DataFrame, ranges: pd.DataFrame | None) -> Figure:
    unit = Unit.for_size(now.totals["high"].drop(TOTAL).max())
    figure, axes = stock_panels(now.stocks, y=f"Run ({unit.name})", sharex=True)
    for panel, stock in zip(axes, now.stocks, strict=True):
        if ranges is not None:
            earlier = ranges[ranges["stock"] == stock].set_index("year")
            limits = earlier["low"] / unit.size, earlier["high"] / unit.size
            label = f"Earlier {range_name(now.level)}s"
            panel.fill_between(earlier.index, *limits, color="#d5e6f1", lw=0, label=label)
        run = runs[stock] / unit.size
        panel.plot(run, "o-", color=figures.INK, lw=0.9, ms=2.2, label="Run")
        _draw_fan(panel, run.dropna(), now, stock, unit)
        panel.set_ylim(bottom=0)
        panel.yaxis.set_major_formatter("{x:,g}")
        figures.year_axis(panel, ticks=4)
    figures.legend(figure)
    return figure


def _draw_fan(panel: Axes, run: pd.Series, now: Forecast, stock: str, unit: Unit) -> None:
    """Open a fan from the last run, already in ``unit``, to the forecast's limits."""
    middle, low, high = now.totals.loc[stock] / unit.size
    if len(run):
        years, last = [run.index[-1], now.year], run.iloc[-1]
        panel.fill_between(years, [last, low], [last, high], color=figures.RED, alpha=0.25, lw=0)
    label = f"{now.year} forecast and {range_name(now.level)}"
    panel.vlines(now.year, low, high, color=figures.RED, lw=1.4)
    panel.plot(now.year, middle, "o", color=figures.RED, ms=4.5, mec="white", mew=0.6, label=label)
