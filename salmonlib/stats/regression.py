"""Straight-line regression, with limits for one new observation.

One predictor has a closed form; `stats.linear` takes several, and correlated errors.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr, stdtrit

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Limits", "LineFit", "complete_pairs", "fit_line", "t_limits", "trend"]

Floats = NDArray[np.float64]


class Limits(NamedTuple):
    """An estimate between its lower and upper limits."""

    estimate: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        """How far the upper limit lies above the estimate."""
        return self.high - self.estimate


def t_limits(estimate: float, variance: float, df: float, *, level: float = 0.8) -> Limits:
    """Central Student's t limits that cover a share ``level`` of outcomes.

    >>> round(t_limits(10.0, variance=4.0, df=2).high, 2)
    13.77
    """
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1 (0.8 for 80%), not {level}.")
    if not df > 0:
        raise InputError(f"Limits need positive degrees of freedom, not {df}.")
    half_width = float(stdtrit(df, (1 + level) / 2)) * math.sqrt(variance)
    return Limits(estimate, estimate - half_width, estimate + half_width)


@dataclass(frozen=True, repr=False)
class LineFit:
    """The least-squares line ``y = intercept + slope * x``.

    ``residual_sd`` has ``n - 2`` degrees of freedom. ``r`` is Pearson's correlation
    (NaN when y never varies). ``x_spread`` is the sum of squares of x about ``x_mean``.
    ``pairs`` holds x and y as fitted, and ``omitted`` the pairs that were left out on request.
    """

    intercept: float
    slope: float
    r: float
    residual_sd: float
    n: int
    x_mean: float
    x_spread: float
    pairs: pd.DataFrame = field(compare=False)
    omitted: pd.DataFrame = field(compare=False)

    @property
    def slope_se(self) -> float:
        """Standard error of the slope."""
        return self.residual_sd / math.sqrt(self.x_spread)

    @property
    def p_value(self) -> float:
        """Two-sided p of the t test that the slope is zero."""
        if self.residual_sd == 0:
            return 1.0 if self.slope == 0 else 0.0
        return float(2 * stdtr(self.n - 2, -abs(self.slope) / self.slope_se))

    def predict(self, x: float) -> float:
        """Height of the line at ``x``."""
        return self.intercept + self.slope * x

    def prediction_limits(self, x: float, *, level: float = 0.8) -> Limits:
        """Limits for one new observation at ``x``: the line's error plus the scatter."""
        variance = self.residual_sd**2 * (1 + 1 / self.n + (x - self.x_mean) ** 2 / self.x_spread)
        return t_limits(self.predict(x), variance, self.n - 2, level=level)

    def summary(self) -> "Table":
        """Lay out the intercept, the slope and the correlation."""
        return tables.regressions({self._title(): self})

    def plot(self) -> "Plot":
        """Draw the pairs and the line, with 80% limits for one new observation."""
        return plots.regressions({self._title(): self})

    def __repr__(self) -> str:
        lines = {
            "Pairs": self.n,
            "Intercept": fmt.significant(self.intercept),
            "Slope": f"{fmt.significant(self.slope)} (p {fmt.p_value(self.p_value)})",
            "r": "" if math.isnan(self.r) else fmt.number(self.r, 2),
        }
        return describe(f"Straight line of {self._title()}", lines)

    def _title(self) -> str:
        return " on ".join(self.pairs.columns[::-1])


def complete_pairs(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    """The pairs in which neither value is missing.

    Two Series are paired by their index, anything else by position.

    >>> complete_pairs([1, 2, 3], [4, float("nan"), 6])
    (array([1., 3.]), array([4., 6.]))
    """
    return _complete(x, y)[:2]


def _complete(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats, pd.Index]:
    if isinstance(x, pd.Series) and isinstance(y, pd.Series) and not x.index.equals(y.index):
        x, y = x.align(y, join="inner")
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise InputError(f"Expected two lists of equal length, got {xs.shape} and {ys.shape}.")
    if np.isinf(xs).any() or np.isinf(ys).any():
        raise InputError("A value is infinite; look for a zero under a logarithm or a division.")
    known = ~(np.isnan(xs) | np.isnan(ys))
    rows = next((v.index for v in (x, y) if isinstance(v, pd.Series)), pd.RangeIndex(xs.size))
    return xs[known], ys[known], rows[known]


def _named_pairs(x: ArrayLike, y: ArrayLike) -> pd.DataFrame:
    xs, ys, rows = _complete(x, y)
    names = [getattr(values, "name", None) for values in (x, y)]
    named = all(isinstance(name, str) for name in names) and names[0] != names[1]
    return pd.DataFrame(np.column_stack([xs, ys]), rows, names if named else ["x", "y"])


def fit_line(x: ArrayLike, y: ArrayLike, *, omit: Sequence[int] = ()) -> LineFit:
    """Regress ``y`` on ``x`` by ordinary least squares, skipping incomplete pairs.

    Two Series are paired by their index, and their names label the figure. ``omit`` lists years
    (or other rows) to leave out of the fit; a figure still shows them.

    >>> line = fit_line([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8])
    >>> round(line.slope, 2), round(line.r, 3)
    (1.94, 0.998)
    >>> [round(value, 1) for value in line.prediction_limits(5)]
    [9.8, 9.2, 10.5]
    """
    pairs = _named_pairs(x, y)
    for row in set(omit).difference(pairs.index):
        raise InputError(f"Cannot omit {row!r}: there is no complete pair for it.")
    omitted = pairs.index.isin(omit)
    xs, ys = pairs.to_numpy()[~omitted].T.copy()
    if xs.size < 3:
        raise TooFewPointsError(f"A line needs 3 complete pairs of values; there are {xs.size}.")
    if np.ptp(xs) == 0:
        raise DegenerateFitError(f"Every x is {xs[0]:g}, so the line has no slope.")
    dx = xs - xs.mean()
    dy = ys - ys.mean() if np.ptp(ys) else np.zeros_like(ys)
    x_spread, y_spread = float(dx @ dx), float(dy @ dy)
    slope = float(dx @ dy) / x_spread
    residuals = dy - slope * dx
    return LineFit(
        intercept=float(ys.mean() - slope * xs.mean()),
        slope=slope,
        r=slope * math.sqrt(x_spread / y_spread) if y_spread else math.nan,
        residual_sd=math.sqrt(residuals @ residuals / (xs.size - 2)),
        n=xs.size,
        x_mean=float(xs.mean()),
        x_spread=x_spread,
        pairs=pairs[~omitted],
        omitted=pairs[omitted],
    )


def trend(series: pd.Series) -> LineFit:
    """Regress a series on its index of years: ``slope`` is the change per year.

    >>> line = trend(pd.Series([3.0, 4.1, 4.9, 6.2], index=range(2001, 2005)))
    >>> round(line.slope, 2), round(line.p_value, 3)
    (1.04, 0.004)
    """
    return fit_line(series.index.to_numpy(), series.to_numpy())
