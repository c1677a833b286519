"""The labels and facts that older projects take from ``chapter("ossiander1967")``."""

from functools import partial

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.compat.wording import worded
from salmonlib.models.power_ricker import PowerRickerFit, mean_return_per_spawner
from salmonlib.models.probability_tree import ProbabilityTree
from salmonlib.models.proration import prorate
from salmonlib.project import Project
from salmonlib.sources import cunningham2012
from salmonlib.sources import ossiander1967 as report
from salmonlib.sources.ossiander1967 import catches, replay
from salmonlib.sources.ossiander1967.data import PENINSULA, RIVER_TABLES, YEAR
from salmonlib.sources.ossiander1967.reprints import MIRRORS
from salmonlib.stats.regression import fit_line

__all__ = ["build"]

_RUNS = "Runs are from Cunningham et al. (2012)."
_NOTES = {
    "tbl-ossiander-district": "The report does not print spawners by age; these are Mueller's "
    "(2011). The district's catch is its printed run less those spawners.",
    "tbl-ossiander-combined": "The high-seas catch by age is not printed; it is inferred from the "
    "bay-wide totals of the printed tables. This confirms how the catch was shared, but not its "
    "size.",
    "fig-ossiander-high-seas": "From the gap between the report's inshore and combined runs, "
    "without the peninsula. The mature fish caught in 1966 were not aged: the report gave them the "
    "inshore catch's ages.",
    "tbl-ossiander-broods": "E is the escapement and R its return.",
    "tbl-ossiander-returns": "These are the returns of the report's Appendix Tables 24–34. Snake "
    "River has its mean return per spawner in both columns; Kvichak 1963 has the floor.",
    "fig-ossiander-tree": "The numbers are those of our tree, not the report's.",
    "tbl-ossiander-ages": "The printed cells cannot be recomputed. Our tree takes its parents' "
    "ages from Mueller (2011), or from the inshore run for Snake, Nuyakuk and Egegik's two oldest "
    "ages. A brood with none of an age is left out of that age's ratio.",
    "tbl-ossiander-summary": "Added up from the printed age cells. The immature catch is inferred "
    "from the report's two totals; it takes nothing from the 2-ocean fish.",
    "tbl-ossiander-adak-lines": "Low and High are 80% prediction limits, in millions. The report "
    "gives none.",
    "fig-ossiander-score": _RUNS,
    "tbl-ossiander-score": f"{_RUNS} Nushagak is the report's Nuyakuk and Nushagak-Mulchatna, and "
    "Alagnak its Branch. Our tree uses the printed curves and Refitted the least-squares ones. All "
    "forecasts are after the immature catch.",
}
_ALT = {
    "fig-ossiander-high-seas": "The share of each age caught on the high seas, by year. Age 2.3 "
    "lost the most, over half in some years, and age 1.2 the least.",
    "fig-ossiander-curves": "Nine rivers' returns against escapement, with the printed and "
    "least-squares curves. The two coincide for Wood and Naknek; the refitted Branch curve shoots "
    "out of its panel.",
    "fig-ossiander-tree": "A tree that forks into three broods, then two freshwater ages, then two "
    "ocean ages. Four of its twelve twigs, from all three broods, make up the 1967 run.",
    "fig-ossiander-adak": "The run of each ocean age against the previous summer's seine catch, "
    "with fitted lines and wide prediction limits. The printed 2-ocean line is a little flatter "
    "than ours.",
    "fig-ossiander-score": "The published forecast and the actual 1967 run for eight rivers. Most "
    "forecasts were too high; Kvichak's was too low.",
}


