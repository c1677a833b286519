"""Which predictors of age composition earn their place, by AICc."""

from collections.abc import Sequence

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.age_composition.design import chosen_terms, complete_years, design_matrix
from salmonlib.models.age_composition.likelihood import maximise
from salmonlib.models.age_composition.logit import effective_sample_size, sample_of
from salmonlib.stats.selection import (
    Comparison,
    Criterion,
    Score,
    compare_scores,
    model_name,
    subsets,
)

__all__ = ["compare_age_models"]


@remembered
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
    shares, design = complete_years(fish, design_matrix(predictors, used))
    if sample_size is None:
        sample_size = effective_sample_size(shares, predictors, terms=max(models, key=len))
    sample, scores = sample_of(shares.to_numpy(), sample_size, whole_fish), {}
    for terms in models:
        columns = design.to_numpy()[:, [0, *(used.index(term) + 1 for term in terms)]]
        best = maximise(sample, columns, ages=shares.columns, terms=terms)
        scores[model_name(terms)] = Score(
            best.log_likelihood, best.coefficients.size, shares.index, sample[:, 1:].size, terms
        )
    return compare_scores(scores, criterion=criterion)
