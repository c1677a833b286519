"""The thesis's models under the readings that reproduce its print."""

from functools import cache
from typing import Any

import pandas as pd

from salmonlib.models.age_composition import (
    CompositionFit,
    Evidence,
    compare_age_models,
    fit_age_composition,
    one_age,
    weigh_predictor,
)
from salmonlib.models.spawner_measures import MeasureFits, fit_spawner_measures, spawner_measures
from salmonlib.sources.mueller2011 import data, variables
from salmonlib.stats.selection import Comparison

__all__ = [
    "FIRST_BROODS",
    "LAST_BROOD",
    "OLDER",
    "TERMS",
    "YEARS",
    "as_stated",
    "binomial",
    "evidence",
    "full_fit",
    "models",
    "multinomial",
    "parents",
    "predictors",
    "ricker",
    "run",
]

TERMS = ["M", "S", "AT", "PDO"]
OLDER = ["1.3", "2.3"]
YEARS = slice(1966, 2005)  # of return
FIRST_BROODS = {"1960–2002": 1960, "1976–2002": 1977}  # by heading; 1977 is inferred
LAST_BROOD = 2002

predictors = cache(variables.predictors)


@cache
def run(stock: str) -> pd.DataFrame:
    """Return the fish by age of the years that the thesis modelled."""
    return data.returns(stock).fish.loc[YEARS]


@cache
def parents(stock: str) -> pd.DataFrame:
    """Return the measures of spawners by brood year."""
    return spawner_measures(data.spawners(stock).fish, data.fecundity())


def as_stated(stock: str) -> dict[str, Any]:
    """Give the settings of the thesis's own fits: its sample size, rounded to whole fish."""
    return {"sample_size": data.stated_size(stock), "whole_fish": True}


def models(table: int) -> list[list[str]]:
    """List the terms of each model in a printed table."""
    return [name.split(", ") for name in data.table(table).index]


@cache
def full_fit(stock: str) -> CompositionFit:
    """Fit all four predictors."""
    return fit_age_composition(run(stock), predictors(stock), terms=TERMS, **as_stated(stock))


def evidence(stock: str, **size: Any) -> Evidence:
    """Weigh parent age, at the size that the formula gives unless another is."""
    return weigh_predictor(run(stock), predictors(stock), "M", terms=TERMS, rival="M2", **size)


def multinomial(stock: str) -> Comparison:
    """Rank the models of Table 2. The spring that gives it was found by search."""
    inferred = predictors(stock, spring=(4, 5, 6, 7), spring_lags=(5, 6, 7))
    return compare_age_models(run(stock), inferred, models=models(2), **as_stated(stock))


def binomial(age: str) -> Comparison:
    """Rank the models of Table 4: plain AIC and, for age 2.2, the return year's own spawners."""
    fish, x = one_age(run("Ugashik"), age), predictors("Ugashik")
    x = x.assign(S=parents("Ugashik")["S"]) if age == "2.2" else x
    return compare_age_models(fish, x, models=models(4), criterion="aic", **as_stated("Ugashik"))


def ricker(stock: str, period: str) -> MeasureFits:
    """Rank the models of Table 5: plain AIC, and total eggs."""
    measures = parents(stock).loc[FIRST_BROODS[period] : LAST_BROOD]
    return fit_spawner_measures(measures, data.broods(stock).recruits, criterion="aic")
