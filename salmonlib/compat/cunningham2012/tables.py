"""Tables 1a-4e, and plots of the returns by age and the recruits per spawner."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.exhibit import Status
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.mueller2011.data import AGES
from salmonlib.tables.fish import BROOD_KEY
from salmonlib.tables.fish import broods as brood_table
from salmonlib.tables.fish import returns as return_table

__all__ = ["history", "printed_tables"]

_BORROWED = (
    " This table's escapements are lost from the report's text. Those shown are the legible "
    "ones in Mueller (2011), to the nearest thousand."
)
_RECRUIT_ROUNDING = 4  # fish: a brood has about a dozen rounded cells
_RATIO_ROUNDING = 0.00501  # half the last printed digit, and the rounding of the recruits


def printed_tables() -> Study:
    """The return tables as printed, and the brood tables regenerated from them."""
    exhibits, checks = [], []
    for river, table in printed.return_tables().items():
        brood = table.to_brood()
        exhibits += [
            Exhibit(
                f"tbl-cunningham-returns-{river.lower()}",
                _without_empty_ages(return_table(table)),
                "printed",
                [printed.RETURN_EXHIBITS[river]],
                caption=f"{river} River returns by year and age, in fish.",
            ),
            Exhibit(
                f"tbl-cunningham-brood-{river.lower()}",
                _spelled_out(brood_table(brood)),
                "recomputed",
                [printed.BROOD_EXHIBITS[river]],
                BROOD_KEY + (_BORROWED if river == "Igushik" else ""),
                f"{river} River brood table, in fish.",
            ),
        ]
        checks += _brood_checks(river, brood)
    facts = {"printed_years": fmt.years(table.fish.index), "brood_checks": fmt.number(len(checks))}
    return Study(exhibits, facts, checks)


def _without_empty_ages(table: Table) -> Table:
    """Narrow a return table to an upright page. Its download keeps every age."""
    return replace(table, frame=table.frame.loc[:, table.frame.any()])


def _spelled_out(table: Table) -> Table:
    """Name R/S in full, for which a brood table's sideways page has room."""
    name = "Recruits per spawner"
    return replace(table, frame=table.frame.rename(columns={"R/S": name}), formats={name: 2})


def _brood_checks(river: str, brood: BroodTable) -> list[Check]:
    """The totals cover every age; where they are lost, check the major ages instead."""
    exhibit, theirs = printed.BROOD_EXHIBITS[river], printed.printed_broods(river)
    if theirs["recruits"].isna().all():
        return compare(exhibit, theirs[AGES], brood.fish, 0, prefix="brood year and age")
    recruits = compare(
        exhibit, theirs["recruits"], brood.recruits, _RECRUIT_ROUNDING, prefix="recruits"
    )
    ratios = theirs["recruits_per_spawner"], brood.recruits_per_spawner
    return recruits + compare(exhibit, *ratios, _RATIO_ROUNDING, prefix="recruits per spawner")


def history(returns: Mapping[str, ReturnTable], *, ours: bool) -> Study:
    """Plot the longest record at hand: our reconstruction, or else the print."""
    runs = pd.DataFrame({river: table.run for river, table in returns.items()})
    total = runs.sum(axis=1)
    ratios = pd.DataFrame({r: t.to_brood().recruits_per_spawner for r, t in returns.items()})
    typical = ratios.median()
    status: Status = "updated" if ours else "printed"
    ages = Plot(
        partial(_draw_returns, returns),
        "Yearly runs to eight rivers, stacked by age. The largest is "
        f"{fmt.fish(runs.max(axis=None))}, to the {runs.max().idxmax()}.",
    )
    productivity = Plot(
        partial(_draw_ratios, ratios),
        f"Recruits per spawner by brood year in eight rivers. Medians run from "
        f"{typical.min():.1f} ({typical.idxmin()}) to {typical.max():.1f} ({typical.idxmax()}).",
    )
    facts = {
        "record_years": fmt.years(total.index),
        "largest_run": fmt.fish(total.max()),
        "largest_year": fmt.year(total.idxmax()),
        "smallest_run": fmt.fish(total.min()),
        "smallest_year": fmt.year(total.idxmin()),
        "most_productive": typical.idxmax(),
        "highest_ratio": fmt.number(typical.max(), 1),
        "least_productive": typical.idxmin(),
        "lowest_ratio": fmt.number(typical.min(), 1),
    }
    gaps = "" if ours else "Gaps are broods whose escapement is lost from the report's text."
    exhibits = [
        Exhibit("fig-cunningham-returns", ages, status),
        Exhibit(
            "fig-cunningham-recruits", productivity, "updated" if ours else "recomputed", (), gaps
        ),
    ]
    return Study(exhibits, facts)


def _draw_returns(returns: Mapping[str, ReturnTable]) -> Figure:
    figure, axes = figures.panels(list(returns), height=1.45, y="Run (millions of fish)")
    for panel, table in zip(axes, returns.values(), strict=True):
        fish = table.fish[AGES].assign(Other=table.fish.drop(columns=AGES).sum(axis=1))
        colours = [figures.age_colour(age) for age in fish]
        stacked_bars(panel, fish.rename(columns={a: f"Age {a}" for a in AGES}) / 1e6, colours)
        figures.year_axis(panel)
    figures.legend(figure)
    return figure


def _draw_ratios(ratios: pd.DataFrame) -> Figure:
    labels = {"x": "Brood year", "y": "Recruits per spawner (log scale)"}
    figure, axes = figures.panels(list(ratios), height=1.25, x=labels["x"], y=labels["y"])
    known = ratios.dropna(how="all")
    for panel, (river, ratio) in zip(axes, known.items(), strict=True):
        panel.axhline(1, color=figures.INK, linewidth=0.7)
        panel.plot(ratio, "o-", color=figures.river_colour(river), markersize=2.2, linewidth=1)
        panel.set_xlim(known.index[0] - 1, known.index[-1] + 1)
        panel.set_ylim(known.min(axis=None) / 1.3, known.max(axis=None) * 1.3)
        figures.log_axis(panel.yaxis)
        figures.year_axis(panel)
    return figure
