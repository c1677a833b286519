"""Variance inflation factors, and the screen that removes collinear predictors."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Screen", "inflation_factors", "screen"]


@dataclass(frozen=True, eq=False, repr=False)
class Screen:
    """The final inflation factors of the ``kept`` predictors, and the last of the ``dropped``."""

    kept: pd.Series
    dropped: pd.Series

    def summary(self) -> "Table":
        """Lay out each predictor's inflation factor, and whether it was kept."""
        factors = pd.concat([self.kept, self.dropped]).rename_axis("Predictor")
        frame = factors.to_frame("Inflation factor").assign(
            Kept=factors.index.isin(self.kept.index)
        )
        return tables.table(frame, digits=1)

    def plot(self) -> "Plot":
        """Draw the inflation factors of the predictors that were kept."""
        return plots.chart(plots.bars(self.kept), x="Predictor", y="Variance inflation factor")

    def __repr__(self) -> str:
        lines = {"Kept": fmt.join(self.kept.index), "Dropped": fmt.join(self.dropped.index)}
        return describe("Screen for collinearity", lines)


def inflation_factors(predictors: pd.DataFrame) -> pd.Series:
    """Return 1/(1 − R²) of each column on the others, over the complete rows.

    A column that follows exactly from the others gets infinity.

    >>> x = pd.DataFrame({"a": [1, 2, 3, 4], "b": [1, 3, 2, 4]})
    >>> inflation_factors(x).round(2).to_dict()
    {'a': 2.78, 'b': 2.78}
    """
    complete = predictors.dropna()
    for name in complete.columns[(complete.nunique() < 2) | np.isinf(complete).any()]:
        raise DegenerateFitError(f"{name} must be finite, and must vary.")
    r = np.atleast_2d(np.corrcoef(complete.to_numpy(float).T)) if complete.size else np.eye(0)
    return pd.Series([_inflation(r, i) for i in range(len(r))], predictors.columns, dtype=float)


def screen(predictors: pd.DataFrame, *, limit: float = 3) -> Screen:
    """Drop the most inflated predictor, one at a time, until none is above ``limit``.

    This is the rule of Ruggerone et al. (2016). Of equals, the later column goes.

    >>> x = pd.DataFrame({"a": [1, 2, 3, 4], "b": [1, -1, -1, 1], "copy": [2, 4, 6, 8]})
    >>> screen(x).dropped.to_dict()
    {'copy': inf}
    """
    if not limit >= 1:
        raise InputError(f"No inflation factor is below 1, so the limit cannot be {limit}.")
    remaining, dropped = predictors.dropna(), {}
    while (factors := inflation_factors(remaining).round(9)).max() > limit:
        worst = factors[::-1].idxmax()
        dropped[worst] = factors[worst]
        remaining = remaining.drop(columns=worst)
    return Screen(factors, pd.Series(dropped, dtype=float))


def _inflation(r: np.ndarray, column: int) -> float:
    others = np.arange(len(r)) != column
    slopes = np.linalg.lstsq(r[np.ix_(others, others)], r[others, column], rcond=1e-12)[0]
    unexplained = 1 - slopes @ r[others, column]
    return 1 / unexplained if unexplained > 1e-10 else np.inf
