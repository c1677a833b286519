"""Figures 7 and 8: reconstructed recruits per spawner against the traditional tables."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study, explain_differences
from salmonlib.core.tables import BroodTable
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.io import bundled
from salmonlib.sources.checks import Check
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.mueller2011 import data as mueller

__all__ = ["productivity"]

_FIGURES = {"west": ("Figure 7", printed.RIVERS[:3]), "east": ("Figure 8", printed.RIVERS[3:])}
_NOTE = "The traditional tables are those in the appendix of Mueller (2011)."
_ROUNDING = 0.5
_RESCALED = 1.5  # escapements this many times larger are not the same counts


def productivity() -> Study:
    """Compare the two sets of brood tables, and our means with those that the report quotes."""
    ratios = {river: _ratios(brood) for river, brood in printed.brood_tables().items()}
    change = pd.DataFrame({r: t["recruits"] / t["escapement"] - 1 for r, t in ratios.items()})
    quoted = bundled.load("cunningham2012", "productivity").set_index("stock")
    alagnak = ratios["Alagnak"]
    rescaled = alagnak[alagnak["escapement"] > _RESCALED]
    facts = {f"{r.lower()}_change": fmt.percent(abs(mean)) for r, mean in change.mean().items()} | {
        "nushagak_recruits": fmt.percent(1 - ratios["Nushagak"]["recruits"].mean()),
        "alagnak_quoted": fmt.percent(quoted.at["Alagnak", "percent"] / 100),
        "alagnak_scale": fmt.number(rescaled["escapement"].median(), 2),
        "alagnak_scaled_years": fmt.years(rescaled.index),
        "alagnak_recruits": fmt.percent(alagnak["recruits"].mean() - 1, signed=True),
    }
    near = (100 * change.mean() - quoted["percent"]).dropna().abs() <= 1
    facts["quoted_near"] = f"{fmt.count(near.sum())} of the {fmt.count(len(near))}"
    checks = [
        Check(
            exhibit,
            f"{river}, mean difference in recruits per spawner (%)",
            percent,
            100 * change[river].mean(),
            _ROUNDING,
            _last_brood(river, change, quoted) if river == "Igushik" else "",
        )
        for river, exhibit, percent in quoted.itertuples()
    ]
    exhibits = [_figure(side, change) for side in _FIGURES]
    study = Study([*exhibits, _table(change, quoted["percent"])], facts, checks)
    return explain_differences("cunningham2012", study)


def _ratios(brood: BroodTable) -> pd.DataFrame:
    """The reconstruction's recruits and escapement over the traditional ones.

    Where either Igushik escapement is illegible, the two are taken to be the same tower count.
    """
    recruits = 1000 * mueller.printed(f"returns_{brood.stock.lower()}")["total"]
    escapement = brood.escapement / mueller.spawner_table(brood.stock).escapement
    table = pd.DataFrame({"recruits": brood.recruits / recruits, "escapement": escapement})
    table = table.loc[brood.to_returns().fish.index[0] :]  # the report has no earlier escapements
    return table.fillna({"escapement": 1.0} if brood.stock == "Igushik" else {}).dropna()


def _last_brood(river: str, change: pd.DataFrame, quoted: pd.DataFrame) -> str:
    """The explanation, if the brood that Mueller leaves unfinished closes the gap."""
    brood = printed.brood_tables()[river]
    year = brood.recruits.last_valid_index()
    theirs = mueller.brood_table(river).fish.loc[year].dropna()
    last = brood.fish.loc[year, theirs.index].sum() / theirs.sum() - 1
    mean = pd.Series([*change[river].dropna(), last]).mean()
    if abs(100 * mean - quoted.at[river, "percent"]) > _ROUNDING:
        return ""
    return (
        f"Mueller has no total for {year}, the report's last complete brood. On the ages that "
        f"are printed it differs by {fmt.percent(last)}, which makes the mean "
        f"{fmt.percent(mean, 1)}."
    )


def _figure(side: str, change: pd.DataFrame) -> Exhibit:
    mirrors, rivers = _FIGURES[side]
    means = [f"{river} {fmt.percent(change[river].mean(), signed=True)}" for river in rivers]
    alt = f"Bars of the difference in recruits per spawner by brood year. Means: {fmt.join(means)}."
    plot = Plot(partial(_draw, 100 * change[list(rivers)]), alt)
    return Exhibit(f"fig-cunningham-change-{side}", plot, "recomputed", [mirrors], _NOTE)


def _draw(change: pd.DataFrame) -> Figure:
    titles = [f"{r}: mean {fmt.number(mean, signed=True)}%" for r, mean in change.mean().items()]
    figure, axes = figures.panels(
        titles, columns=3, height=1.7, x="Brood year", y="Difference (%)", sharey=True
    )
    for panel, (river, values) in zip(axes, change.items(), strict=True):
        stacked_bars(panel, values.to_frame(), [figures.river_colour(river)])
        panel.axhline(0, color=figures.INK, linewidth=0.7)
        panel.axhline(values.mean(), color=figures.INK, linewidth=0.8, linestyle="--")
        figures.year_axis(panel, ticks=4)
    return figure


def _table(change: pd.DataFrame, quoted: pd.Series) -> Exhibit:
    frame = pd.DataFrame(
        {
            "Brood years": {river: fmt.years(c.dropna().index) for river, c in change.items()},
            "Recomputed (%)": 100 * change.mean(),
            "In the report (%)": quoted,
        }
    ).reindex(change.columns)
    formats = {
        "Recomputed (%)": partial(fmt.number, digits=1, signed=True),
        "In the report (%)": partial(fmt.number, signed=True),
    }
    note = "The report quotes no mean for the rivers with a dash."
    table = Table(frame.rename_axis("River"), formats)
    return Exhibit("tbl-cunningham-change", table, "recomputed", note=note)
