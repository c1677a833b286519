"""An annual report on a user's own stocks, from the files that report.toml names."""

import warnings

from salmonlib import fmt
from salmonlib.compat.stock import ages, data, forecast, goals
from salmonlib.compat.stock.forecast import Outlook
from salmonlib.compat.stock.record import Record, read_record
from salmonlib.compat.study import Download, Study
from salmonlib.errors import SalmonlibWarning
from salmonlib.io.workbook import workbook
from salmonlib.models.goals import Goals, goal_table
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Check the data, describe the ages, fit the goals, and forecast the coming season."""
    record = read_record(project)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SalmonlibWarning)
        outlook, fits, trends = forecast.look_ahead(record), goals.fit(record), ages.trends(record)
    doubts = []
    for warning in caught:
        if issubclass(warning.category, SalmonlibWarning):
            doubts.append(str(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=1)
    return (
        data.study(record, doubts)
        + ages.study(record, trends)
        + goals.study(record, fits)
        + forecast.study(record, outlook)
        + Study(downloads=[Download("report.xlsx", _workbook(record, outlook, fits))])
    )


def _workbook(record: Record, outlook: Outlook | str, fits: list[Goals]) -> bytes:
    notes = ["Made by salmonlib. Counts are single fish. An empty cell is unknown, not zero."]
    sheets = {}
    if isinstance(outlook, Outlook):
        sheets["Forecast"] = outlook.now.table
        notes.append(f"In Forecast, low and high cover {fmt.percent(outlook.now.level)}.")
    if any(not each.reason for each in fits):
        sheets["Goals"] = goal_table(fits)
        notes.append(f"In Goals, low and high cover {fmt.percent(fits[0].level)}.")
    return workbook(record.stocks.values(), sheets, notes=notes)
