"""A mixed model of individuals in groups and years, over all subsets of its predictors.

    y = b₀ + Σ bx + a(group) + u(group, year) + e

The group intercepts a and the individuals' errors e are independent and normal. Within a group
the year effects follow u(t) = φ·u(t − 1) + noise.

Individuals enter the likelihood only through the mean of each group and year, and their pooled
cross-products about those means. Both are computed once. A Kalman filter then runs over the
means, for many models at a time, so the cost does not grow with the number of individuals.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.stats.correlated import Design, compare_subsets, correlation, correlation_grid, cross
from salmonlib.stats.selection import Comparison

__all__ = ["mixed_subsets"]

_RATIOS = np.arcsinh([0.02, 0.06, 0.13, 0.25, 0.45, 0.9, 2.5])  # starting SDs, over that of e
_NUMBERS_AT_ONCE = 1_000_000  # bounds the filter's memory
_LONGEST_SPAN = 1000


def mixed_subsets(
    response: pd.Series,
    predictors: pd.DataFrame,
    groups: ArrayLike,
    years: ArrayLike,
    *,
    smallest: int = 0,
    largest: int = 4,
    autoregressive: bool = True,
) -> Comparison:
    """Fit every model of ``smallest`` to ``largest`` predictors by maximum likelihood.

    There is a row for each individual, and every model uses the rows in which nothing is
    missing. Years without data count as time passed. ``autoregressive=False`` fixes φ at zero.
    The table gains ``intercept``, ``group_sd``, ``year_sd``, ``phi``, ``sigma`` (the standard
    deviation of e) and ``converged``. A single group has no ``group_sd`` to estimate, and φ
    means nothing where ``year_sd`` is zero.

    >>> random = np.random.default_rng(1)
    >>> groups, years = random.integers(3, size=900), random.integers(1990, 2010, size=900)
    >>> x = pd.DataFrame(random.normal(size=(900, 2)), columns=["age", "sex"])
    >>> y = 0.5 * x["age"] + groups + np.sin(years) + random.normal(size=900)
    >>> mixed_subsets(y, x, groups, years).averaged().round(1).loc["age"].tolist()
    [0.5, 0.0, 1.0]
    """
    design = Design.of(response, predictors)
    cells = _Cells.of(design, np.asarray(groups), np.asarray(years), autoregressive)
    return compare_subsets(design, cells, smallest=smallest, largest=largest)


@dataclass(frozen=True, eq=False)
class _Cells:
    """The sufficient statistics. A cell is one group in one year."""

    counts: np.ndarray  # year, group
    means: np.ndarray  # year, group, column
    within: np.ndarray  # column, column
    free: tuple[str, ...]

    @classmethod
    def of(
        cls, design: Design, groups: np.ndarray, years: np.ndarray, autoregressive: bool
    ) -> "_Cells":
        cell = _locate(groups, years, design.kept)
        counts = np.zeros([index.max() + 1 for index in cell])
        np.add.at(counts, cell, 1)
        if counts.max() < 2 or np.count_nonzero(counts.sum(axis=1)) < 3:
            raise TooFewPointsError(
                "Year effects need three or more years, some with several individuals of a group."
            )
        totals = np.zeros((*counts.shape, design.matrix.shape[1]))
        np.add.at(totals, cell, design.matrix)
        means = totals / np.maximum(counts, 1)[..., None]
        deviations = design.matrix - means[cell]
        wanted = {"year": True, "group": counts.shape[1] > 1, "phi": autoregressive}
        return cls(counts, means, deviations.T @ deviations, tuple(filter(wanted.get, wanted)))

    @property
    def grid(self) -> np.ndarray:
        starts = {"year": _RATIOS, "group": _RATIOS[1:], "phi": correlation_grid(11)}
        return np.array(list(itertools.product(*(starts[name] for name in self.free))))

    def products(self, points: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Cross the whitened means, then add the group intercepts by Woodbury's identity."""
        group, year, phi = self._natural(points)
        distinct, alike = _distinct(np.hstack([year, phi]))  # the filter never sees group_sd
        products, with_ones, log_det = (
            part.take(alike, axis=-2)
            for part in self._in_batches(columns, year[distinct] ** 2, phi[distinct])
        )
        inflation = 1 + group**2 * with_ones[:, 0]
        shared = with_ones * (group / np.sqrt(inflation))[:, None]
        products += self.within[columns[:, None], columns][:, :, None] - cross(shared)
        return products, log_det + np.log(inflation).sum(axis=0)

    def describe(self, points: np.ndarray, sigma: np.ndarray) -> dict[str, np.ndarray]:
        group, year, phi = self._natural(points)
        return {"group_sd": sigma * group, "year_sd": sigma * year, "phi": phi, "sigma": sigma}

    def _natural(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the group and year SDs, over that of e, and φ. Zero is an ordinary point."""
        named = dict(zip(self.free, np.moveaxis(points, -1, 0), strict=True))
        group, year, phi = (named.get(key, 0 * named["year"]) for key in ("group", "year", "phi"))
        return np.abs(np.sinh(group)), np.abs(np.sinh(year)), correlation(phi)

    def _in_batches(
        self, columns: np.ndarray, variance: np.ndarray, phi: np.ndarray
    ) -> list[np.ndarray]:
        """Return the whitened means' cross-products, each group's with the ones, and ln det."""
        at_once = max(1, _NUMBERS_AT_ONCE // (self.counts.size * len(columns) * len(phi)))
        parts = []
        for first in range(0, columns.shape[1], at_once):
            models = np.s_[:, first : first + at_once]
            means = self.means.take(columns[models], axis=2)[:, :, :, None]
            white, log_det = self._filter(means, variance[models], phi[models])
            with_ones = np.einsum("tg...,tgc...->gc...", white[:, :, 0], white)
            parts.append((cross(white.reshape(-1, *white.shape[2:])), with_ones, log_det))
        return [np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)]

    def _filter(
        self, means: np.ndarray, variance: np.ndarray, phi: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return each mean's standardised surprise, given the group's earlier years, and ln det.

        A mean of n individuals sees the year effect with error variance 1/n; n may be zero.
        """
        white = np.empty((*means.shape[:3], *phi.shape))
        inflation = np.empty((*self.counts.shape, 1, *phi.shape))
        effect, doubt = np.zeros(white.shape[1:]), variance
        carried, fresh = phi**2, variance * (1 - phi**2)
        for year, count in enumerate(self.counts[:, :, None, None, None]):
            inflation[year] = 1 + count * doubt
            precision = count / inflation[year]
            surprise = np.subtract(means[year], effect, out=white[year])
            effect += surprise * (doubt * precision)
            effect *= phi
            surprise *= np.sqrt(precision)
            doubt = carried * doubt / inflation[year] + fresh
        return white, np.log(inflation).sum(axis=(0, 1, 2))


def _distinct(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the position of each different row, and which of those every row equals."""
    alike = pd.factorize(np.array([row.tobytes() for row in rows], dtype=object))[0]
    return np.unique(alike, return_index=True)[1], alike


def _locate(groups: np.ndarray, years: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, ...]:
    """Number the year and the group of each complete row, from zero."""
    if groups.shape != kept.shape or years.shape != kept.shape:
        raise InputError(f"Give a group and a year for each of the {len(kept)} rows.")
    group, year = pd.factorize(groups[kept])[0], pd.to_numeric(years[kept], errors="coerce")
    if group.min() < 0 or not (np.isfinite(year) & (year == np.round(year))).all():
        raise InputError("Every row needs a group and a whole year.")
    if np.ptp(year) > _LONGEST_SPAN:
        raise InputError(f"The years run from {year.min():g} to {year.max():g}. Look for a typo.")
    return (year - year.min()).astype(int), group
