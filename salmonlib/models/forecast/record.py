"""How a hindcast fared: its track record, and its contests with other forecasts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.forecast.replay import ENSEMBLE
from salmonlib.models.forecast.results import TOTAL, Hindcast, method_title
from salmonlib.models.forecast.scores import MEAN, compare_forecasts

if TYPE_CHECKING:
    from salmonlib import Lacking, Plot, Table

__all__ = ["Contest", "Misses", "TrackRecord", "against_rival", "gain_or_loss", "track_record"]

_NAIVE = "last_year"
_FEWEST_SCORED = 3
_FEWEST_CONTESTED = 5
_CLOSE_COVERAGE = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class TrackRecord:
    """How the ensemble of a ``hindcast`` fared in the ``years`` whose runs are known.

    ``miss`` is its mean error as a share of a single stock's run, and ``naive_miss`` that of
    repeating last year's run. Its ranges ``held`` so many of the ``scored`` runs, which is the
    share ``coverage`` of the average stock's. The total was ``too_low`` in so many years.
    """

    hindcast: Hindcast
    years: list[int]
    miss: float
    naive_miss: float
    held: int
    scored: int
    coverage: float
    too_low: int

    @property
    def verdict(self) -> str:
        """Words such as "missed the run by 21% on average, against 30% for repeating..."."""
        stocks = set(self.hindcast.totals.query("observed > 0")["stock"]) - {TOTAL}
        run = "the run" if len(stocks) == 1 else "a single stock's run"
        words = f"missed {run} by {fmt.percent(self.miss)} on average"
        if pd.notna(self.naive_miss):
            words += f", against {fmt.percent(self.naive_miss)} for repeating last year's run"
        return fmt.text(words)

    @property
    def calibration(self) -> str:
        """Words that follow the coverage: whether the ranges were too wide or too narrow."""
        gap = self.coverage - self.hindcast.level
        side = f"so they have been on the {'wide' if gap > 0 else 'narrow'} side"
        return "about as they should" if round(abs(gap), 2) <= _CLOSE_COVERAGE else side

    def summary(self) -> "Table | Lacking":
        """Score the ensemble on each stock."""
        return tables.scores(self.hindcast, by="stock", years=self.years)

    def plot(self) -> "Plot | Lacking":
        """Draw the total run beside the ensemble's forecasts."""
        return plots.hindcast(self.hindcast)

    def __repr__(self) -> str:
        lines = {"The forecast": self.verdict, "Its ranges": f"held {self.held} of {self.scored}"}
        return describe(f"Track record of {fmt.years(self.years)}", lines)


def track_record(hindcast: Hindcast, *, before: int | None = None) -> TrackRecord | None:
    """Sum up the ensemble's errors, in all years or those ``before`` one. It needs three runs.

    >>> import salmonlib as sl
    >>> fish = pd.DataFrame({"4": 1000}, index=range(2001, 2011))
    >>> past = sl.hindcast(sl.ReturnTable("Creek", fish), range(2006, 2012))
    >>> track_record(past).years, track_record(past).miss
    ([2006, 2007, 2008, 2009, 2010], 0.0)
    """
    rows = hindcast.totals.query("observed > 0")
    rows = rows if before is None else rows[rows["year"] < before]
    own, total = rows[rows["stock"] != TOTAL], rows[rows["stock"] == TOTAL]
    if own["year"].nunique() < _FEWEST_SCORED:
        return None
    naive = hindcast.table.query("method == @_NAIVE")[["stock", "year", "forecast"]]
    own = own.merge(naive, on=["stock", "year"], suffixes=("", "_naive"), how="left")
    inside = own["observed"].between(own["low"], own["high"])
    errors = own[["forecast", "forecast_naive"]].div(own["observed"], axis=0) - 1
    miss, naive_miss = errors.abs().groupby(own["stock"]).mean().mean()
    return TrackRecord(
        hindcast,
        years=sorted(set(own["year"])),
        miss=miss,
        naive_miss=naive_miss,
        held=int(inside.sum()),
        scored=len(own),
        coverage=inside.groupby(own["stock"]).mean().mean(),
        too_low=int((total["forecast"] < total["observed"]).sum()),
    )


class Misses(NamedTuple):
    """Two forecasts' mean errors as shares of the run, and whether they differ beyond chance."""

    ours: float
    theirs: float
    verdict: str


