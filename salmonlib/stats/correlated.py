"""Maximum likelihood over all subsets of predictors, when the errors are correlated.

Given the few parameters of the errors' correlation V, a model's coefficients, variance and
likelihood all follow from the cross-products Z'V⁻¹Z of Z = [1, predictors, response]. So every
model starts from the best points of one shared grid, and Newton's method refines them together.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from salmonlib.errors import DegenerateFitError, FitWarning, InputError, TooFewPointsError
from salmonlib.stats.newton import minimise_many
from salmonlib.stats.selection import Comparison, compare_arrays, model_name, subsets

__all__ = ["Design", "Errors", "compare_subsets", "correlation", "correlation_grid", "cross"]

_STRONGEST = 0.999
_MODELS_AT_ONCE = 1024  # bounds the memory
_COLLINEAR = 1e-10
_PROMISING = 4  # a dip within this deviance of the lowest is worth refining


class Errors(Protocol):
    """A family of error correlations, bound to one design."""

    @property
    def grid(self) -> np.ndarray:
        """Starting points on an unbounded scale, a row each, the last column varying fastest."""

    def products(self, points: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return Z'V⁻¹Z, shaped (column, column, probe, model), and ln det V.

        ``points`` is (probe, model, parameter); ``columns`` is (column, model) and picks from Z.
        """

    def describe(self, points: np.ndarray, sigma: np.ndarray) -> dict[str, np.ndarray]:
        """Name each model's error parameters on their natural scale."""


@dataclass(frozen=True, eq=False)
class Design:
    """Complete rows as Z = [1, predictors, response], all but the ones centred and scaled."""

    matrix: np.ndarray
    centre: np.ndarray
    spread: np.ndarray
    terms: list[str]
    kept: np.ndarray  # which of the given rows are complete

    @classmethod
    def of(cls, response: pd.Series, predictors: pd.DataFrame) -> "Design":
        """Check a response and its predictors, which share an index."""
        if not response.index.equals(predictors.index):
            raise InputError("The response and the predictors must have the same index.")
        terms = [str(term) for term in predictors.columns]
        try:
            data = np.column_stack([predictors.astype(float), response.astype(float)])
        except (TypeError, ValueError) as error:
            raise InputError(f"The response and predictors must be numbers: {error}.") from error
        kept = ~np.isnan(data).any(axis=1)
        data = data[kept]
        if len(data) < 2:
            raise TooFewPointsError("Hardly any row has both the response and every predictor.")
        for name, values in zip([*terms, "The response"], data.T, strict=True):
            if np.isinf(values).any() or not np.ptp(values):
                raise DegenerateFitError(f"{name} must be finite, and must vary.")
        centre, spread = data.mean(axis=0), data.std(axis=0)
        matrix = np.column_stack([np.ones(len(data)), (data - centre) / spread])
        return cls(matrix, centre, spread, terms, kept)


def correlation(unbounded: np.ndarray) -> np.ndarray:
    """Map any number smoothly to an autocorrelation strictly between −1 and 1."""
    return _STRONGEST * np.sin(unbounded)


def correlation_grid(count: int) -> np.ndarray:
    """Return starting values for `correlation`, from strongly negative to strongly positive."""
    return np.linspace(-1.45, 1.45, count)


def cross(columns: np.ndarray) -> np.ndarray:
    """Return Z'Z for many Z at once: (row, column, ...) becomes (column, column, ...)."""
    size = columns.shape[1]
    products = np.empty((size, *columns.shape[1:]))
    for i in range(size):
        products[i, i:] = np.einsum("r...,rc...->c...", columns[:, i], columns[:, i:])
        products[i:, i] = products[i, i:]
    return products


def compare_subsets(design: Design, errors: Errors, *, smallest: int, largest: int) -> Comparison:
    """Fit and rank by AICc every model of ``smallest`` to ``largest`` predictors.

    The table gains ``intercept``, the errors' parameters and ``converged``. Standard errors use
    the residual degrees of freedom, as those of R's nlme do.
    """
    models = subsets(design.terms, smallest=smallest, largest=largest)
    if smallest < 0 or not models:
        raise InputError(f"No model has {smallest} to {largest} of {len(design.terms)} predictors.")
    n, others = len(design.matrix), 2 + errors.grid.shape[1]
    if n < (needed := len(models[-1]) + others + 2):
        raise TooFewPointsError(
            f"Models of {len(models[-1])} predictors need {needed} complete observations; "
            f"there are {n}. Allow fewer predictors."
        )
    everything = np.arange(design.matrix.shape[1])[:, None]
    on_grid = errors.products(errors.grid[:, None], everything)
    batches = [_fit(design, errors, columns, on_grid) for columns in _batches(design, models)]
    details, slopes, standard_errors = zip(*batches, strict=True)
    table = pd.concat(details).set_axis([model_name(model) for model in models])
    if unsettled := list(table.index[~table["converged"]]):
        message = f"{len(unsettled)} models did not converge, among them: {unsettled[0]}."
        warnings.warn(message, FitWarning, stacklevel=3)
    ranked = compare_arrays(
        table.pop("log_likelihood"),
        [len(model) + others for model in models],
        n,
        coefficients=pd.DataFrame(np.vstack(slopes), columns=design.terms),
        standard_errors=np.vstack(standard_errors),
        names=list(table.index),
    )
    ranked.table[list(table)] = table
    return ranked


