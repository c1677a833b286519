"""Regression with independent errors, over all subsets of its predictors."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from salmonlib.stats.correlated import Design
from salmonlib.stats.linear import fit_linear
from salmonlib.stats.selection import (
    Comparison,
    Criterion,
    check_size,
    compare_arrays,
    model_name,
    subsets,
)

__all__ = ["all_subsets"]

_EXACT = 1e-15  # so that rounding error does not choose among models that fit exactly


def all_subsets(
    response: pd.Series,
    predictors: pd.DataFrame,
    *,
    largest: int | None = None,
    exclusive: Collection[Collection[str]] = (),
    criterion: Criterion = "aicc",
) -> Comparison:
    """Regress the response on every subset of the predictors, each with an intercept.

    All models use the rows in which nothing is missing. The table gains ``r_squared``.

    >>> x = pd.DataFrame({"growth": [1, 2, 3, 4, 5, 6, 7, 8], "wind": [2, 7, 1, 8, 2, 8, 1, 8]})
    >>> all_subsets(pd.Series([1.1, 2.3, 2.8, 4.1, 5.2, 5.7, 7.1, 8.0]), x).best
    'growth'
    """
    design = Design.of(*response.align(predictors, join="inner", axis=0))
    models = subsets(design.terms, largest=largest, exclusive=exclusive)
    held = np.array([[term in model for term in design.terms] for model in models], dtype=bool)
    n, parameters = len(design.matrix), held.sum(axis=1) + 2
    check_size(parameters, n)
    fits = [fit_linear(design.matrix[:, [True, *row, False]], design.matrix[:, -1]) for row in held]
    slopes, errors = np.full((2, *held.shape), np.nan)
    slopes[held] = np.concatenate([fit.coefficients[1:] for fit in fits])
    errors[held] = np.concatenate([fit.standard_errors[1:] for fit in fits])
    squares = np.array([fit.sum_of_squares for fit in fits])  # the first is about the mean
    unexplained = np.maximum(squares / squares[0], _EXACT)
    units, names = design.spread[-1] / design.spread[:-1], [model_name(model) for model in models]
    ranked = compare_arrays(
        -n / 2 * (np.log(2 * np.pi * unexplained * design.spread[-1] ** 2) + 1),
        parameters,
        n,
        coefficients=pd.DataFrame(slopes * units, columns=design.terms),
        standard_errors=errors * units,
        names=names,
        criterion=criterion,
    )
    ranked.table["r_squared"] = pd.Series(1 - unexplained, names)
    return ranked
