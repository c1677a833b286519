"""Whether escapements are rising or falling."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.tables import ReturnTable
from salmonlib.describe import describe
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.memo import remembered
from salmonlib.models.age_trend import FEWEST_BROODS, slope_per_decade
from salmonlib.stats.regression import Limits

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["EscapementTrends", "fit_escapement_trends"]


@dataclass(frozen=True, eq=False, repr=False)
class EscapementTrends:
    """Each stock's escapement ``counts`` by year, in fish, and their ``change`` in a decade.

    A ``change`` is a share (-0.2 is a fall of 20%) with limits at ``level``. Only the stocks with
    enough years have one.
    """

    counts: Mapping[str, pd.Series]
    change: Mapping[str, Limits]
    level: float

    @property
    def directions(self) -> dict[str, str]:
        """For each stock with a ``change``: "falling", "rising" or "no clear trend"."""
        return {
            stock: "falling"
            if change.high < 0
            else "rising"
            if change.low > 0
            else "no clear trend"
            for stock, change in self.change.items()
        }

    @property
    def verdict(self) -> str:
        """The trends in a sentence; empty if no stock has enough years."""
        ways: dict[str, list[str]] = {}
        for stock, way in self.directions.items():
            ways.setdefault(way, []).append(stock)
        ways.pop("no clear trend", None)
        if not ways:
            return fmt.text("The escapement shows no clear trend." if self.change else "")
        if len(self.counts) == 1:
            (way,), (change,) = ways, self.change.values()
            return fmt.text(
                f"The escapement is {way}, by {fmt.percent(abs(change.estimate))} a decade."
            )
        changes = (f"{way} in {fmt.some(stocks)}" for way, stocks in ways.items())
        return fmt.text(f"The escapement is {', and '.join(changes)}.")

    def summary(self) -> "Table":
        """Lay out each stock's escapement and its trend."""
        rows = {}
        for stock, fish in self.counts.items():
            change = 100 * np.array(self.change.get(stock) or [np.nan] * 3)
            rows[stock] = {
                ("Years", ""): fmt.years(fish.index),
                ("Median", ""): fish.median(),
                ("Latest", ""): fish.iloc[-1],
                **{
                    ("Change, % a decade", n): x
                    for n, x in zip(("Estimate", "Low", "High"), change, strict=True)
                },
                ("Verdict", ""): self.directions.get(stock, f"needs {FEWEST_BROODS} years"),
            }
        if not rows:
            raise TooFewPointsError("There is no escapement to lay out.")
        return tables.table(
            pd.DataFrame.from_dict(rows, orient="index").rename_axis("Stock"), digits=0
        )

    def plot(self, stocks: Iterable[str] | None = None) -> "Plot":
        """Draw the escapements of some stocks, by default all, with their trends."""
        counts = {stock: self.counts[stock] for stock in stocks or self.counts}
        trends = {stock: self._line(stock) for stock in counts if stock in self.change}
        layers = [plots.bars(counts, colour="grey"), *[plots.lines(trends)] * bool(trends)]
        return plots.chart(*layers, x="Year", y="Escapement (fish)", columns=min(len(counts), 2))

    def _line(self, stock: str) -> pd.Series:
        """The trend, drawn through the geometric mean."""
        fish = self.counts[stock].loc[lambda counts: counts > 0]
        decades = (fish.index - np.mean(fish.index)) / 10
        line = np.exp(np.log(fish).mean()) * (1 + self.change[stock].estimate) ** decades
        return pd.Series(line, fish.index)

    def __repr__(self) -> str:
        lines = dict.fromkeys(self.counts, "too little to tell") | {
            stock: f"{fmt.percent(self.change[stock].estimate, signed=True)}: {way}"
            for stock, way in self.directions.items()
        }
        return describe("Change in escapement in a decade", lines)


@remembered
def fit_escapement_trends(
    stocks: Mapping[str, ReturnTable], *, level: float = 0.95
) -> EscapementTrends:
    """Fit a line with AR(1) errors to the logarithm of each stock's escapement.

    A trend needs ten years with spawners, and is clear if its interval at ``level`` excludes zero.
    A year with none has no logarithm, and is left out of the fit.

    >>> import salmonlib as sl
    >>> fish = pd.Series({1990 + i: 1000 * 0.98**i * (1 + i % 3 / 5) for i in range(30)})
    >>> fit_escapement_trends({"Creek": sl.ReturnTable("Creek", None, fish)}).verdict
    'The escapement is falling, by 1...% a decade.'
    """
    if not isinstance(stocks, Mapping) or not stocks:
        raise InputError('Give return tables by name, as salmonlib.read does: {"Wood": table}.')
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1 (0.95 for 95%), not {level}.")
    counts = {
        name: fish for name, table in stocks.items() if len(fish := table.escapement.dropna())
    }
    slopes = {
        name: slope_per_decade(np.log(fish[fish > 0]), level) for name, fish in counts.items()
    }
    change = {name: Limits(*np.expm1(slope)) for name, slope in slopes.items() if slope}
    return EscapementTrends(counts, change, level)
