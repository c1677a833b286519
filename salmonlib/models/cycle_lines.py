"""Cycle-line forecasts: each age class is expected to repeat its line's mean run.

A line is every fourth (or fifth) year: one generation, its children, its grandchildren.
The method is that of Rogers (1977, Tables 3-8).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.ages import Age
from salmonlib.core.counts import counts
from salmonlib.describe import describe
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.stats.regression import Floats, Limits, t_limits

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = [
    "CycleForecast",
    "Freedom",
    "cycle_period",
    "forecast_cycle_lines",
    "line_periods",
    "line_statistics",
]

Freedom = float | Literal["longest"] | None


@dataclass(frozen=True, repr=False)
class CycleForecast:
    """The run expected in ``year``, in the units of the table it came from.

    Each Series has a value for every age: ``mean`` is the forecast, ``variance`` that of
    the mean (s²/n) and ``n`` the number of past runs behind it. Forecasts for parts of a system
    add, by ``+`` or ``sum``; the result lists each part's ages in turn.
    """

    year: int
    mean: pd.Series
    variance: pd.Series
    n: pd.Series

    @property
    def total(self) -> float:
        """The forecast for all ages together."""
        return float(self.mean.to_numpy().sum())

    def mean_limits(self, *, level: float = 0.8, df: Freedom = None) -> Limits:
        """Limits for the long-term mean of the total, as Rogers gave them.

        Ages count as independent. ``df`` defaults to Satterthwaite's approximation;
        ``"longest"`` takes that of the longest line, as he did.
        """
        return self._limits(self.variance.to_numpy(), level, df)

    def prediction_limits(self, *, level: float = 0.8, df: Freedom = None) -> Limits:
        """Limits for the one run to come, from the variance s²(1 + 1/n) of each age."""
        return self._limits(self.variance.to_numpy() * (self.n.to_numpy() + 1), level, df)

    def summary(self) -> "Table":
        """Lay out the forecast of each age, and 80% limits for the total."""
        return tables.cycle_forecasts([self])

    def plot(self) -> "Plot":
        """Draw the forecast of each age."""
        return plots.chart(
            plots.bars(self.mean.groupby(level=0, sort=False).sum()),
            x="Age",
            y=f"Forecast for {self.year}",
            alt=f"The run of each age that its cycle line leads one to expect in {self.year}.",
        )

    def __repr__(self) -> str:
        total, low, high = map(fmt.significant, self.prediction_limits())
        largest = self.mean.groupby(level=0).sum().sort_values(ascending=False)
        ages = {f"Age {age}": fmt.significant(fish) for age, fish in largest.items()}
        lines = {"Run": f"{total} (80% limits {low} to {high})", **ages}
        return describe(f"Cycle-line forecast for {self.year}", lines)

    def __add__(self, other: "CycleForecast") -> "CycleForecast":
        if not isinstance(other, CycleForecast):
            return NotImplemented
        if other.year != self.year:
            raise InputError(f"Cannot add forecasts for {self.year} and {other.year}.")
        parts = zip(*((f.mean, f.variance, f.n) for f in (self, other)), strict=True)
        return CycleForecast(self.year, *map(pd.concat, parts))

    def __radd__(self, other: int) -> "CycleForecast":
        return self if other == 0 else NotImplemented

    def _limits(self, variances: Floats, level: float, df: Freedom) -> Limits:
        variance = float(variances.sum())
        if isinstance(df, str):
            if df != "longest":
                raise InputError(f"df must be a number, 'longest' or None, not {df!r}.")
            df = float(self.n.to_numpy().max() - 1)
        elif df is None:
            weights = variances / variance if variance else np.ones_like(variances)
            df = float(1 / (weights**2 / (self.n.to_numpy() - 1)).sum())
        limits = t_limits(self.total, variance, df, level=level)
        return limits._replace(low=max(limits.low, 0.0))


def cycle_period(age: str) -> int:
    """Years between one run of an age class and the next in its line.

    Fish that stayed extra winters in the lake are taken for slow growers of the line that
    left after one. An age without a freshwater part cycles with its total age.

    >>> [cycle_period(age) for age in ("1.2", "2.2", "1.3", "2.3", "0.3", "6")]
    [4, 4, 5, 5, 4, 6]
    """
    parsed = Age.parse(age)
    return parsed.total - max((parsed.freshwater or 0) - 1, 0)


def line_periods(runs: pd.DataFrame, periods: int | Mapping[str, int] | None) -> dict[str, int]:
    """The columns to show, each with its period: one for all, those given, or each age's own."""
    counts(runs, "runs")
    if periods is None:
        return {age: cycle_period(age) for age in runs}
    chosen = dict(periods) if isinstance(periods, Mapping) else dict.fromkeys(runs, periods)
    _check_request(runs, None, chosen)
    return chosen


