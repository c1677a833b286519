"""What the report could not say: how its forecasts did against the run of 1967."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.ossiander1967 import adak
from salmonlib.compat.ossiander1967.ages import printed_cells
from salmonlib.compat.ossiander1967.summary import HEADINGS, after_immature_catch, by_river
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import ReturnTable
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.probability_tree import ProbabilityTree
from salmonlib.sources.ossiander1967.data import MULCHATNA, YEAR, by_ocean_age, printed

__all__ = ["study"]

# Today's names for the report's rivers.
_TODAY = {"Branch": "Alagnak", "Nuyakuk": "Nushagak", MULCHATNA: "Nushagak"}
_TOTAL = "Eight rivers"
_RUNS = "Runs are from Cunningham et al. (2012)."

Trees = Mapping[str, ProbabilityTree]


def study(tables: Mapping[str, ReturnTable], trees: Trees, refitted: Trees) -> Study:
    """Score the published forecast, and our two reruns of it, on the reconstructed rivers."""
    actual = pd.DataFrame({river: table.fish.loc[YEAR] for river, table in tables.items()}).T / 1e6
    cells = {"Published": printed_cells(), "Our tree": _cells(trees), "Refitted": _cells(refitted)}
    forecasts = {
        name: _as_today(after_immature_catch(by_river(table)), actual.index)
        for name, table in cells.items()
    }
    return _rivers(forecasts, actual) + _ocean_ages(forecasts["Published"], actual)


def _cells(trees: Trees) -> pd.DataFrame:
    return pd.DataFrame({river: tree.run(YEAR) for river, tree in trees.items()}).T


def _as_today(table: pd.DataFrame, rivers: pd.Index) -> pd.DataFrame:
    return table.rename(index=_TODAY).groupby(level=0).sum().loc[rivers]


def _rivers(forecasts: Mapping[str, pd.DataFrame], actual: pd.DataFrame) -> Study:
    frame = pd.DataFrame({name: table.sum(axis="columns") for name, table in forecasts.items()})
    frame.insert(0, "Run", actual.sum(axis="columns"))
    rivers = frame.sort_values("Run", ascending=False)
    frame = pd.concat([rivers, rivers.sum().to_frame(_TOTAL).T])
    errors = frame[list(forecasts)].div(frame["Run"], axis="index") - 1
    parts = {"Millions": frame, "Error": errors}
    shown = pd.concat(parts, axis="columns").rename_axis("River")
    table = Table(shown, {"Error": partial(fmt.percent, signed=True)}, default=2, strong=(_TOTAL,))
    published = errors["Published"].drop(_TOTAL)
    facts = {
        "actual": fmt.number(frame.at[_TOTAL, "Run"], 1),
        "scored": fmt.number(frame.at[_TOTAL, "Published"], 1),
        "bay_error": fmt.percent(errors.at[_TOTAL, "Published"]),
        "tree_error": fmt.percent(errors.at[_TOTAL, "Our tree"]),
        "refitted_error": fmt.percent(errors.at[_TOTAL, "Refitted"]),
        "river_error": fmt.percent(published.abs().median()),
        "rivers_high": fmt.count((published > 0).sum()),
        "kvichak_forecast": fmt.number(frame.at["Kvichak", "Published"], 1),
        "kvichak_run": fmt.number(frame.at["Kvichak", "Run"], 1),
    }
    note = (
        f"{_RUNS} Nushagak is the report's Nuyakuk and "
        "Nushagak-Mulchatna, and Alagnak its Branch. Our tree uses the printed curves and "
        "Refitted the least-squares ones. All forecasts are after the immature catch."
    )
    plot = Plot(
        lambda: _draw(rivers),
        "The published forecast and the actual 1967 run for eight rivers. Most forecasts were "
        "too high; Kvichak's was too low.",
    )
    exhibits = [
        Exhibit("fig-ossiander-score", plot, "computed", note=_RUNS),
        Exhibit("tbl-ossiander-score", table, "computed", note=note),
    ]
    return Study(exhibits, facts)


def _ocean_ages(published: pd.DataFrame, actual: pd.DataFrame) -> Study:
    past = by_ocean_age(printed("combined_runs", "river"))
    share = _as_today(past, actual.index).sum() / past.sum()
    seine = pd.DataFrame(adak.forecasts().values(), share.index).mul(share, axis="index")
    run = by_ocean_age(actual).sum()
    frame = pd.DataFrame(
        {
            ("Run", ""): run,
            ("From escapements", ""): published.sum(),
            ("From the Adak seine", "Forecast"): seine["estimate"],
            ("From the Adak seine", "Low"): seine["low"],
            ("From the Adak seine", "High"): seine["high"],
        }
    )
    note = (
        "The seine forecast is refitted, with 80% prediction limits, and scaled by these rivers' "
        f"share of the report's past runs ({fmt.join(map(fmt.percent, share))})."
    )
    table = Table(frame.rename(index=HEADINGS).rename_axis("Age"), default=1)
    return Study(
        [Exhibit("tbl-ossiander-methods", table, "computed", note=note)],
        {
            "adak_error": fmt.percent(seine["estimate"].sum() / actual.sum(axis=None) - 1),
            "two_ocean_actual": fmt.percent(run["two_ocean"] / run.sum()),
        },
    )


def _draw(rivers: pd.DataFrame) -> Figure:
    figure, panel = figures.single(x="Millions of fish", height=2.5)
    rivers = rivers[::-1]
    panel.hlines(rivers.index, rivers["Run"], rivers["Published"], color=figures.GREY)
    panel.plot(rivers["Run"], rivers.index, "o", ms=6, color=figures.INK, label="Actual run")
    panel.plot(rivers["Published"], rivers.index, "D", ms=5, color=figures.ORANGE, label="Forecast")
    panel.set_xlim(left=0)
    panel.grid(visible=False, axis="y")
    panel.grid(visible=True, axis="x")
    figures.legend(figure)
    return figure
