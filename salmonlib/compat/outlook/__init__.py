"""The annual outlook for Bristol Bay: next season's forecast, its harvest, and the goals."""

from collections.abc import Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.outlook import ages, goals, harvest, headline, public, record, rivers
from salmonlib.compat.outlook.bay import Bay, survey
from salmonlib.compat.study import Download, Study
from salmonlib.io.workbook import workbook
from salmonlib.models.forecast import TOTAL
from salmonlib.models.goals import Goals, goal_table
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Forecast the season after the project's latest, and score the forecasts before it."""
    bay = survey(project)
    by_river = public.river_forecasts(project)
    by_bay = public.bay_forecasts(by_river, bay.settings)
    fits = goals.estimate(bay)
    divided, districts = harvest.by_river(bay), harvest.by_district(bay)
    return (
        headline.study(bay, divided.loc[TOTAL], districts, by_bay)
        + rivers.study(bay)
        + ages.study(bay)
        + harvest.study(bay, divided, districts)
        + record.study(bay, by_river, by_bay)
        + goals.study(bay, fits)
        + Study(downloads=[Download("outlook.xlsx", _workbook(bay, divided, fits))])
    )


def _workbook(bay: Bay, divided: pd.DataFrame, fits: Sequence[Goals]) -> bytes:
    origin = "our reconstruction" if bay.reconstructed else "the tables of Cunningham et al."
    notes = [
        f"Bristol Bay sockeye: the outlook for {bay.year}, made by salmonlib.",
        f"Returns are from {origin}, {fmt.years(bay.runs.index)}. The data are ADF&G's.",
        f"Stock 'total' is the {bay.name.replace('Bay', 'bay')}.",
        "Counts are single fish, offshore catch included. An empty cell is unknown, not zero.",
        "In Harvest, low, high and pounds are those of the inshore harvest.",
        "Age 1.3 means one winter in fresh water and three at sea.",
        f"Low and high cover {fmt.percent(bay.now.level)} in Forecast, Districts and Harvest, and "
        f"{fmt.percent(fits[0].level)} in Goals.",
    ]
    if bay.togiak:
        notes.append("Togiak is not reconstructed: its table was compiled by Curry J. Cunningham.")
    sheets = {
        "Forecast": bay.now.table,
        "Districts": bay.now.groups.rename(columns={"group": "district"}),
        "Harvest": divided.round().reset_index(),
        "Goals": goal_table(fits),
    }
    return workbook([*bay.tables.values(), *filter(None, [bay.togiak])], sheets, notes=notes)