def _batches(design: Design, models: list[tuple[str, ...]]) -> Iterator[np.ndarray]:
    """Give the columns of Z for models of one size at a time, shaped (column, model)."""
    position = {term: 1 + index for index, term in enumerate(design.terms)}
    for size in sorted({len(model) for model in models}):
        rows = [[0, *map(position.get, m), 1 + len(position)] for m in models if len(m) == size]
        for first in range(0, len(rows), _MODELS_AT_ONCE):
            yield np.array(rows[first : first + _MODELS_AT_ONCE]).T.copy()


def _fit(
    design: Design, errors: Errors, columns: np.ndarray, on_grid: tuple[np.ndarray, np.ndarray]
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    n = len(design.matrix)
    _check_rank(design, columns)

    best, converged = _search(errors, columns, _grid_deviances(columns, *on_grid, n), n)
    products, log_det = errors.products(best[None], columns)
    intercept, slopes, standard_errors, sigma = _estimates(design, columns, products[:, :, 0])
    details = {
        "log_likelihood": -_deviance(products, log_det, n)[0] / 2 - n * np.log(design.spread[-1]),
        "intercept": intercept,
        **errors.describe(best, sigma),
        "converged": converged,
    }
    return pd.DataFrame(details), slopes, standard_errors


def _search(
    errors: Errors, columns: np.ndarray, on_grid: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """Refine every start, and keep each model's best result and whether it converged."""
    models, starts = _starts(errors.grid, on_grid)

    def deviance(points: np.ndarray, runs: np.ndarray) -> np.ndarray:
        return _deviance(*errors.products(points, columns.take(models[runs], axis=1)), n)

    ends, converged = minimise_many(deviance, starts)
    reached = pd.Series(deviance(ends[None], np.arange(len(models)))[0])
    winners = reached.groupby(models).idxmin().to_numpy()
    return ends[winners], converged[winners]


def _starts(grid: np.ndarray, deviances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Start in each promising dip along the last parameter, where rival optima arise.

    Most models have one. Returns the model of each start, and its point.
    """
    levels = len(np.unique(grid[:, -1]))
    by_level = deviances.reshape(-1, levels, deviances.shape[1])
    profile = np.pad(by_level.min(axis=0), [(1, 1), (0, 0)], constant_values=np.inf)
    rival = np.minimum(np.minimum(profile[:-2], profile[2:]), profile.min(axis=0) + _PROMISING)
    level, models = np.nonzero(profile[1:-1] <= rival)
    return models, grid[by_level.argmin(axis=0)[level, models] * levels + level]


def _grid_deviances(
    columns: np.ndarray, products: np.ndarray, log_det: np.ndarray, n: int
) -> np.ndarray:
    """Give each model's deviance at each grid point, from the cross-products of all columns."""
    centred = _eliminate(products[..., 0])  # every model has the intercept
    cells = (columns[1:, None] - 1) * len(centred) + columns[1:] - 1
    return np.array([_deviance(centred[..., i].take(cells), at, n) for i, at in enumerate(log_det)])


def _check_rank(design: Design, columns: np.ndarray) -> None:
    products = design.matrix.T @ design.matrix / len(design.matrix)
    lowest = np.linalg.eigvalsh(products[columns.T[:, :, None], columns.T[:, None]])[:, 0]
    for model in columns.T[lowest < _COLLINEAR]:
        names = model_name(design.terms[column - 1] for column in model[1:-1])
        raise DegenerateFitError(
            f"Of {names} and the response, one follows exactly from the others. Leave one out."
        )


def _eliminate(products: np.ndarray) -> np.ndarray:
    """Regress the first column out of the others."""
    return products[1:, 1:] - products[1:, :1] * (products[:1, 1:] / products[0, 0])


def _deviance(products: np.ndarray, log_det: np.ndarray, n: int) -> np.ndarray:
    """Return −2 ln L at the best coefficients and variance."""
    while len(products) > 1:
        products = _eliminate(products)
    squares = np.maximum(products[0, 0], np.finfo(float).tiny)
    return n * (np.log(2 * np.pi * squares / n) + 1) + log_det


def _estimates(design: Design, columns: np.ndarray, products: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return intercepts, slopes and their errors by term, and σ, all in the data's own units."""
    n, (size, count), unit = len(design.matrix), columns[:-1].shape, design.spread[-1]
    inverse = np.linalg.inv(np.moveaxis(products[:-1, :-1], -1, 0))
    solution = np.einsum("mij,jm->im", inverse, products[:-1, -1])
    squares = products[-1, -1] - (solution * products[:-1, -1]).sum(axis=0)
    uncertainty = np.sqrt(np.einsum("mii,m->im", inverse, squares / (n - size)))
    by_term = np.full((2, count, len(design.terms)), np.nan)
    by_term[:, np.arange(count), columns[1:-1] - 1] = solution[1:], uncertainty[1:]
    slopes, standard_errors = by_term * unit / design.spread[:-1]
    intercept = design.centre[-1] + unit * solution[0] - np.nan_to_num(slopes) @ design.centre[:-1]
    return intercept, slopes, standard_errors, unit * np.sqrt(squares / n)
