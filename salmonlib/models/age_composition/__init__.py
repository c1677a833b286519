"""The age composition of a run, explained by covariates: multinomial and binomial logits."""

from salmonlib.models.age_composition.checks import durbin_watson_p, residual_checks
from salmonlib.models.age_composition.comparison import compare_age_models
from salmonlib.models.age_composition.design import age_shares, one_age
from salmonlib.models.age_composition.evidence import Evidence, weigh_predictor
from salmonlib.models.age_composition.hindcast import (
    AgeHindcast,
    hindcast_age_composition,
    hindcast_age_models,
)
from salmonlib.models.age_composition.logit import effective_sample_size, fit_age_composition
from salmonlib.models.age_composition.result import CompositionFit

__all__ = [
    "AgeHindcast",
    "CompositionFit",
    "Evidence",
    "age_shares",
    "compare_age_models",
    "durbin_watson_p",
    "effective_sample_size",
    "fit_age_composition",
    "hindcast_age_composition",
    "hindcast_age_models",
    "one_age",
    "residual_checks",
    "weigh_predictor",
]