def build(project: Project) -> Study:
    """Recompute the report, then score it. Its own and other printed tables are all it needs."""
    fits = replay.fits()
    theirs = report.expected_returns(report.curves(), floors=replay.FLOORS)
    best = report.expected_returns({r: fit.curve for r, fit in fits.items()}, floors=replay.FLOORS)
    trees, returns = replay.trees(theirs), cunningham2012.printed_returns()
    actual = pd.DataFrame({river: table.fish.loc[YEAR] / 1e6 for river, table in returns.items()}).T
    rivals = {"Our tree": replay.run(trees), "Refitted": replay.run(replay.trees(best))}
    shown = {label: report.show(label) for label in MIRRORS}
    study = Study([Exhibit(k, table, table.status, MIRRORS[k]) for k, table in shown.items()])
    study += _district() + _combined() + _high_seas() + _curves(fits) + _returns(theirs, best)
    study += _ages(trees) + _summary() + _adak() + _score(rivals, actual) + _methods(actual)
    return worded(study, _NOTES, _ALT)


def _district() -> Study:
    rivers = ["Kvichak", "Naknek", "Branch"]
    spawners = pd.DataFrame({river: catches.spawners(river).loc[1966] for river in rivers}).T
    stated = report.runs().loc[1966].loc[rivers, spawners.columns]
    ours = prorate(stated.sum() - spawners.sum(), spawners)
    parts = {"Spawners": spawners, "Share of catch": ours.catch, "Run": ours.run}
    frame = pd.concat({**parts, "Printed run": stated}, names=["Quantity", "River"])
    exhibit = Exhibit("tbl-ossiander-district", tables.table(frame / 1e3, digits=0), "updated")
    return Study([exhibit], {"district_gap": fmt.fish((ours.run - stated).abs().max(axis=None))})


def _combined() -> Study:
    ours, stated = replay.prorated_runs(), report.runs(combined=True).drop(columns=["0.2", "0.3"])
    rivers = (stated > 0).groupby("Year").sum()
    theirs = report.printed("combined_runs", "river", "year").loc[PENINSULA, stated.columns]
    facts = {
        "prorated_cells": fmt.number(rivers[rivers > 1].sum().sum()),
        "prorated_gap": fmt.number((ours - stated).abs().max(axis=None), 1),
        "peninsula_gap": fmt.percent(
            (ours.xs(PENINSULA, level="River") / theirs - 1).abs().max(axis=None), 1
        ),
    }
    mirrors = [f"Appendix Table {number}" for number in range(12, 23)]
    table = tables.table(ours, digits=0)
    return Study([Exhibit("tbl-ossiander-combined", table, "recomputed", mirrors)], facts)


def _high_seas() -> Study:
    catch, runs = report.high_seas_catch(), report.runs(combined=True).groupby("Year").sum()
    percent = (100 * catch / runs)[["1.2", "1.3", "2.2", "2.3"]].add_prefix("Age ")
    figure = plots.chart(
        plots.lines(percent, markers=True),
        x="Year of run",
        y="Caught on the high seas (%)",
        ylim=(0, None),
        height=2.4,
    )
    lost = catch.sum() / runs.sum()
    facts = {
        "run_years": fmt.years(runs.index),
        "high_seas_share": fmt.percent(catch.sum(axis=None) / runs.sum(axis=None)),
        "high_seas_young": fmt.percent(lost["1.2"]),
        "high_seas_old": fmt.percent(lost["2.3"]),
    }
    return Study([Exhibit("fig-ossiander-high-seas", figure, "computed")], facts)


def _curves(fits: dict[str, PowerRickerFit]) -> Study:
    broods, curves = report.broods(), report.curves()
    table = tables.power_ricker(fits, printed=curves)
    note = f"The printed curves are from the report's Appendix Tables 24–34. {table.note}"
    figure = plots.power_ricker(
        fits, printed=curves, parents=report.escapements(), counted_in="millions"
    )
    pictures = [f"Appendix Figure {number}" for number in range(1, 10)]
    data = tables.table(broods, digits=3, missing="")
    exhibits = [
        Exhibit("tbl-ossiander-broods", data, "printed", ["Appendix Table 23"]),
        Exhibit("tbl-ossiander-curves", table, "recomputed", note=note),
        Exhibit("fig-ossiander-curves", figure, "recomputed", pictures),
    ]
    agree = [river for river, fit in fits.items() if fit.error_ratio(curves[river]) < 1.001]
    snake = mean_return_per_spawner(broods["Snake", "E"], broods["Snake", "R"])
    facts = {
        "curves_agree": fmt.join(agree),
        "curves_differ": fmt.count(len(fits) - len(agree)),
        "curves_unbounded": fmt.join(river for river, fit in fits.items() if fit.curve.c < 0),
        "fewest_broods": fmt.count(min(fit.n for fit in fits.values())),
        "most_broods": fmt.count(max(fit.n for fit in fits.values())),
        "snake_ratio": fmt.number(snake, 2),
    }
    return Study(exhibits, facts)


