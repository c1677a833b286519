"""How cycle-line forecasts did against the runs that came, by Rogers's (1977) standard."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd
from scipy.special import bdtr

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.cycle_lines import CycleForecast, Freedom

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["CycleScores", "score_cycle_lines"]

_LAST_YEAR = "Last year's run"
_NAME = "Runs used"
_LIMITS = ("In limits for the mean", "In limits for one run")


@dataclass(frozen=True, eq=False, repr=False)
class CycleScores:
    """Named sets of forecasts beside the runs.

    ``table`` has a row for each set and year: the ``forecast``, the ``run``, the ``error`` as a
    share of the run, whether that is ``close`` (``within`` the given share), the limits ``low`` and
    ``high`` for one run at ``level``, and whether the run lay in the limits for the mean
    (``in_mean``) and for one run (``in_run``). ``scores`` has a row for each set, and one for
    repeating last year's run: the shares of years that were ``close``, ``too_low``, ``in_mean`` and
    ``in_run``, and the mean absolute ``error``.
    """

    table: pd.DataFrame
    scores: pd.DataFrame
    within: float
    level: float

    @property
    def years(self) -> pd.Index:
        """The years that were scored."""
        return self.table.index.unique("Year")

    @property
    def best(self) -> float:
        """The share of years that came close, in the set that did so most often."""
        return float(self.scores["close"].drop(_LAST_YEAR).max())

    def chance(self, promised: float) -> float:
        """The probability of a record as poor as the best set's, or worse.

        It supposes that each year comes close independently, with the probability ``promised``.
        """
        if not 0 <= promised <= 1:
            raise InputError(f"promised must lie between 0 and 1, not {promised}.")
        close = self.table.loc[self.scores["close"].drop(_LAST_YEAR).idxmax(), "close"]
        return float(bdtr(close.sum(), len(close), promised))

    def summary(self, *, yearly: bool = False, limits: tuple[str, str] = _LIMITS) -> "Table":
        """Lay out the scores, or each year's error. ``limits`` heads the last two columns."""
        held = dict(zip(("in_mean", "in_run"), limits, strict=True))
        if yearly:
            names = {"forecast": "Forecast", "run": "Run", "error": "Error", **held}
            frame = self.table[list(names)].rename(columns=names)
            signed = partial(fmt.percent, signed=True)
            return tables.table(frame, {"Error": signed})
        close = f"Within {fmt.percent(self.within)}"
        names = {"close": close, "error": "Mean error", "too_low": "Too low", **held}
        table = tables.table(self.scores.rename(columns=names), digits=fmt.percent)
        return table.noted("Shares of years, except the mean error, which is a share of the run.")

    def plot(self, *, counted_in: str = "") -> "Plot":
        """Draw each set's forecasts and limits under the runs, which are ``counted_in`` a unit."""
        sets = {name: self.table.loc[name] for name in self.table.index.unique(_NAME)}
        hits = {name: rows["run"].where(rows["close"]) for name, rows in sets.items()}
        misses = {name: rows["run"].mask(rows["close"]) for name, rows in sets.items()}
        close = f"Run, forecast within {fmt.percent(self.within)}"
        return plots.chart(
            plots.band(sets, label=f"{fmt.percent(self.level)} limits for a run"),
            plots.lines({name: rows["forecast"] for name, rows in sets.items()}, label="Forecast"),
            plots.points(hits, label=close, colour="black"),
            plots.points(misses, label="Run, missed", colour="red", marker="x"),
            y=f"Run ({counted_in})" if counted_in else "Run",
            alt=f"The runs of {fmt.years(self.years)} against their cycle-line forecasts.",
            columns=1,
            share="xy",
            ylim=(0, None),
        )

    def __repr__(self) -> str:
        lines = {
            str(name): f"within {fmt.percent(self.within)} in {fmt.percent(share)} of years"
            for name, share in self.scores["close"].dropna().items()
        }
        return describe(f"Cycle-line forecasts of {fmt.years(self.years)}, scored", lines)


def score_cycle_lines(
    forecasts: Mapping[str, Sequence[CycleForecast]] | Sequence[CycleForecast],
    runs: pd.Series,
    *,
    within: float = 0.25,
    level: float = 0.8,
    mean_df: Freedom = None,
) -> CycleScores:
    """Score a list of forecasts, or named lists, against the ``runs`` of each year.

    ``runs`` is in the forecasts' units. A year whose run is unknown or zero is left out. A forecast
    is close if it misses by at most the share ``within`` of the run. ``mean_df`` gives the degrees
    of freedom of the limits for the mean, as in ``mean_limits``.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"]
    >>> past = [sl.forecast_cycle_lines(wood.fish, year, cycles=3) for year in range(1977, 2012)]
    >>> score_cycle_lines({"Last three": past}, wood.run)
    Cycle-line forecasts of 1977–2011, scored
      Last three       within 25% in 46% of years
      Last year's run  within 25% in 37% of years
    """
    if not within > 0:
        raise InputError(f"within must be a positive share (0.25 for 25%), not {within}.")
    named = forecasts if isinstance(forecasts, Mapping) else {"Cycle lines": forecasts}
    known = runs[runs > 0].to_dict()
    rows = {
        (name, forecast.year): _row(forecast, known[forecast.year], level, mean_df)
        for name, each in named.items()
        for forecast in _one_a_year(name, each)
        if forecast.year in known
    }
    if not rows:
        raise TooFewPointsError("No forecast is for a year whose run is known.")
    table = _with_errors(pd.DataFrame.from_dict(rows, orient="index"), within)
    table = table.rename_axis([_NAME, "Year"])
    scores = {name: _score(rows) for name, rows in table.groupby(_NAME, sort=False)}
    repeated = pd.DataFrame({"forecast": runs.set_axis(runs.index + 1), "run": runs})
    scores[_LAST_YEAR] = _score(_with_errors(repeated.loc[table.index.unique("Year")], within))
    frame = pd.DataFrame.from_dict(scores, orient="index").rename_axis(_NAME)
    return CycleScores(table, frame, within, level)


def _one_a_year(name: str, forecasts: Sequence[CycleForecast]) -> Sequence[CycleForecast]:
    if len({forecast.year for forecast in forecasts}) < len(forecasts):
        raise InputError(f"{name} has two forecasts for one year. Give each set its own name.")
    return forecasts


def _row(forecast: CycleForecast, run: float, level: float, mean_df: Freedom) -> dict[str, float]:
    of_mean = forecast.mean_limits(level=level, df=mean_df)
    total, low, high = forecast.prediction_limits(level=level)
    held = {"in_mean": of_mean.low <= run <= of_mean.high, "in_run": low <= run <= high}
    return {"forecast": total, "run": run, "low": low, "high": high, **held}


def _with_errors(record: pd.DataFrame, within: float) -> pd.DataFrame:
    error = (record["forecast"] / record["run"] - 1).dropna()
    return record.loc[error.index].assign(error=error, close=error.abs() <= within)


def _score(record: pd.DataFrame) -> dict[str, float]:
    error = record["error"]
    held = {name: record[name].mean() for name in ("in_mean", "in_run") if name in record}
    shares = {"close": record["close"].mean(), "error": error.abs().mean()}
    return {**shares, "too_low": (error < 0).mean(), **held}
