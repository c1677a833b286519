"""Run forecasts for any stock: many methods, their ensemble, hindcasts and scores."""

from salmonlib.models.forecast.api import forecast, hindcast, next_year
from salmonlib.models.forecast.history import History, Method
from salmonlib.models.forecast.methods import LABELS, MEMBERS, METHODS
from salmonlib.models.forecast.results import TOTAL, Forecast, Hindcast
from salmonlib.models.forecast.scores import MEAN, compare_forecasts, score_forecasts

__all__ = [
    "LABELS",
    "MEAN",
    "MEMBERS",
    "METHODS",
    "TOTAL",
    "Forecast",
    "Hindcast",
    "History",
    "Method",
    "compare_forecasts",
    "forecast",
    "hindcast",
    "next_year",
    "score_forecasts",
]