@dataclass(frozen=True, eq=False, repr=False)
class Contest:
    """The ensemble, a ``rival`` and last year's run, over the same years and stocks.

    ``rows`` is laid out as a hindcast's ``table``. ``covering`` follows the years in its title.
    """

    rival: str
    rows: pd.DataFrame
    covering: str = ""

    @property
    def years(self) -> list[int]:
        """The years that both forecast."""
        return sorted(set(self.rows["year"]))

    @property
    def title(self) -> str:
        """Its years, and what it covers."""
        return ", ".join(filter(None, [fmt.years(self.years), self.covering]))

    @cached_property
    def differences(self) -> pd.DataFrame:
        """The result of `compare_forecasts`."""
        return remembered(compare_forecasts)(self.rows, self.rival)

    @property
    def total(self) -> Misses:
        """``ours``, ``theirs`` and the ``verdict``, for the total run."""
        return self._misses(TOTAL)

    @property
    def stocks(self) -> Misses:
        """``ours``, ``theirs`` and the ``verdict``, for the average stock."""
        return self._misses(MEAN)

    def summary(self) -> "Table | Lacking":
        """Lay out each forecast's scores."""
        return tables.contests(self)

    def plot(self) -> "Plot":
        """Draw the total run, and each forecast of it."""
        rows = self.rows[self.rows["stock"] == TOTAL]
        fish = rows.pivot(index="year", columns="method", values="forecast")
        run = plots.bars(rows.groupby("year")["observed"].first(), label="Run", colour="grey")
        alt = f"The total runs of {self.title}, with our forecasts and a rival's."
        forecasts = plots.points(fish.rename(columns=method_title))
        return plots.chart(run, forecasts, x="Year", y="Fish", alt=alt)

    def __repr__(self) -> str:
        ours, theirs, verdict = self.total
        lines = {"Ours": fmt.percent(ours, 1), "Theirs": fmt.percent(theirs, 1), "Verdict": verdict}
        return describe(f"Mean miss of the total, against {self.rival}, {self.title}", lines)

    def _misses(self, stock: str) -> Misses:
        for row in self.differences.query("score == 'mape' and stock == @stock").itertuples():
            return Misses(row.value / 100, row.rival / 100, gain_or_loss(row.low, row.high))
        raise InputError(f"{self.rival} forecast only the total, and no single stock.")


def against_rival(
    hindcast: Hindcast,
    rival: str,
    forecasts: pd.DataFrame | pd.Series | None = None,
    *,
    years: Iterable[int] | None = None,
    covering: str = "",
) -> Contest | None:
    """Set the ensemble against one of the hindcast's methods, or against published ``forecasts``.

    Those are in fish by year: a Series for the total, or a column for each stock. Only the years
    that both forecast in full are scored, and with fewer than five there is no contest.

    >>> import salmonlib as sl
    >>> fish = pd.DataFrame({"4": 1000}, index=range(2001, 2011))
    >>> past = sl.hindcast(sl.ReturnTable("Creek", fish), range(2006, 2011))
    >>> against_rival(past, "Agency", pd.Series(1200, range(2006, 2011))).total
    Misses(ours=0.0, theirs=0.2, verdict='probably a real gain')
    """
    table = hindcast.table.dropna(subset="observed")
    table = table if years is None else table[table["year"].isin(list(years))]
    ours = table[table["method"] == ENSEMBLE]
    if forecasts is not None:
        stocks = [stock for stock in hindcast.table["stock"].unique() if stock != TOTAL]
        theirs = ours[["stock", "year", "observed"]].merge(_as_rows(forecasts, stocks))
    elif rival in set(hindcast.table["method"]):
        theirs = table[table["method"] == rival]
    else:
        raise InputError(f"The hindcast has no method {rival!r}. Add it, or give its forecasts.")
    common = theirs.loc[theirs["stock"] == TOTAL, "year"]
    if len(common) < _FEWEST_CONTESTED:
        return None
    naive = table[(table["method"] == _NAIVE) & (table["method"] != rival)]
    rows = pd.concat([ours, theirs.assign(method=rival), naive], ignore_index=True)
    return Contest(rival, rows[rows["year"].isin(common)], covering)


def gain_or_loss(low: float, high: float) -> str:
    """Judge our error less a rival's by its limits."""
    if high < 0:
        return "probably a real gain"
    return "probably a real loss" if low > 0 else "too close to call"


def _as_rows(forecasts: pd.DataFrame | pd.Series, stocks: list[str]) -> pd.DataFrame:
    if isinstance(forecasts, pd.Series):
        fish = forecasts.dropna().to_frame(TOTAL)
    else:
        fish = forecasts.reindex(columns=stocks).dropna()
        fish = fish.assign(**{TOTAL: fish.sum(axis=1)})
    fish = fish.astype(float).set_axis(fish.index.astype(int).rename("year")).reset_index()
    return fish.melt("year", var_name="stock", value_name="forecast")
