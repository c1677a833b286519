"""Regression of a yearly series with AR(1) errors, over all subsets of its predictors.

The errors are whitened here for all models at once; `fit_linear` would factor a matrix for each.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmonlib.errors import InputError
from salmonlib.stats.correlated import Design, compare_subsets, correlation, correlation_grid, cross
from salmonlib.stats.selection import Comparison

__all__ = ["gls_subsets"]


def gls_subsets(
    response: pd.Series, predictors: pd.DataFrame, *, smallest: int = 0, largest: int = 4
) -> Comparison:
    """Fit y(t) = b₀ + Σ bx(t) + e(t), with e(t) = φ·e(t − 1) + noise, by maximum likelihood.

    Both are indexed by year. Every model uses the years in which nothing is missing, and a gap
    counts as time passed. The table gains ``intercept``, ``phi``, ``sigma`` (the standard
    deviation of e, as R's ``gls`` reports it) and ``converged``.

    >>> random = np.random.default_rng(1)
    >>> x = pd.DataFrame(random.normal(size=(40, 2)), range(1970, 2010), ["pinks", "wind"])
    >>> gls_subsets(2 * x["pinks"] + random.normal(size=40), x).importance.round(2)["pinks"].item()
    1.0
    """
    for index in (response.index, predictors.index):
        if index.has_duplicates or not pd.api.types.is_integer_dtype(index):
            raise InputError("Index the response and the predictors by whole years, each once.")
    response = response.sort_index()
    design = Design.of(response, predictors.reindex(response.index))
    gaps = np.diff(response.index.to_numpy(int)[design.kept])
    return compare_subsets(design, _Series(design.matrix, gaps), smallest=smallest, largest=largest)


@dataclass(frozen=True, eq=False)
class _Series:
    matrix: np.ndarray
    gaps: np.ndarray

    @property
    def grid(self) -> np.ndarray:
        return correlation_grid(24)[:, None]

    def products(self, points: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Take from each year what the one before predicts (Prais and Winsten's transform)."""
        carried = correlation(points[..., 0]) ** self.gaps[:, None, None]
        fresh = 1 - carried**2
        data = self.matrix.take(columns, axis=1)[:, :, None]
        white = (data[1:] - carried[:, None] * data[:-1]) / np.sqrt(fresh)[:, None]
        return cross(data[:1]) + cross(white), np.log(fresh).sum(axis=0)

    def describe(self, points: np.ndarray, sigma: np.ndarray) -> dict[str, np.ndarray]:
        return {"phi": correlation(points[:, 0]), "sigma": sigma}
