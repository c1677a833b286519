"""Runs sorted into cycle lines, and the forecasts made from them."""

from collections.abc import Mapping, Sequence

import pandas as pd

from salmonlib.display.tables import Table
from salmonlib.models.cycle_lines import CycleForecast, Freedom, line_periods, line_statistics

__all__ = ["cycle_forecasts", "cycle_lines"]

_Row = dict[tuple[str, str], float]


def cycle_lines(
    runs: pd.DataFrame,
    periods: int | Mapping[str, int] | None = None,
    *,
    heading: str = "Series",
    digits: int | None = None,
) -> Table:
    """A row for each line of each column of ``runs``: its runs in order, their mean and their SD.

    ``runs`` is indexed by year. ``periods`` gives the years between one run of a line and the next,
    for all columns or for those that it names; by default each column is an age, with its usual
    period.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].fish.loc[2000:] / 1e6
    >>> cycle_lines(wood, {"1.2": 4}).frame.shape
    (4, 5)
    """
    chosen = line_periods(runs, periods)
    rows = {
        (", ".join(name) if isinstance(name, tuple) else name, first): row
        for name, period in chosen.items()
        for first, row in _lines(runs[name].dropna().sort_index(), period).items()
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis([heading, "From"])
    generations = sorted(frame.columns[2:], key=lambda column: int(column[1]))
    steps = " or ".join(map(str, sorted(set(chosen.values()))))
    note = f"Each row is one line: it starts in the year shown and steps {steps} years a column."
    return Table(frame[[*generations, *frame.columns[:2]]], default=digits, missing="", note=note)


def cycle_forecasts(
    forecasts: Mapping[str, Sequence[CycleForecast]] | Sequence[CycleForecast],
    *,
    heading: str = "Runs used",
    years_first: bool = False,
    variances: bool = False,
    level: float = 0.8,
    mean_df: Freedom = None,
    digits: int | None = None,
) -> Table:
    """Forecasts by age, with limits for the long-term mean of their total and for one run.

    Named lists of forecasts get a column of those names under ``heading``. ``variances`` shows
    those of the mean runs instead. ``mean_df`` is as ``df`` in a forecast's ``mean_limits``.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].fish[["1.2", "1.3"]] / 1e6
    >>> cycle_forecasts([sl.forecast_cycle_lines(wood, 2012)], digits=1).cells()[0][0]
    '2012'
    """
    named = forecasts if isinstance(forecasts, Mapping) else {"": forecasts}
    rows = {
        (name, f.year): _by_age("", f.variance) if variances else _forecast(f, level, mean_df)
        for name, each in named.items()
        for f in each
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis([heading, "Year"])
    if not isinstance(forecasts, Mapping):
        frame = frame.droplevel(heading)
    elif years_first:
        frame = frame.sort_values("Year", kind="stable").swaplevel()
    if variances:
        return Table(frame.droplevel(0, axis="columns"), default=digits)
    return Table(frame, default=digits, note=f"Both pairs of limits are {level:.0%} limits.")


def _lines(runs: pd.Series, period: int) -> dict[int, _Row]:
    rows = {}
    for first, _, mean, sd in line_statistics(runs, period).itertuples():
        members = runs[runs.index % period == first % period]
        cells = {("Generation", str(1 + (y - first) // period)): v for y, v in members.items()}
        rows[first] = {("Mean", ""): mean, ("SD", ""): sd, **cells}
    return rows


def _forecast(forecast: CycleForecast, level: float, mean_df: Freedom) -> _Row:
    row = _by_age("Forecast", forecast.mean)
    for name, (_, low, high) in {
        "Limits for the mean": forecast.mean_limits(level=level, df=mean_df),
        "Limits for one run": forecast.prediction_limits(level=level),
    }.items():
        row |= {(name, "Low"): low, (name, "High"): high}
    return row


def _by_age(heading: str, values: pd.Series) -> _Row:
    ages = values.groupby(level=0, sort=False).sum()
    return {(heading, age): value for age, value in {**ages, "Total": ages.sum()}.items()}
