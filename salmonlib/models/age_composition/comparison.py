"""Which predictors of age composition earn their place: in sample by AICc, and out of it."""

from collections.abc import Sequence

import pandas as pd

from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.age_composition.logit import (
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
    models = subsets(list(predictors.columns)) if models is None else models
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
) -> pd.DataFrame:
    """Predict each year's age shares from a fit to the earlier years alone.

    The first ``training_years`` years in which all the ``predictors`` are known only train, so
    different ``terms`` are tested on the same years. Each row of predictors must hold nothing
    that was unknown before that year's run.
    """
    shares, _ = complete_years(fish, design_matrix(predictors, list(predictors.columns)))
    if not 0 < training_years < len(shares):
        raise TooFewPointsError(
            f"There are {len(shares)} complete years; training on {training_years} allows no test."
        )
    forecasts = []
    for position in range(training_years, len(shares)):
        # The sample size scales the likelihood and leaves its maximum where it is.
        fit = fit_age_composition(shares.iloc[:position], predictors, terms=terms, sample_size=1)
        forecasts.append(fit.predict(predictors.reindex(shares.index[[position]])))
    return pd.concat(forecasts)
