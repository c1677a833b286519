"""Whether fish now come back younger or older."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError
from salmonlib.memo import remembered
from salmonlib.stats.gls import gls_subsets
from salmonlib.stats.regression import Limits, t_limits

if TYPE_CHECKING:
    from salmonlib import Lacking, Plot, Table

__all__ = ["FEWEST_BROODS", "AgeTrends", "fit_age_trends", "mean_age", "slope_per_decade"]

FEWEST_BROODS = 10


@dataclass(frozen=True, eq=False, repr=False)
class AgeTrends:
    """Each stock's ``mean_age`` by complete brood, and its ``change`` in years a decade.

    ``change`` has an estimate with limits at ``level``, for the stocks with enough broods.
    ``fish`` adds up all the stocks' returns by age, over the return ``years``.
    """

    mean_age: Mapping[str, pd.Series]
    change: Mapping[str, Limits]
    level: float
    fish: pd.Series
    years: range

    @property
    def directions(self) -> dict[str, str]:
        """For each stock with a ``change``: "younger", "older" or "no clear trend"."""
        return {
            stock: "younger" if slope.high < 0 else "older" if slope.low > 0 else "no clear trend"
            for stock, slope in self.change.items()
        }

    @property
    def verdict(self) -> str:
        """The trends in a sentence; empty if no stock has enough broods."""
        ways = {
            way: stocks
            for way in ("younger", "older")
            if (stocks := [stock for stock, found in self.directions.items() if found == way])
        }
        if not ways:
            return fmt.text("The age at return shows no clear trend." if self.change else "")
        if len(self.mean_age) == 1:
            (way,), (slope,) = ways, self.change.values()
            months = fmt.number(abs(12 * slope.estimate), 1)
            return fmt.text(f"Fish now return {way}, by {months} months a decade.")
        changes = (f"{way} in {fmt.some(stocks)}" for way, stocks in ways.items())
        return fmt.text(f"Fish now return {', and '.join(changes)}.")

    @property
    def commonest(self) -> str:
        """A sentence on the commonest age."""
        if self.fish.empty:
            return "The files do not give the run by age."
        age, share = self.fish.idxmax(), fmt.percent(self.fish.max() / (self.fish.sum() or 1))
        if len(self.fish) == 1:
            return f"Every fish is counted as age {age}."
        return f"Age {age} made up {share} of the fish in {fmt.years(self.years)}."

    def summary(self) -> "Table | Lacking":
        """Lay out each stock's mean age and its trend."""
        return tables.ages(self)

    def plot(self) -> "Plot | Lacking":
        """Draw the mean age of each brood, and the trend."""
        return plots.mean_age(self)

    def __repr__(self) -> str:
        lines = dict.fromkeys(self.mean_age, "too little to tell") | {
            stock: f"{fmt.number(12 * self.change[stock].estimate, 1, signed=True)}: {way}"
            for stock, way in self.directions.items()
        }
        return describe("Change in mean age, in months a decade", lines)


@remembered
def fit_age_trends(stocks: Mapping[str, ReturnTable], *, level: float = 0.95) -> AgeTrends:
    """Fit a line with AR(1) errors to the mean age of each stock's complete broods.

    By brood, because by return year a single strong brood looks like a change in age. A trend
    needs ten broods whose ages vary, and is clear if its interval at ``level`` excludes zero.

    >>> import salmonlib as sl
    >>> trends = fit_age_trends({"Wood": sl.example_returns()["Wood"]})
    >>> round(float(trends.mean_age["Wood"].mean()), 1)
    4.6
    """
    if not isinstance(stocks, Mapping) or not stocks:
        raise InputError('Give return tables by name, as salmonlib.read does: {"Wood": table}.')
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1 (0.95 for 95%), not {level}.")
    means = {name: mean_age(table.to_brood()) for name, table in stocks.items()}
    change = {
        name: slope for name, ages in means.items() if (slope := slope_per_decade(ages, level))
    }
    fish = pd.concat([table.fish.sum() for table in stocks.values()]).groupby(level=0).sum()
    years = [year for table in stocks.values() for year in table.fish.index]
    return AgeTrends(means, change, level, fish, range(min(years), max(years) + 1))


def mean_age(brood: BroodTable) -> pd.Series:
    """The mean total age of each complete brood, in years."""
    total = brood.fish.mul([age.total for age in brood.ages]).sum(axis=1)
    recruits = brood.fish.sum(axis=1, skipna=False)
    return (total / recruits.where(recruits > 0)).dropna()


def slope_per_decade(values: pd.Series, level: float) -> Limits | None:
    """The slope of a line with AR(1) errors through yearly values; None if they cannot give one."""
    if len(values) < FEWEST_BROODS:
        return None
    decades = pd.DataFrame({"decade": values.index / 10}, values.index)
    try:
        fit = gls_subsets(values.round(9), decades, smallest=1, largest=1)
    except DegenerateFitError:
        return None
    slope, error = fit.coefficients.iloc[0, 0], fit.standard_errors.iloc[0, 0]
    return t_limits(slope, error**2, len(values) - 2, level=level)
