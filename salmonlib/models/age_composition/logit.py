"""The multinomial logit of age shares (Mueller 2011, equation 1). Two columns make it binomial."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from salmonlib.core.counts import counts
from salmonlib.errors import DegenerateFitError, InputError
from salmonlib.models.age_composition.likelihood import log_shares, maximise
from salmonlib.stats.selection import Score

__all__ = [
    "CompositionFit",
    "age_shares",
    "chosen_terms",
    "complete_years",
    "design_matrix",
    "effective_sample_size",
    "fit_age_composition",
    "one_age",
]

_START = 67.0  # Mueller's first guess: the square root of the 4,400 fish aged in a year


@dataclass(frozen=True, eq=False)
class CompositionFit:
    """A fit of ln(pᵢ / p_reference) = intercept + Σ βX, the reference being the last age.

    ``coefficients`` and ``standard_errors`` have a row for each other age and a column for each
    term, in the predictors' own units. ``observed``, ``fitted`` and ``design`` are by year.
    """

    terms: tuple[str, ...]
    coefficients: pd.DataFrame
    standard_errors: pd.DataFrame
    observed: pd.DataFrame
    fitted: pd.DataFrame
    design: pd.DataFrame
    sample_size: float
    log_likelihood: float

    @property
    def p_values(self) -> pd.DataFrame:
        """Two-sided Wald tests of the coefficients. They are only as good as ``sample_size``."""
        return 2 * special.ndtr(-(self.coefficients / self.standard_errors).abs())

    @property
    def residuals(self) -> pd.DataFrame:
        """Observed less fitted shares."""
        return self.observed - self.fitted

    @property
    def pearson_residuals(self) -> pd.DataFrame:
        """Residuals in standard deviations of a sample of ``sample_size`` fish."""
        return self.residuals / np.sqrt(self.fitted * (1 - self.fitted) / self.sample_size)

    @property
    def pseudo_r_squared(self) -> pd.Series:
        """The share of the year-to-year variance explained, for each age and for ``all``."""
        left = (self.residuals**2).sum()
        total = ((self.observed - self.observed.mean()) ** 2).sum()
        left["all"], total["all"] = left.sum(), total.sum()
        return 1 - left / total

    @property
    def score(self) -> Score:
        """The fit as ``compare_scores`` takes it. Each year gives one observation per logit."""
        n = len(self.observed) * len(self.coefficients)
        return Score(
            self.log_likelihood, self.coefficients.size, self.observed.index, n, self.terms
        )

    def predict(self, predictors: pd.DataFrame) -> pd.DataFrame:
        """Return the expected share of each age; unknown where a predictor is."""
        design = design_matrix(predictors, self.terms).to_numpy()
        shares = np.exp(log_shares(design, self.coefficients.to_numpy()))
        return pd.DataFrame(shares, predictors.index, self.observed.columns)


def age_shares(fish: pd.DataFrame) -> pd.DataFrame:
    """Divide each row by its sum; unknown if any age is, or if the row has no fish."""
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
    if not 0 < sample_size < np.inf:
        raise InputError(f"sample_size must be a positive number of fish, not {sample_size}.")
    shares, design = complete_years(fish, design_matrix(predictors, terms))
    sample = _sample(shares.to_numpy(), sample_size, whole_fish)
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


def _sample(shares: np.ndarray, sample_size: float, whole_fish: bool) -> np.ndarray:
    fish = shares * sample_size
    if whole_fish:
        fish = fish.round()
        if fish.shape[1] == 2:  # a binomial's failures are what its successes leave
            fish[:, 1] = round(sample_size) - fish[:, 0]
    return fish
