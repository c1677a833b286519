"""Each river's spawner-recruit fits, beside the goals in force."""

from collections.abc import Mapping, Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.compat import annual
from salmonlib.compat.outlook.bay import MILLIONS, Bay
from salmonlib.compat.study import Exhibit, Study
from salmonlib.models.goals import MODELS, Goals, estimate_goals

__all__ = ["estimate", "study"]

_PREFERRED = "ricker_ar1"


def estimate(bay: Bay) -> list[Goals]:
    """Fit every model to every reconstructed river, as ``salmonlib goals`` does."""
    return [estimate_goals(table, model=model) for table in bay.tables.values() for model in MODELS]


def study(bay: Bay, goals: Sequence[Goals]) -> Study:
    """Build the goals' tables, curves and profiles."""
    preferred, drifting = (
        [each for each in goals if each.model == model]
        for model in (_PREFERRED, "ricker_time_varying")
    )
    in_force = bay.settings.goals
    contents = {
        "tbl-outlook-goals": annual.goals_table(
            preferred, MILLIONS, in_force=in_force, heading="River"
        ),
        "tbl-outlook-goal-models": annual.goal_models_table(goals, MILLIONS, heading="River"),
        "tbl-outlook-points": annual.reference_points_table(goals, MILLIONS, heading="River"),
        "fig-outlook-curves": annual.curves_plot(preferred, in_force=in_force),
        "fig-outlook-profiles": annual.profiles_plot(preferred, in_force=in_force),
        "fig-outlook-productivity": annual.productivity_plot(drifting),
    }
    notes = {"tbl-outlook-goals": bay.settings.source}
    exhibits = [
        Exhibit(label, content, "computed", note=notes.get(label, ""))
        for label, content in contents.items()
    ]
    return Study(exhibits, _facts(preferred, in_force))


def _facts(
    goals: Sequence[Goals], in_force: Mapping[str, tuple[float, float]]
) -> dict[str, str | bool]:
    smsy = {each.stock: each.estimates.loc["Smsy"] for each in goals if not each.reason}
    places: dict[str, list[str]] = {"overlaps": [], "lies above": [], "lies below": []}
    for river in [river for river in smsy if river in in_force]:
        places[_place(smsy[river], *in_force[river])].append(river)
    clauses = [f"{at} the current goal for the {fmt.join(r)}" for at, r in places.items() if r]
    flat = [each.stock for each in goals if each.remark == "no density dependence"]
    return {
        "goal_broods": fmt.years(year for each in goals for year in each.broods.index),
        "goal_level": fmt.percent(goals[0].level),
        "goals_found": f"{fmt.count(len(smsy))} of the {fmt.count(len(goals), 'river')}",
        "smsy_lies": ", and ".join(clauses),
        "flat_rivers": fmt.join(flat) if flat else "",
    }


def _place(smsy: pd.Series, lower: float, upper: float) -> str:
    if smsy["low"] > upper:
        return "lies above"
    return "lies below" if smsy["high"] < lower else "overlaps"
