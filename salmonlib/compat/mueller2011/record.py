"""The record before any model: Figures 1 to 4, Table 1 and the trends."""

from functools import partial

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.models.age_composition import age_shares
from salmonlib.sources import mueller2011 as thesis
from salmonlib.sources.mueller2011.matching import OLDER, TERMS, YEARS, predictors, run
from salmonlib.stats.regression import fit_line, trend

__all__ = ["study"]


def study() -> Study:
    """Describe Ugashik's spawners, returns and predictors."""
    fish = {"Spawners": thesis.spawners("Ugashik").fish.loc[YEARS], "Returns": run("Ugashik")}
    felt = predictors("Ugashik").loc[YEARS, TERMS]
    exhibits = [
        Exhibit("fig-mueller-map", thesis.show("fig-mueller-map"), "drawn", ["Figure 1"]),
        *(_ages(fish), _trends(fish), _predictors(felt), _correlations(felt)),
    ]
    total = fish["Spawners"].sum(axis=1)
    facts = {
        "years": fmt.years(felt.index),
        "early_years": fmt.years(total.loc[:1978].index),
        "late_years": fmt.years(total.loc[1979:].index),
        "early_spawners": fmt.fish(total.loc[:1978].mean()),
        "late_spawners": fmt.fish(total.loc[1979:].mean()),
        "r_parents": fmt.number(felt.corr()["M"].drop("M").abs().max(), 2),
        **{f"eggs_{ocean}": fmt.number(eggs) for ocean, eggs in thesis.fecundity().items()},
        **{f"trend_{x}": fmt.significant(trend(felt[x]).p_value, 1) for x in ("AT", "PDO")},
    }
    for name, table in zip(("parents", "returns"), fish.values(), strict=True):
        older = age_shares(table)[OLDER].sum(axis=1)
        facts[f"{name}_range"] = f"{fmt.percent(older.min())} to {fmt.percent(older.max())}"
    return Study(exhibits, facts)


def _ages(fish: dict[str, pd.DataFrame]) -> Exhibit:
    named = {"Spawners": fish["Spawners"], "Run": fish["Returns"]}
    panels = {f"{kind} (%)": 100 * age_shares(table) for kind, table in named.items()}
    panels |= {f"{kind} (millions of fish)": table / 1e6 for kind, table in named.items()}
    alt = "Ugashik's spawners and run by age: shares swing yearly; numbers jump in the late 1970s."
    plot = plots.chart(plots.bars(panels), x="Year", share="x", height=1.5, alt=alt)
    return Exhibit("fig-mueller-ages", plot, "recomputed", ["Figure 2", "Figure 3"])


def _trends(fish: dict[str, pd.DataFrame]) -> Exhibit:
    columns = {}
    for kind, table in fish.items():
        lines = {age: trend(100 * share) for age, share in age_shares(table).items()}
        columns[kind, "Points per decade"] = {age: 10 * line.slope for age, line in lines.items()}
        columns[kind, "p"] = {age: line.p_value for age, line in lines.items()}
    signed = partial(fmt.number, digits=1, signed=True)
    shown = tables.table(
        pd.DataFrame(columns).rename_axis("Age"), {"p": fmt.p_value}, digits=signed
    )
    return Exhibit("tbl-mueller-trends", shown, "recomputed")


def _predictors(felt: pd.DataFrame) -> Exhibit:
    panels = {
        "M: 3-ocean parents (%)": 100 * felt["M"],
        "PDO: winter index": felt["PDO"],
        "AT: winter air temperature (°F)": felt["AT"],
        "S: parents (millions of fish)": felt["S"],
    }
    alt = "Ugashik's share of 3-ocean parents, the PDO, winter temperature and spawners by year."
    layer = plots.lines(panels, markers=True)
    plot = plots.chart(layer, x="Year of return", share="x", height=1.4, alt=alt)
    note = "Each is the three-year mean that enters the models."
    return Exhibit("fig-mueller-predictors", plot, "recomputed", ["Figure 4"], note)


def _correlations(felt: pd.DataFrame) -> Exhibit:
    printed = thesis.table(1)
    lines = [fit_line(*(felt[name] for name in pair.split(" and "))) for pair in printed.index]
    ours = pd.DataFrame([{"r": line.r, "p": line.p_value} for line in lines], printed.index)
    both = pd.concat({"Recomputed": ours, "Printed": printed}, axis=1).rename_axis("Predictors")
    table = tables.table(both, {"p": fmt.p_value}, digits=3)
    return Exhibit("tbl-mueller-correlations", table, "recomputed", ["Table 1"])
