"""Which predictors of age composition earn their place: in sample by AICc, and out of it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.age_composition.likelihood import log_shares, maximise
from salmonlib.models.age_composition.logit import (
    chosen_terms,
    complete_years,
    design_matrix,
    effective_sample_size,
    fit_age_composition,
)
from salmonlib.stats.selection import Comparison, Criterion, compare_scores, model_name, subsets

__all__ = ["compare_age_models", "hindcast_age_composition"]


def compare_age_models(
    fish: pd.DataFrame,
    predictors: pd.DataFrame,
    *,
    models: Sequence[Sequence[str]] | None = None,
    sample_size: float | None = None,
    whole_fish: bool = False,
    criterion: Criterion = "aicc",
) -> Comparison:
    """Rank models of age composition: lists of terms, by default every subset of the predictors.

    All are fitted to the years that every one of them can use, with one ``sample_size``: by
    default the effective size of the model with the most terms.

    >>> fish = pd.DataFrame({"1.2": [80, 72, 55, 49, 30, 21], "1.3": [20, 28, 45, 51, 70, 79]})
    >>> x = pd.DataFrame({"parents": [1, 2, 4, 5, 7, 9], "wind": [3, 1, 4, 1, 5, 2]})
    >>> compare_age_models(fish, x, sample_size=50).best
    'parents'
    """
    models = subsets(chosen_terms(predictors, None)) if models is None else models
    if not models or any(isinstance(terms, str) for terms in models):
        raise InputError('Give the models as lists of terms, such as [["M"], ["M", "S"]].')
    used = list(dict.fromkeys(term for terms in models for term in terms))
    shares, _ = complete_years(fish, design_matrix(predictors, used))
    if sample_size is None:
        sample_size = effective_sample_size(shares, predictors, terms=max(models, key=len))
    scores = {
        model_name(terms): fit_age_composition(
            shares, predictors, terms=terms, sample_size=sample_size, whole_fish=whole_fish
        ).score
        for terms in models
    }
    return compare_scores(scores, criterion=criterion)


def hindcast_age_composition(
    fish: pd.DataFrame,
    predictors: pd.DataFrame,
    *,
    terms: Sequence[str] | None = None,
    training_years: int = 15,
    delay: int = 1,
) -> pd.DataFrame:
    """Predict each year's age shares from a fit to the years at least ``delay`` before it.

    For a table by brood year, set ``delay`` to the oldest age: later broods were still at sea.
    Only years in which all the ``predictors`` are known count, so different ``terms`` are tested
    on the same years, each with at least ``training_years`` behind it. A row of predictors must
    hold nothing that was unknown when its forecast would have been made.

    >>> fish = pd.DataFrame({"1.2": [80, 60, 70, 10], "1.3": [20, 40, 30, 90]}, range(2001, 2005))
    >>> nothing = pd.DataFrame(index=fish.index)
    >>> hindcast_age_composition(fish, nothing, training_years=3).round(2).to_dict("index")
    {2004: {'1.2': 0.7, '1.3': 0.3}}
    """
    if delay < 1:
        raise InputError(f"delay must be at least one year, not {delay}.")
    terms = chosen_terms(predictors, terms)
    shares, _ = complete_years(fish, design_matrix(predictors, list(predictors.columns)))
    design = design_matrix(predictors.reindex(shares.index), terms).to_numpy()
    known = shares.index.searchsorted(shares.index - delay, side="right")
    tested = np.flatnonzero(known >= training_years)
    if not tested.size:
        raise TooFewPointsError(
            f"There are {len(shares)} complete years; training on {training_years} allows no test."
        )
    # A sample size would scale the likelihood and leave its maximum where it is.
    counts, forecasts, fit = shares.to_numpy(), [], None
    for row, stop in zip(tested, known[tested], strict=True):
        fit = maximise(counts[:stop], design[:stop], ages=shares.columns, terms=terms, near=fit)
        forecasts.append(log_shares(design[[row]], fit.coefficients))
    return pd.DataFrame(np.exp(np.vstack(forecasts)), shares.index[tested], shares.columns)
