"""The exhibits of an annual report that suit any stock.

Each takes the models' results and gives a ``Table`` or a ``Plot``, or ``Lacking`` where the data
cannot support it. A study adds the label and status.
"""

from salmonlib.compat.annual.forecasts import (
    fan_charts,
    forecast_table,
    last_season_table,
    methods_table,
)
from salmonlib.compat.annual.goals import (
    curves_plot,
    goal_models_table,
    goals_table,
    productivity_plot,
    profiles_plot,
    reference_points_table,
)
from salmonlib.compat.annual.record import record_plot, scores_table
from salmonlib.compat.annual.units import Unit
from salmonlib.fmt import against

__all__ = [
    "Unit",
    "against",
    "curves_plot",
    "fan_charts",
    "forecast_table",
    "goal_models_table",
    "goals_table",
    "last_season_table",
    "methods_table",
    "productivity_plot",
    "profiles_plot",
    "record_plot",
    "reference_points_table",
    "scores_table",
]
