"""Splitting each brood's return by age: the river forecasts, the smolts and Figure 1."""

from collections.abc import Mapping

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ossiander1967.diagram import draw_tree
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import ReturnTable
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.probability_tree import ProbabilityTree, maturity_schedule, probability_tree
from salmonlib.sources.checks import compare
from salmonlib.sources.ossiander1967.data import MAJOR_AGES, RIVER_TABLES, YEAR, printed

__all__ = ["printed_cells", "study", "trees"]

_AGES = [*MAJOR_AGES, "3.2", "3.3"]
_ROUNDING = 0.0005


def printed_cells() -> pd.DataFrame:
    """The printed forecast by river and age, in millions; NaN where an age was not forecast."""
    return printed("river_forecasts", "river")[_AGES].groupby("river", sort=False).sum(min_count=1)


def trees(returns: pd.Series, spawners: Mapping[str, pd.DataFrame]) -> dict[str, ProbabilityTree]:
    """Grow each river's tree from the returns expected of it, by river and brood year."""
    combined = printed("combined_runs", "year").groupby("river")
    inshore = printed("inshore_runs", "year").groupby("river")
    # The report used its smolt shares rounded to tenths.
    smolts = printed("smolts", "river", "brood_year").set_axis([1, 2], axis="columns").round(1)
    grown = {}
    for river, cells in printed_cells().iterrows():
        ages = list(cells.dropna().index)
        broods = ReturnTable(river, combined.get_group(river)[ages]).to_brood()
        grown[river] = probability_tree(
            returns[river],
            maturity_schedule(broods.fish, warn=False),
            smolts=smolts.loc[river] if river in smolts.index else None,
            parents=_parents(inshore.get_group(river)[ages], spawners.get(river)),
        )
    return grown


def study(grown: Mapping[str, ProbabilityTree]) -> Study:
    """Our trees beside the printed cells, the smolt shares, and the Kvichak tree as a diagram."""
    plot = Plot(
        lambda: draw_tree(grown["Kvichak"], YEAR),
        "A tree that forks into three broods, then two freshwater ages, then two ocean ages. "
        "Four of its twelve twigs, from all three broods, make up the 1967 run.",
    )
    note = "The numbers are those of our tree, not the report's."
    diagram = Exhibit("fig-ossiander-tree", plot, "drawn", ["Figure 1"], note)
    return Study([diagram]) + _cells(grown) + _sums() + _smolts()


def _parents(inshore: pd.DataFrame, spawners: pd.DataFrame | None) -> pd.DataFrame:
    """The spawners' age shares. The inshore run's stand in for rivers and ages without any."""
    shares = inshore.div(inshore.sum(axis="columns"), axis="index")
    if spawners is not None:
        scale = shares[MAJOR_AGES].sum(axis="columns") / spawners.sum(axis="columns")
        shares.update(spawners.mul(scale, axis="index"))
    return shares


def _cells(grown: Mapping[str, ProbabilityTree]) -> Study:
    stated = printed_cells()
    ours = pd.DataFrame({river: tree.run(YEAR) for river, tree in grown.items()}).T
    checks = [
        check
        for river, exhibit in RIVER_TABLES.items()
        for check in compare(exhibit, stated.loc[river], ours.loc[river], 0.001, prefix="age")
    ]
    both = pd.concat({"Printed": stated, "Our tree": ours}).swaplevel().loc[list(RIVER_TABLES)]
    both = both.assign(Total=both.sum(axis="columns")).rename_axis(["River", "Source"])
    totals = both["Total"].unstack()
    gaps = (totals["Our tree"] / totals["Printed"] - 1).abs()
    facts = {
        "tree_total": fmt.number(totals["Our tree"].sum(), 1),
        "cells_total": fmt.number(totals["Printed"].sum(), 1),
        "tree_gap": fmt.percent(gaps.median()),
        "tree_worst_river": str(gaps.idxmax()),
        "tree_worst_gap": fmt.percent(gaps.max()),
    }
    note = (
        "The printed cells cannot be recomputed. Our tree takes its parents' ages from Mueller "
        "(2011), or from the inshore run for Snake, Nuyakuk and Egegik's two oldest ages. "
        "A brood with none of an age is left out of that age's ratio."
    )
    table, mirrors = Table(both, default=3, missing=""), list(RIVER_TABLES.values())
    return Study([Exhibit("tbl-ossiander-ages", table, "updated", mirrors, note)], facts, checks)


def _sums() -> Study:
    rows, totals = (
        printed("river_forecasts", "river", "brood_year"),
        printed("river_totals", "river"),
    )
    sums = rows[_AGES].sum(axis="columns")
    checks = []
    for river, exhibit in RIVER_TABLES.items():
        stated = pd.Series({**rows["total"][river], "all broods": totals.at[river, "total"]})
        ours = pd.Series({**sums[river], "all broods": sums[river].sum()})
        checks += compare(exhibit, stated, ours, _ROUNDING, prefix="total")
    return Study(checks=checks)


def _smolts() -> Study:
    smolts = printed("smolts", "river", "brood_year")
    rest = 1 - smolts["one_winter"]
    checks = compare("Appendix Table 37", smolts["two_winters"], rest, _ROUNDING, prefix="II-check")
    frame = smolts.set_axis(["One winter", "Two winters"], axis="columns")
    table = Table(frame.rename_axis(["River", "Brood"]), default=3)
    note = "Ugashik's 1963 brood was not sampled. The forecast rounds these shares to tenths."
    exhibit = Exhibit("tbl-ossiander-smolts", table, "printed", ["Appendix Table 37"], note)
    return Study([exhibit], checks=checks)
