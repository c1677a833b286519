"""The coming season's forecast, and the last season against its own."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.annual.units import Unit
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.forecast import LABELS, TOTAL, Forecast, Hindcast

__all__ = [
    "draw_fan",
    "ensemble_rows",
    "fan_charts",
    "forecast_table",
    "last_season_table",
    "main_ages",
    "method_name",
    "methods_table",
    "range_name",
    "stock_panels",
    "stock_rows",
]

_MOST_AGES = 5
_SMALLEST_SHARE = 0.015
_YEARS_DRAWN = 15


def method_name(method: str) -> str:
    """Return a forecast method's name for readers."""
    return LABELS.get(method, method)


def range_name(level: float) -> str:
    """Head the columns of an interval."""
    return f"{fmt.percent(level)} range"


def ensemble_rows(past: Hindcast) -> pd.DataFrame:
    """Return the ensemble's ``stock, year, forecast, low, high, observed`` for whole runs."""
    return past.ages[past.ages["age"] == TOTAL].drop(columns="age")


def stock_rows(frame: pd.DataFrame, heading: str, total: str) -> pd.DataFrame:
    """Name a frame's stocks and their total, which a lone stock does not need."""
    shown = frame.drop(TOTAL, errors="ignore") if len(frame) == 2 else frame
    return shown.rename(index={TOTAL: total}).rename_axis(heading)


def stock_panels(stocks: Sequence[str], **options: Any) -> tuple[Figure, list[Axes]]:
    """Start a panel for each stock: large for a few, and three across for many."""
    columns, height = (3, 1.3) if len(stocks) > 4 else (2, 1.8 if len(stocks) > 2 else 2.6)
    return figures.panels(stocks, columns=columns, height=height, **options)


def main_ages(now: Forecast) -> list[str]:
    """List the few ages that make up most of the forecast, in the tables' order."""
    fish = now.table[now.table["stock"] == TOTAL].set_index("age")["forecast"]
    by_age = fish.drop(TOTAL)
    largest = by_age[by_age >= _SMALLEST_SHARE * fish[TOTAL]].nlargest(_MOST_AGES).index
    return [age for age in by_age.index if age in largest]


def forecast_table(
    now: Forecast, unit: Unit, *, heading: str = "Stock", total: str = "Total"
) -> Table:
    """Lay out the forecast by stock and age. The download has every age, with its limits."""
    totals, ages = now.totals, main_ages(now)
    fish = now.table.pivot(index="stock", columns="age", values="forecast").reindex(totals.index)
    columns = {("Age", age): fish[age] for age in ages}
    if (other := fish.drop(columns=[*ages, TOTAL]).sum(axis=1)).any():
        columns["Age", "Other"] = other
    columns["Run", ""] = totals["forecast"]
    columns[range_name(now.level), "Low"] = totals["low"]
    columns[range_name(now.level), "High"] = totals["high"]
    frame = stock_rows(pd.DataFrame(columns) / unit.size, heading, total)
    return Table(frame, default=unit.digits, strong=(total,), download=now.table)


def methods_table(now: Forecast, unit: Unit, *, total: str = "Total") -> Table:
    """Lay out each method's forecast for each stock, with its mean weight in the ensemble."""
    rows = now.methods
    fish = rows.pivot(index="stock", columns="method", values="forecast")
    fish = fish.reindex(index=now.totals.index, columns=rows["method"].unique())
    frame = stock_rows(fish / unit.size, "", total).T
    weight = rows.groupby("method")["weight"].sum(min_count=1) / len(now.stocks)
    frame.insert(0, "Weight", weight, allow_duplicates=True)
    frame = frame.rename(index=method_name).rename_axis("Method")
    strong = (method_name("ensemble"),)
    return Table(frame, {"Weight": fmt.percent}, unit.digits, strong=strong, download=rows)


def last_season_table(
    past: Hindcast, year: int, unit: Unit, *, heading: str = "Stock", total: str = "Total"
) -> Table | Lacking:
    """Set the runs of ``year`` beside what the ensemble would have forecast for them."""
    rows = ensemble_rows(past)
    rows = rows[rows["year"] == year]
    if rows["observed"].isna().all():
        return Lacking(f"No run of {year} has both a forecast and a count.")
    fish = rows.set_index("stock")[["forecast", "low", "high", "observed"]]
    shown = fish / unit.size
    columns = {
        ("Forecast", ""): shown["forecast"],
        (range_name(past.level), "Low"): shown["low"],
        (range_name(past.level), "High"): shown["high"],
        ("Run", ""): shown["observed"],
        ("Run against forecast", ""): fish["observed"] / fish["forecast"].replace(0, None) - 1,
        ("Outcome", ""): fish.apply(_outcome, axis=1),
    }
    formats = {"Run against forecast": lambda share: fmt.percent(share, signed=True)}
    frame = stock_rows(pd.DataFrame(columns), heading, total)
    return Table(frame, formats, unit.digits, strong=(total,), download=rows)


def _outcome(row: pd.Series) -> str:
    if pd.isna(row["observed"]):
        return "not yet counted"
    if row["observed"] > row["high"]:
        return "above the range"
    return "below the range" if row["observed"] < row["low"] else "within the range"


def fan_charts(runs: Mapping[str, pd.Series], past: Hindcast, now: Forecast) -> Plot:
    """Draw each stock's recent ``runs``, the ranges forecast for them, and the coming season."""
    rows = ensemble_rows(past).query("year < @now.year")
    first = now.year - _YEARS_DRAWN
    unit = Unit.for_size(now.totals["high"].drop(TOTAL).max())

    def draw() -> Figure:
        figure, axes = stock_panels(now.stocks, y=f"Run ({unit.name})", sharex=True)
        for panel, stock in zip(axes, now.stocks, strict=True):
            earlier = rows[(rows["stock"] == stock) & (rows["year"] >= first)].set_index("year")
            limits = earlier["low"] / unit.size, earlier["high"] / unit.size
            label = f"Earlier {range_name(now.level)}s"
            panel.fill_between(earlier.index, *limits, color="#d5e6f1", lw=0, label=label)
            run = runs[stock].loc[first : now.year - 1] / unit.size
            panel.plot(run, "o-", color=figures.INK, lw=0.9, ms=2.2, label="Run")
            draw_fan(panel, run.dropna(), now, stock, unit)
            panel.set_ylim(bottom=0)
            panel.yaxis.set_major_formatter("{x:,g}")
            figures.year_axis(panel, ticks=4)
        figures.legend(figure)
        return figure

    alt = (
        f"Recent runs of {fmt.join(now.stocks)}, each against the ranges forecast for it, with a "
        f"fan that opens onto the {now.year} forecast."
    )
    return Plot(draw, alt)


def draw_fan(panel: Axes, run: pd.Series, now: Forecast, stock: str, unit: Unit) -> None:
    """Open a fan from the last run, already in ``unit``, to the forecast's limits."""
    forecast, low, high = now.totals.loc[stock] / unit.size
    if len(run):
        years, last = [run.index[-1], now.year], run.iloc[-1]
        panel.fill_between(years, [last, low], [last, high], color=figures.RED, alpha=0.25, lw=0)
    label = f"{now.year} forecast and {range_name(now.level)}"
    panel.vlines(now.year, low, high, color=figures.RED, lw=1.4)
    panel.plot(
        now.year, forecast, "o", color=figures.RED, ms=4.5, mec="white", mew=0.6, label=label
    )
