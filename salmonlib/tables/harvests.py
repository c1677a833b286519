"""Tables of the harvest that a forecast leaves."""

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Table
from salmonlib.display.units import Unit, range_name
from salmonlib.errors import InputError
from salmonlib.models.forecast import TOTAL
from salmonlib.models.harvest import Harvest
from salmonlib.tables.forecasts import stock_rows

__all__ = ["districts", "harvest"]


def harvest(
    result: Harvest, *, unit: float | None = None, heading: str = "Stock", total: str = "Total"
) -> Table:
    """Each stock's run, less its offshore catch and escapement, and the harvest that is left."""
    scale = _unit(result, unit)
    shown = result.table / scale.size
    columns = {
        ("Run", ""): shown["run"],
        ("Offshore catch", ""): shown["offshore"],
        ("Escapement", "Goal"): [scale.span(result.goals.get(name, ())) for name in shown.index],
        ("Escapement", "Expected"): shown["escapement"],
        ("Inshore harvest", "Fish"): shown["harvest"],
        ("Inshore harvest", range_name(result.forecast.level)): _spans(result.table, scale),
        ("Inshore harvest", "Pounds"): shown["pounds"],
    }
    frame = stock_rows(pd.DataFrame(columns), heading, total)
    return _table(frame, scale, total, result.table, "harvest")


def districts(
    result: Harvest, *, unit: float | None = None, heading: str = "District", total: str = "Total"
) -> Table | Lacking:
    """The run and harvest of each of the forecast's ``groups``, beside its past runs."""
    scale, now = _unit(result, unit), result.forecast
    if not now.grouping:
        return Lacking(f"No {heading.lower()}s are named, so there is no table of them.")
    fish = result.groups.rename({TOTAL: total}).rename_axis(heading.lower())
    shown = fish / scale.size
    columns = {
        ("Run", "Forecast"): shown["forecast"],
        ("Run", range_name(now.level)): _spans(fish, scale),
        ("Run", fmt.year(now.year - 1)): shown["last_season"],
        ("Run", f"Mean {fmt.years(now.recent().index)}"): shown["recent_mean"],
        ("Inshore harvest", "Fish"): shown["harvest"],
        ("Inshore harvest", "Pounds"): shown["pounds"],
    }
    return _table(pd.DataFrame(columns).rename_axis(heading), scale, total, fish, "districts")


def _unit(result: Harvest, size: float | None) -> Unit:
    if not isinstance(result, Harvest):
        raise InputError(f"Expected what forecast_harvest gives, not a {type(result).__name__}.")
    return Unit.of(size, result.forecast.runs.max())


def _spans(fish: pd.DataFrame, scale: Unit) -> list[str | None]:
    return [scale.span(row, _coarse(scale)) for row in fish[["low", "high"]].to_numpy()]


def _coarse(scale: Unit) -> int:
    return max(scale.digits - 1, 0)


def _table(frame: pd.DataFrame, scale: Unit, total: str, fish: pd.DataFrame, name: str) -> Table:
    pounds = scale.name.replace("fish", "pounds")
    return Table(
        frame,
        {"Pounds": _coarse(scale)},
        scale.digits,
        strong=(total,),
        download=fish,
        note=scale.note and f"Counts are {scale.name}, and weights are {pounds}.",
        name=name,
    )
