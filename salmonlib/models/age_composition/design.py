"""Age shares and predictors, checked and made ready for a fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.core.counts import counts
from salmonlib.errors import InputError

__all__ = ["age_shares", "chosen_terms", "complete_years", "design_matrix", "one_age"]


def age_shares(fish: pd.DataFrame) -> pd.DataFrame:
    """Divide each row by its sum; unknown if any age is, or if the row has no fish.

    >>> age_shares(pd.DataFrame({"1.2": [30], "1.3": [10]})).to_dict("list")
    {'1.2': [0.75], '1.3': [0.25]}
    """
    total = fish.sum(axis=1, skipna=False)
    return fish.div(total.where(total > 0), axis=0)


def one_age(fish: pd.DataFrame, age: str) -> pd.DataFrame:
    """Set one age against all the others, for a binomial model.

    >>> one_age(pd.DataFrame({"1.2": [5], "1.3": [3], "2.2": [2]}), "1.3").to_dict("list")
    {'1.3': [3], 'other': [7]}
    """
    if age not in fish:
        raise InputError(f"There is no age {age!r}; the table has {list(fish.columns)}.")
    return fish[[age]].assign(other=fish.drop(columns=age).sum(axis=1, skipna=False))


def chosen_terms(predictors: pd.DataFrame, terms: Sequence[str] | None) -> tuple[str, ...]:
    """Return the terms asked for, or else all the predictors."""
    if not isinstance(predictors, pd.DataFrame) or not all(isinstance(n, str) for n in predictors):
        raise InputError("The predictors must be a DataFrame with a name for each column.")
    return (terms,) if isinstance(terms, str) else tuple(predictors if terms is None else terms)


def design_matrix(predictors: pd.DataFrame, terms: Sequence[str]) -> pd.DataFrame:
    """Build an intercept and a column for each term."""
    columns = [np.ones(len(predictors))]
    for term in terms:
        names = [term] if term in predictors else term.split(":")
        if not set(names) <= set(predictors.columns):
            raise InputError(f"There is no predictor {term!r} among {list(predictors.columns)}.")
        columns.append(np.prod([_numbers(predictors[name]) for name in names], axis=0))
    return pd.DataFrame(np.column_stack(columns), predictors.index, ["intercept", *terms])


def complete_years(fish: pd.DataFrame, design: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the age shares and the design for the years in which both are known, in order."""
    values = counts(fish, "fish")
    if fish.shape[1] < 2:
        raise InputError("An age composition needs at least two ages.")
    if design.index.has_duplicates:
        raise InputError(f"The predictors have {design.index[design.index.duplicated()][0]} twice.")
    known = design.index[~np.isnan(design.to_numpy()).any(axis=1)]
    years = fish.index[values.sum(axis=1) > 0].intersection(known).sort_values()
    values = values[fish.index.get_indexer(years)]
    shares = pd.DataFrame(values / values.sum(axis=1, keepdims=True), years, fish.columns)
    return shares, design.reindex(years)


def _numbers(predictor: pd.Series) -> np.ndarray:
    try:
        values = predictor.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"Predictor {predictor.name} must hold numbers ({error}).") from error
    if np.isinf(values).any():
        raise InputError(f"Predictor {predictor.name} has an infinite value. Leave that year out.")
    return values
