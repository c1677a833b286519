"""The age composition of a run, explained by covariates: multinomial and binomial logits."""

from salmonlib.models.age_composition.checks import durbin_watson_p, residual_checks
from salmonlib.models.age_composition.comparison import (
    compare_age_models,
    hindcast_age_composition,
)
from salmonlib.models.age_composition.logit import (
    CompositionFit,
    age_shares,
    effective_sample_size,
    fit_age_composition,
    one_age,
)

__all__ = [
    "CompositionFit",
    "age_shares",
    "compare_age_models",
    "durbin_watson_p",
    "effective_sample_size",
    "fit_age_composition",
    "hindcast_age_composition",
    "one_age",
    "residual_checks",
]
