"""Do the predictors of age composition help in years that the fit has not seen?"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.seasons import lag_mean
from salmonlib.describe import describe
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.memo import remembered
from salmonlib.models.age_composition.design import (
    age_shares,
    chosen_terms,
    complete_years,
    design_matrix,
)
from salmonlib.models.age_composition.likelihood import log_shares, maximise
from salmonlib.stats.regression import t_limits

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["AgeHindcast", "hindcast_age_composition", "hindcast_age_models"]

_MEAN, _RECENT, _ALL = "Mean", "Recent", "All rivers"


@dataclass(frozen=True, eq=False, repr=False)
class AgeHindcast:
    """Misses of the summed share of some ``ages``, in percentage points.

    ``errors`` has a table for each stock, by year and model, and last their mean, "All rivers".
    "Mean" is the average of all the years known at the time, and "Recent" of the last few.
    """

    errors: Mapping[str, pd.DataFrame]
    ages: tuple[str, ...]
    training_years: int
    recent_years: int

    @property
    def years(self) -> pd.Index:
        """The years that were predicted."""
        return self.errors[_ALL].index

    @property
    def pooled(self) -> pd.Series:
        """Each model's mean error over all rivers."""
        return self.errors[_ALL].mean()

    @property
    def scores(self) -> pd.DataFrame:
        """Each stock's number of years, and its mean error by model."""
        rows = {stock: {"Years": len(each), **each.mean()} for stock, each in self.errors.items()}
        return pd.DataFrame(rows).T.rename_axis("Stock")

    def saved(self, model: str, *, level: float = 0.9) -> pd.DataFrame:
        """Return the error that a model saves against "Mean": ``estimate``, ``low`` and ``high``.

        The limits take the years as independent. Rivers share their years, so those of "All
        rivers" count each year once.
        """
        if model not in self.pooled:
            raise InputError(f"There is no model {model!r} among {list(self.pooled.index)}.")
        gains = {stock: each[_MEAN] - each[model] for stock, each in self.errors.items()}
        if min(map(len, gains.values())) < 2:
            raise TooFewPointsError("Limits need at least two predicted years for every stock.")
        limits = [t_limits(g.mean(), g.sem() ** 2, len(g) - 1, level=level) for g in gains.values()]
        return pd.DataFrame(limits, list(gains))

    def summary(self) -> "Table":
        """Lay out the mean errors."""
        return tables.table(self.scores, {"Years": 0}, digits=1, strong=[_ALL])

    def plot(self) -> "Plot":
        """Draw the error that each model saves against the past mean, with 90% limits."""
        saved = {model: self.saved(model) for model in self.pooled.index.drop(_MEAN)}
        return plots.chart(
            plots.points(saved, y="estimate", limits=("low", "high")),
            plots.rule(y=0),
            y="Error saved (percentage points)",
            columns=1,
            share="xy",
        )

    def __repr__(self) -> str:
        title = f"Hindcast of the share of {fmt.join(self.ages)}, {fmt.years(self.years)}"
        return describe(title, {m: f"missed by {e:.1f} points" for m, e in self.pooled.items()})


@remembered
def hindcast_age_models(
    fish: Mapping[str, pd.DataFrame],
    predictors: Mapping[str, pd.DataFrame],
    *,
    ages: Sequence[str],
    models: Mapping[str, Sequence[str]],
    training_years: int = 15,
    recent_years: int = 10,
    delay: int = 1,
    totals: Collection[str] = (),
) -> AgeHindcast:
    """Score forecasts of the summed share of some ``ages``, for each stock in ``fish``.

    ``models`` gives each model's terms by its name. All are tested on the same years, as in
    ``hindcast_age_composition``, beside the past mean and the mean of the ``recent_years``.
    ``totals`` names stocks that are sums of the others, which "All rivers" leaves out.

    >>> from salmonlib.sources import mueller2011 as thesis
    >>> fish, x = {"Wood": thesis.returns("Wood").fish}, {"Wood": thesis.predictors("Wood")}
    >>> hindcast_age_models(fish, x, ages=["1.3", "2.3"], models={"M": ["M"]}).scores.columns
    Index(['Years', 'Mean', 'Recent', 'M'], dtype=...)
    """
    _check_names(fish, predictors, models, totals)
    ages, errors = [ages] if isinstance(ages, str) else list(ages), {}
    for stock, table in fish.items():
        if not set(ages) or not set(ages) < set(table):
            raise InputError(f"ages must be some, but not all, of {stock}'s {list(table)}.")
        terms = {name: chosen_terms(predictors[stock], each) for name, each in models.items()}
        used = list(dict.fromkeys(term for each in terms.values() for term in each))
        x = design_matrix(predictors[stock], used).iloc[:, 1:]
        forecast = partial(hindcast_age_composition, training_years=training_years, delay=delay)
        shares = pd.DataFrame(
            {name: forecast(table, x, terms=each)[ages].sum(axis=1) for name, each in terms.items()}
        )
        observed = age_shares(table)[ages].sum(axis=1, skipna=False)
        known = observed.reindex(x.dropna().index)
        shares.insert(
            0, _MEAN, [known[known.index <= year - delay].mean() for year in shares.index]
        )
        shares.insert(1, _RECENT, lag_mean(observed, range(delay, delay + recent_years)))
        errors[stock] = 100 * shares.sub(observed.reindex(shares.index), axis=0).abs()
    rivers = pd.concat([each for stock, each in errors.items() if stock not in totals])
    errors[_ALL] = rivers.groupby(level=0).mean()
    return AgeHindcast(errors, tuple(ages), training_years, recent_years)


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


def _check_names(
    fish: Mapping[str, pd.DataFrame],
    predictors: Mapping[str, pd.DataFrame],
    models: Mapping[str, Sequence[str]],
    totals: Collection[str],
) -> None:
    if not all(isinstance(each, Mapping) for each in (fish, predictors, models)):
        raise InputError("Give the fish and the predictors as dicts by stock, and models by name.")
    for stock in fish.keys() - predictors.keys():
        raise InputError(f"There are no predictors for {stock}.")
    for name in (models.keys() & {_MEAN, _RECENT, "Years"}) | (fish.keys() & {_ALL}):
        raise InputError(f"The result uses the name {name!r} itself. Choose another.")
    for stock in set(totals) - fish.keys():
        raise InputError(f"There is no stock {stock!r} among {list(fish)}. Give totals as a list.")
    if not models or all(stock in totals for stock in fish):
        raise InputError("Give at least one model, and a stock that is not among the totals.")