def _returns(theirs: pd.Series, best: pd.Series) -> Study:
    parents = report.escapements()
    columns = {"Escapement": pd.concat(parents), "Printed curve": theirs, "Least squares": best}
    table = tables.table(pd.DataFrame(columns).rename_axis(["River", "Brood"]), digits=3)
    unfloored = float(report.curves()["Kvichak"].predict(parents["Kvichak"][1963]))
    facts = {
        "kvichak_floor": fmt.fish(1e6 * replay.FLOORS["Kvichak"]),
        "kvichak_unfloored": fmt.fish(1e6 * round(unfloored, 3)),
    }
    for river, brood in (("Kvichak", 1961), ("Branch", 1963)):
        facts[f"{river.lower()}_printed"] = fmt.number(theirs[river, brood], 1)
        facts[f"{river.lower()}_refitted"] = fmt.number(best[river, brood], 1)
    return Study([Exhibit("tbl-ossiander-returns", table, "recomputed")], facts)


def _ages(trees: dict[str, ProbabilityTree]) -> Study:
    cells, grown = report.age_cells(), replay.run(trees)
    both = pd.concat({"Printed": cells, "Our tree": grown}).swaplevel().loc[cells.index]
    both = both.assign(Total=both.sum(axis="columns")).rename_axis(["River", "Source"])
    gaps = (grown.sum(axis="columns") / cells.sum(axis="columns") - 1).abs()
    table, diagram = tables.table(both, digits=3, missing=""), trees["Kvichak"].plot
    exhibits = [
        Exhibit("fig-ossiander-tree", diagram(YEAR, counted_in="millions"), "drawn", ["Figure 1"]),
        Exhibit("tbl-ossiander-ages", table, "updated", list(RIVER_TABLES.values())),
    ]
    facts = {
        "tree_total": fmt.number(grown.sum(axis=None), 1),
        "cells_total": fmt.number(cells.sum(axis=None), 1),
        "tree_gap": fmt.percent(gaps.median()),
        "tree_worst_river": str(gaps.idxmax()),
        "tree_worst_gap": fmt.percent(gaps.max()),
    }
    return Study(exhibits, facts)


def _summary() -> Study:
    added = partial(report.by_river, report.age_cells(), totals=True)
    before, after = added(less_immature=False), added(less_immature=True)
    parts = {"Before the immature catch": before, "After it": after.drop(columns="2-ocean")}
    strong = ["Nushagak District", "Naknek-Kvichak District", "Total"]
    table = tables.table(pd.concat(parts, axis="columns"), digits=3, strong=strong)
    mirrors = ["Front summary", "Appendix Table 36"]
    exhibits = [Exhibit("tbl-ossiander-summary", table, "recomputed", mirrors)]
    first, last = before.at["Total", "Total"], after.at["Total", "Total"]
    facts = {
        "total_before": fmt.number(first, 3),
        "total_after": fmt.number(last, 3),
        "published": fmt.number(last, 1),
        "immature_catch": fmt.fish(1e6 * (first - last)),
    }
    return Study(exhibits, facts)


