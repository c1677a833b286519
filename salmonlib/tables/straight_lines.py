"""Straight lines side by side: how close each is, and what it forecasts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from salmonlib import fmt
from salmonlib.display.tables import Format, Table
from salmonlib.stats.regression import LineFit

__all__ = ["correlations", "regressions"]


def correlations(
    fits: Mapping[str, LineFit] | Mapping[str, Mapping[str, LineFit]],
    *,
    heading: str = "Predictor",
    count: str = "n",
    means: bool = False,
    digits: int | None = None,
) -> Table:
    """The number of pairs, the correlation and its p value, for each named ``fit_line``.

    A dict of such dicts gives a block of columns for each. ``count`` heads the number of pairs, and
    ``means`` adds the mean and SD of both variables, to ``digits`` decimals.

    >>> import salmonlib as sl
    >>> correlations({"Fry": sl.fit_line([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8])}).cells()
    [['Fry', '4', '1.00', '0.002']]
    """
    rows: dict[str, dict[tuple[str, str], float]] = {}
    for key, value in fits.items():
        if isinstance(value, LineFit):
            rows[key] = _correlation(value, count, means)
            continue
        for name, fit in value.items():
            cells = _correlation(fit, count, means).items()
            rows.setdefault(name, {}).update({(key, " ".join(c).strip()): v for c, v in cells})
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis(heading)
    formats: dict[str, Format] = {count: 0, "r": 2, "p": fmt.p_value}
    return Table(frame, formats, digits)


def regressions(
    fits: Mapping[str, LineFit],
    *,
    at: Mapping[str, float] | None = None,
    printed: pd.DataFrame | None = None,
    level: float = 0.8,
    heading: str = "Response",
    digits: int | None = None,
) -> Table:
    """The intercept, slope and correlation of each named ``fit_line``.

    ``at`` gives each line an x to forecast from, with prediction limits at ``level``; ``digits``
    serves those columns. ``printed`` holds published lines to set beside them: a row for each name,
    and the columns Intercept, Slope and perhaps Forecast.

    >>> import salmonlib as sl
    >>> fits = {"Run": sl.fit_line([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8])}
    >>> regressions(fits, at={"Run": 5}, digits=1).cells()
    [['Run', '0.150', '1.940', '9.8', '9.2', '10.5', '1.00']]
    """
    rows: dict[Any, dict[str, float]] = {}
    for name, fit in fits.items():
        ours = {"Intercept": fit.intercept, "Slope": fit.slope}
        if at is not None:
            limits = fit.prediction_limits(at[name], level=level)
            ours |= dict(zip(("Forecast", "Low", "High"), limits, strict=True))
        if printed is not None and name in printed.index:
            rows[name, "Printed"] = printed.loc[name].to_dict()
        rows[name if printed is None else (name, "Refitted")] = {**ours, "r": fit.r}
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame = frame.rename_axis(heading if printed is None else [heading, "Line"])
    formats: dict[str, Format] = {"Intercept": _coefficient, "Slope": _coefficient, "r": 2}
    note = "" if at is None else f"Low and High are {fmt.percent(level)} prediction limits."
    return Table(frame, formats, digits, missing="", note=note)


def _correlation(fit: LineFit, count: str, means: bool) -> dict[tuple[str, str], float]:
    row: dict[tuple[str, str], float] = {(count, ""): fit.n}
    for name, values in fit.pairs.items() if means else ():
        row |= {(name, "Mean"): values.mean(), (name, "SD"): values.std()}
    return {**row, ("r", ""): fit.r, ("p", ""): fit.p_value}


def _coefficient(value: float) -> str:
    return fmt.number(value, 3) if 0.01 <= abs(value) < 100 else fmt.significant(value)
