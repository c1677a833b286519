"""The built-in methods, and which of them the ensemble averages."""

from collections.abc import Mapping
from functools import partial
from types import MappingProxyType

from salmonlib.models.forecast import dynamic, pooled, siblings, time_series
from salmonlib.models.forecast.history import Method

__all__ = ["MEMBERS", "METHODS"]

METHODS: Mapping[str, Method] = MappingProxyType(
    {
        "last_year": time_series.last_year,
        "mean_4": partial(time_series.recent_mean, years=4),
        "mean_5": partial(time_series.recent_mean, years=5),
        "exponential_smoothing": time_series.exponential_smoothing,
        "arima": time_series.arima,
        "sibling": siblings.sibling,
        "log_sibling": siblings.log_sibling,
        "covariate_sibling": siblings.covariate_sibling,
        "pooled_sibling": pooled.pooled_sibling,
        "dynamic_sibling": dynamic.dynamic_sibling,
        "dynamic_parents": dynamic.dynamic_parents,
    }
)
"""Every built-in method by name."""

MEMBERS = ("pooled_sibling", "dynamic_sibling", "dynamic_parents", "last_year")
"""The built-in methods that the ensemble averages by default. The rest are for comparison."""
