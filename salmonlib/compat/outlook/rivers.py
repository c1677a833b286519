"""The forecast river by river, and the last season against its own."""

from dataclasses import replace

import pandas as pd

from salmonlib import fmt
from salmonlib.compat import annual
from salmonlib.compat.annual import against
from salmonlib.compat.annual.forecasts import ensemble_rows, method_name
from salmonlib.compat.outlook.bay import MILLIONS, Bay
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import BroodTable
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.forecast import TOTAL
from salmonlib.tables.fish import broods as brood_table

__all__ = ["study"]

_BROODS = 20  # two tables fill a page


def study(bay: Bay) -> Study:
    """Build the river-by-age table, the fan charts, last season, the methods and the broods."""
    now, names = bay.now, {"heading": "River", "total": bay.name}
    contents: dict[str, Table | Plot | Lacking] = {
        "tbl-outlook-forecast": annual.forecast_table(now, MILLIONS, **names),
        "fig-outlook-fans": annual.fan_charts(dict(bay.runs.items()), bay.whole, now),
        "tbl-outlook-last": annual.last_season_table(bay.whole, bay.year - 1, MILLIONS, **names),
        "tbl-outlook-methods": annual.methods_table(bay.main_now, MILLIONS),
    }
    exhibits = [Exhibit(label, content, "computed") for label, content in contents.items()]
    exhibits += [_brood_exhibit(table.to_brood()) for table in bay.tables.values()]
    return Study(exhibits, _river_facts(bay) | _last_facts(bay) | _how(bay))


def _brood_exhibit(brood: BroodTable) -> Exhibit:
    """Show the latest broods. The download has them all."""
    whole = brood_table(brood, unit=1000)
    assert isinstance(whole.missing, pd.DataFrame)
    table = replace(whole, frame=whole.frame.tail(_BROODS), missing=whole.missing.tail(_BROODS))
    caption = f"The latest {brood.stock} River broods, in thousands of fish."
    return Exhibit(f"tbl-outlook-brood-{brood.stock.lower()}", table, "computed", caption=caption)


def _river_facts(bay: Bay) -> dict[str, str | bool]:
    forecasts = bay.now.totals["forecast"].drop(TOTAL)
    recent = bay.runs.loc[bay.recent].mean()
    ratio, main = forecasts / recent, bay.main_now.totals.loc[TOTAL]
    facts: dict[str, str | bool] = {
        "largest_river": forecasts.idxmax(),
        "largest_run": fmt.fish(forecasts.max()),
        "main_run": fmt.fish(main["forecast"]),
        "main_range": f"{fmt.millions(main['low'])} to {fmt.fish(main['high'])}",
    }
    for name, river in (("strongest", ratio.idxmax()), ("weakest", ratio.idxmin())):
        facts |= {name: river, f"{name}_against": against(forecasts[river], recent[river])}
    return facts


def _last_facts(bay: Bay) -> dict[str, str | bool]:
    rows = ensemble_rows(bay.whole).query("year == @bay.year - 1").set_index("stock")
    total = rows.loc[TOTAL]
    if pd.isna(total["observed"]):  # Togiak is not yet counted
        total = ensemble_rows(bay.main).set_index(["stock", "year"]).loc[TOTAL, bay.year - 1]
    rivers = rows.drop(TOTAL).dropna()
    inside = rivers["observed"].between(rivers["low"], rivers["high"])
    miss = rivers["observed"] - rivers["forecast"]
    held = "all" if inside.all() else f"{fmt.count(inside.sum()) if inside.any() else 'none'} of"
    worst = miss.abs().idxmax()
    return {
        "season_run": fmt.fish(total["observed"]),
        "season_forecast": fmt.fish(total["forecast"]),
        "season_against": against(total["observed"], total["forecast"]),
        "season_inside": f"{held} {fmt.count(len(inside), 'river')}",
        "season_worst": worst,
        "season_miss": f"{fmt.fish(abs(miss[worst]))} {'more' if miss[worst] > 0 else 'fewer'}",
    }


def _how(bay: Bay) -> dict[str, str | bool]:
    main = bay.main_now
    members = main.methods.dropna(subset="weight")["method"].unique()
    totals = main.methods.query("stock == @TOTAL and method in @members")["forecast"]
    return {
        "members": fmt.count(len(members), "method"),
        "member_names": "; ".join(method_name(name).lower() for name in members),
        "members_span": f"{fmt.millions(totals.min())} to {fmt.fish(totals.max())}",
        "year_effect": fmt.number(main.year_effect, 2),
    }