def line_statistics(runs: pd.Series, period: int) -> pd.DataFrame:
    """Count, mean and sample SD of each line of a series indexed by year.

    A line is named by its first year in the index.

    >>> runs = pd.Series([1.0, 10.0, 3.0, 20.0], index=range(2001, 2005))
    >>> line_statistics(runs, 2)["mean"].to_dict()
    {2001: 2.0, 2002: 15.0}
    """
    _check_period(period)
    years = runs.index.to_series()
    lines = years.groupby(years % period).transform("min").rename("line")
    return runs.groupby(lines).agg(n="count", mean="mean", sd="std")


def forecast_cycle_lines(
    fish: pd.DataFrame,
    year: int,
    *,
    cycles: int | None = None,
    periods: Mapping[str, int] | None = None,
) -> CycleForecast:
    """Forecast each age of ``year``'s run by the mean of its earlier runs in the line.

    ``fish`` holds runs by return year, a column for each age, as ``ReturnTable.fish`` does.
    Unknown runs, and rows from ``year`` on, are ignored. ``cycles`` keeps only that many of
    the latest known runs in each line. ``periods`` overrides `cycle_period` for the columns
    it names, which then need not be ages.

    >>> fish = pd.DataFrame({"1.2": [10.0, 1, 1, 1, 14, 1, 1, 1]}, index=range(2001, 2009))
    >>> forecast = forecast_cycle_lines(fish, 2009)
    >>> forecast.total, forecast.variance.to_dict()
    (12.0, {'1.2': 4.0})
    """
    values, periods = counts(fish, "runs"), periods or {}
    _check_request(fish, cycles, periods)
    order = fish.index.argsort()
    runs, lags = values[order], year - fish.index.to_numpy()[order, None]
    steps = np.array([periods[age] if age in periods else cycle_period(age) for age in fish])
    used = (lags > 0) & (lags % steps == 0) & ~np.isnan(runs)
    if cycles:
        used &= used[::-1].cumsum(axis=0)[::-1] <= cycles
    n = used.sum(axis=0)
    for short in np.flatnonzero(n < 2):
        raise TooFewPointsError(
            f"Age {fish.columns[short]} has {n[short]} known run(s) in the {steps[short]}-year "
            f"line of {year}; a forecast needs 2, so about {2 * steps[short]} years of data."
        )
    mean, variance = runs.mean(axis=0, where=used), runs.var(axis=0, ddof=1, where=used) / n
    return CycleForecast(year, *(pd.Series(each, fish.columns) for each in (mean, variance, n)))


def _check_request(fish: pd.DataFrame, cycles: int | None, periods: Mapping[str, int]) -> None:
    if cycles is not None and not (isinstance(cycles, int | np.integer) and cycles >= 2):
        raise InputError(f"cycles must be a whole number, at least 2 for a variance; not {cycles}.")
    for age, period in periods.items():
        if age not in fish.columns:
            raise InputError(f"periods names {age!r}, which is not among {list(fish.columns)}.")
        _check_period(period)


def _check_period(period: int) -> None:
    if period < 1 or period != int(period):
        raise InputError(f"A cycle's period is a whole number of years, not {period}.")
