"""The tables that a forecast and a hindcast give."""

from dataclasses import dataclass

import pandas as pd

from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.forecast.replay import ENSEMBLE

__all__ = ["TOTAL", "Forecast", "Hindcast"]

TOTAL = "total"


@dataclass(frozen=True, eq=False)
class Forecast:
    """The run expected in ``year``, in single fish, with limits that cover ``level``.

    - ``table``: ``stock, year, age, forecast, low, high``, with ``total`` rows for age and stock.
    - ``groups``: the same for each named group of stocks, under ``group``.
    - ``methods``: ``stock, method, forecast, weight``; the weight is NaN outside the ensemble.
    - ``dropped``: ``stock, method, reason`` for each method that gave no forecast.
    - ``year_effect``: the factor by which the weighted mean of the methods was multiplied.
    """

    year: int
    level: float
    table: pd.DataFrame
    groups: pd.DataFrame
    methods: pd.DataFrame
    dropped: pd.DataFrame
    year_effect: float

    @property
    def stocks(self) -> tuple[str, ...]:
        """The stocks that the total adds up."""
        return tuple(stock for stock in self.table["stock"].unique() if stock != TOTAL)

    @property
    def left_out(self) -> dict[str, str]:
        """Each stock that has no forecast and is not in the total, with the reason."""
        rows = self.dropped[self.dropped["method"] == ENSEMBLE]
        return dict(zip(rows["stock"], rows["reason"], strict=True))

    @property
    def totals(self) -> pd.DataFrame:
        """``forecast, low, high`` of the whole run, indexed by stock and then ``total``."""
        rows = self.table[self.table["age"] == TOTAL]
        return rows.set_index("stock")[["forecast", "low", "high"]]


@dataclass(frozen=True, eq=False)
class Hindcast:
    """Forecasts of several years, each from what was known the autumn before, in single fish.

    - ``table``: ``stock, year, method, forecast, low, high, observed``. Stock ``total`` adds the
      stocks that the ensemble forecast that year; a method that missed one has no total.
    - ``ages``: the ensemble's ``stock, year, age, forecast, low, high, observed``.
    - ``groups``: the same for each named group of stocks, under ``group``.
    - ``weights``: ``stock, year, method, weight``.
    - ``dropped``: ``stock, year, method, reason``; method ``ensemble`` is the stock as a whole.
    - ``year_effects``: by year, the factor applied to the weighted mean of the methods.
    """

    level: float
    table: pd.DataFrame
    ages: pd.DataFrame
    groups: pd.DataFrame
    weights: pd.DataFrame
    dropped: pd.DataFrame
    year_effects: pd.Series

    def forecast(self, year: int) -> Forecast:
        """One year of the hindcast: the same numbers as `forecast` gives for it."""
        if year not in self.year_effects.index:
            raise InputError(f"{year} is not among the years of this hindcast.")

        def rows(frame: pd.DataFrame, *unwanted: str) -> pd.DataFrame:
            return frame[frame["year"] == year].drop(columns=list(unwanted)).reset_index(drop=True)

        if rows(self.ages).empty:
            raise nothing_to_forecast(rows(self.dropped))
        methods = rows(self.table, "year", "low", "high", "observed")
        return Forecast(
            year=year,
            level=self.level,
            table=rows(self.ages, "observed"),
            groups=rows(self.groups, "observed"),
            methods=methods.merge(rows(self.weights, "year"), how="left"),
            dropped=rows(self.dropped, "year"),
            year_effect=float(self.year_effects[year]),
        )


def nothing_to_forecast(dropped: pd.DataFrame) -> TooFewPointsError:
    """The error for a request that no stock can meet, with the reasons of its latest year."""
    year = dropped["year"].max()
    rows = dropped[(dropped["year"] == year) & (dropped["method"] == ENSEMBLE)]
    reasons = " ".join(f"{row.stock}: {row.reason}" for row in rows.itertuples())
    return TooFewPointsError(
        f"No stock can be forecast for {year}. {reasons} Choose another year or add data."
    )