def _adak() -> Study:
    (lines, latest), theirs = replay.seine_lines(), report.adak_lines()
    table = tables.regressions(lines, at=latest, printed=theirs, heading="Run", digits=1)
    figure = plots.regressions(lines, at=latest, printed=theirs, labels=("Past run", "Left out"))
    exhibits = [
        Exhibit("tbl-ossiander-adak-lines", table, "recomputed", ["Table 1"]),
        Exhibit("fig-ossiander-adak", figure, "recomputed", ["Figure 2", "Figure 3"]),
    ]
    ours, (young, two_ocean) = (
        lines["2-ocean"].prediction_limits(latest["2-ocean"]),
        replay.age_mix(),
    )
    stated = report.printed("statements", "quantity")["printed"]
    facts = {
        "adak_printed": fmt.number(stated["total forecast"], 1),
        "adak_low": fmt.number(ours.low, 1),
        "adak_high": fmt.number(ours.high, 1),
        "adak_shift": fmt.number(ours.estimate - theirs.at["2-ocean", "Forecast"], 1),
        "age_r": fmt.number(fit_line(young, two_ocean).r, 2),
        "two_ocean_expected": fmt.percent(stated["2-ocean share of the run"] / 100),
        "two_ocean_before": fmt.percent(two_ocean[YEAR - 1]),
    }
    return Study(exhibits, facts)


def _score(rivals: dict[str, pd.DataFrame], actual: pd.DataFrame) -> Study:
    parts = {
        name: _eight(cells) for name, cells in {"Published": report.age_cells(), **rivals}.items()
    }
    rivers = pd.DataFrame({name: t.sum(axis=1) for name, t in {"Run": actual, **parts}.items()})
    rivers = rivers.sort_values("Run", ascending=False)
    fish = pd.concat([rivers, rivers.sum().to_frame("Eight rivers").T]).rename_axis("River")
    errors = fish[list(parts)].div(fish["Run"], axis="index") - 1
    frame = pd.concat({"Millions": fish, "Error": errors}, axis="columns")
    signed = {"Error": partial(fmt.percent, signed=True)}
    table = tables.table(frame, signed, digits=2, strong=["Eight rivers"])
    pair = rivers[["Run", "Published"]].set_axis(["Actual run", "Forecast"], axis="columns")
    figure = plots.chart(plots.bars(pair, stacked=False), y="Millions of fish", height=2.5)
    bay, published = errors.iloc[-1], errors["Published"].iloc[:-1]
    facts = {
        "actual": fmt.number(rivers["Run"].sum(), 1),
        "scored": fmt.number(rivers["Published"].sum(), 1),
        "bay_error": fmt.percent(bay["Published"]),
        "tree_error": fmt.percent(bay["Our tree"]),
        "refitted_error": fmt.percent(bay["Refitted"]),
        "river_error": fmt.percent(published.abs().median()),
        "rivers_high": fmt.count((published > 0).sum()),
        "kvichak_forecast": fmt.number(rivers.at["Kvichak", "Published"], 1),
        "kvichak_run": fmt.number(rivers.at["Kvichak", "Run"], 1),
    }
    shown = {"fig-ossiander-score": figure, "tbl-ossiander-score": table}
    return Study([Exhibit(label, content, "computed") for label, content in shown.items()], facts)


def _methods(actual: pd.DataFrame) -> Study:
    past = report.by_ocean_age(report.printed("combined_runs", "river"))
    share, (lines, latest) = report.as_reconstructed(past).sum() / past.sum(), replay.seine_lines()
    limits = {age: line.prediction_limits(latest[age]) for age, line in lines.items()}
    seine = (pd.DataFrame(limits, ["Forecast", "Low", "High"]) * share).T
    run = report.by_ocean_age(actual).sum()
    parts = {"Run": run.rename(""), "From escapements": _eight(report.age_cells()).sum().rename("")}
    frame = pd.concat({**parts, "From the Adak seine": seine}, axis="columns").rename_axis("Age")
    note = (
        "The seine forecast is refitted, with 80% prediction limits, and scaled by these rivers' "
        f"share of the report's past runs ({fmt.join(map(fmt.percent, share))})."
    )
    facts = {
        "adak_error": fmt.percent(seine["Forecast"].sum() / actual.sum(axis=None) - 1),
        "two_ocean_actual": fmt.percent(run["2-ocean"] / run.sum()),
    }
    table = tables.table(frame, digits=1)
    return Study([Exhibit("tbl-ossiander-methods", table, "computed", note=note)], facts)


def _eight(cells: pd.DataFrame) -> pd.DataFrame:
    return report.as_reconstructed(report.by_river(cells, less_immature=True))
