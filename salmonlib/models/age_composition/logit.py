"""The multinomial logit of age shares (Mueller 2011, equation 1). Two columns make it binomial."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.errors import DegenerateFitError, InputError
from salmonlib.models.age_composition.design import chosen_terms, complete_years, design_matrix
from salmonlib.models.age_composition.likelihood import maximise
from salmonlib.models.age_composition.result import CompositionFit

__all__ = ["effective_sample_size", "fit_age_composition", "sample_of"]

_START = 67.0  # Mueller's first guess: the square root of the 4,400 fish aged in a year


def fit_age_composition(
    fish: pd.DataFrame,
    predictors: pd.DataFrame,
    *,
    terms: Sequence[str] | None = None,
    sample_size: float | None = None,
    whole_fish: bool = False,
) -> CompositionFit:
    """Explain each year's age shares by that year's predictors.

    ``fish`` (counts or shares) has a column for each age. Years with anything missing are left
    out. ``terms`` names the predictors to use, all by default; ``"a:b"`` is an interaction.
    Each year counts as ``sample_size`` independent fish, by default the effective size of this
    model. ``whole_fish`` rounds those counts, as software that needs integers does.

    >>> fish = pd.DataFrame({"1.2": [80, 72, 55, 49, 30, 21], "1.3": [20, 28, 45, 51, 70, 79]})
    >>> parents = pd.DataFrame({"old parents": [0.1, 0.2, 0.4, 0.5, 0.7, 0.9]})
    >>> fit = fit_age_composition(fish, parents)
    >>> fit.predict(pd.DataFrame({"old parents": [0.6]})).round(2).to_dict("list")
    {'1.2': [0.4], '1.3': [0.6]}
    """
    terms = chosen_terms(predictors, terms)
    if sample_size is None:
        sample_size = effective_sample_size(fish, predictors, terms=terms)
    shares, design = complete_years(fish, design_matrix(predictors, terms))
    sample = sample_of(shares.to_numpy(), sample_size, whole_fish)
    best = maximise(sample, design.to_numpy(), ages=shares.columns, terms=terms)
    return CompositionFit(
        terms,
        pd.DataFrame(best.coefficients, shares.columns[:-1], design.columns),
        pd.DataFrame(best.standard_errors, shares.columns[:-1], design.columns),
        observed=shares,
        fitted=pd.DataFrame(best.shares, shares.index, shares.columns),
        design=design,
        sample_size=sample_size,
        log_likelihood=best.log_likelihood,
    )


def effective_sample_size(
    fish: pd.DataFrame,
    predictors: pd.DataFrame,
    *,
    terms: Sequence[str] | None = None,
    whole_fish: bool = False,
) -> float:
    """Find the random sample, in fish a year, that would scatter as the data do about the model.

    The size is divided by the variance of the Pearson residuals until it settles (Mueller 2011,
    Appendix I). Only rounding to ``whole_fish`` makes that take more than one step; if it then
    cycles among nearby sizes, their mean is returned.
    """
    sizes = [_START]
    for _ in range(100):
        fit = fit_age_composition(
            fish, predictors, terms=terms, sample_size=sizes[-1], whole_fish=whole_fish
        )
        variance = fit.pearson_residuals.to_numpy().var(ddof=1)
        if variance < 1e-12:
            raise DegenerateFitError("The model fits exactly, so give sample_size yourself.")
        size = float(sizes[-1] / variance)
        if not whole_fish:
            return size
        if (seen := np.isclose(sizes, size, rtol=1e-6)).any():
            return float(np.mean(sizes[seen.argmax() :]))
        sizes.append(size)
    raise DegenerateFitError("The effective sample size does not settle. Turn whole_fish off.")


def sample_of(shares: np.ndarray, sample_size: float, whole_fish: bool) -> np.ndarray:
    """Turn each year's shares into a sample of so many fish."""
    if not 0 < sample_size < np.inf:
        raise InputError(f"sample_size must be a positive number of fish, not {sample_size}.")
    fish = shares * sample_size
    if whole_fish:
        fish = fish.round()
        if fish.shape[1] == 2:  # a binomial's failures are what its successes leave
            fish[:, 1] = round(sample_size) - fish[:, 0]
    return fish
