"""The record before any model: Figures 1 to 4, Table 1 and the trend tests."""

from functools import partial
from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.mueller2011 import drawing
from salmonlib.compat.mueller2011.inputs import (
    FULL,
    UGASHIK,
    YEARS,
    fecundity,
    stock,
    text_checks,
    three_ocean,
)
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import age_shares
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import fit_line, trend

__all__ = ["study"]

_LAST_SMALL_ESCAPEMENT = 1978  # where the text splits its two means
_SMALL_P = 0.001


def study() -> Study:
    """Describe Ugashik's spawners, returns and predictors."""
    river = stock(UGASHIK)
    spawners, predictors = river.spawners.reindex(YEARS), river.predictors.reindex(YEARS)[FULL]
    alt = "Ugashik's share of 3-ocean parents, the PDO, winter temperature and spawners by year."
    note = "Each is the three-year mean that enters the models."
    plot = Plot(partial(_draw_predictors, predictors), alt)
    exhibits = [
        _map(),
        _ages({"Spawners": spawners, "Run": river.studied}),
        Exhibit("fig-mueller-predictors", plot, "recomputed", ["Figure 4"], note),
    ]
    facts = {"years": fmt.years(YEARS)}
    facts |= {f"eggs_{ocean}": fmt.number(eggs) for ocean, eggs in fecundity().items()}
    return (
        Study(exhibits, facts)
        + _correlations(predictors)
        + _trends(spawners, river.studied, predictors)
        + _ranges(spawners, river.studied, predictors)
    )


def _map() -> Exhibit:
    alt = "Map of Bristol Bay: nine rivers flow from their lakes into five fishing districts."
    note = (
        "Shorelines are from GSHHG. Discs mark the districts, not their boundaries, and the "
        "Togiak, Igushik and Alagnak rivers are schematic."
    )
    return Exhibit("fig-mueller-map", Plot(drawing.bristol_bay, alt), "drawn", ["Figure 1"], note)


def _ages(fish: dict[str, pd.DataFrame]) -> Exhibit:
    parts = {f"{kind} (%)": 100 * age_shares(table) for kind, table in fish.items()}
    parts |= {f"{kind} (millions of fish)": table / 1e6 for kind, table in fish.items()}
    alt = "Ugashik's spawners and run by age: shares swing yearly; numbers jump in the late 1970s."
    plot = Plot(partial(drawing.stacked_ages, parts, x="Year", height=1.5), alt)
    return Exhibit("fig-mueller-ages", plot, "recomputed", ["Figure 2", "Figure 3"])


def _draw_predictors(predictors: pd.DataFrame) -> Figure:
    series = {
        "M: 3-ocean parents (%)": 100 * predictors["M"],
        "PDO: winter index": predictors["PDO"],
        "AT: winter air temperature (°F)": predictors["AT"],
        "S: parents (millions of fish)": predictors["S"],
    }
    figure, panels = figures.panels(list(series), x="Year of return", height=1.4, sharex=True)
    for panel, values in zip(panels, series.values(), strict=True):
        panel.plot(values, marker="o", markersize=2.5)
        figures.year_axis(panel)
    return figure


def _correlations(predictors: pd.DataFrame) -> Study:
    printed = data.printed("printed_correlations")
    lines = {
        f"{a} and {b}": fit_line(predictors[a], predictors[b]) for a, b in combinations(FULL, 2)
    }
    ours = pd.DataFrame({pair: {"r": line.r, "p": line.p_value} for pair, line in lines.items()})
    ours = ours.T.reindex(printed.index)
    shown = printed.astype(object).where(printed.notna(), f"<{_SMALL_P}")
    frame = pd.concat({"Recomputed": ours, "Printed": shown}, axis=1).rename_axis("Predictors")
    checks = compare("Table 1", printed, ours, 0.002) + [
        Check("Table 1", f"{pair}, p below {_SMALL_P}", 0, ours.at[pair, "p"], _SMALL_P)
        for pair in printed.index[printed["p"].isna()]
    ]
    table = Table(frame, {"p": fmt.p_value}, default=3)
    return Study(
        [Exhibit("tbl-mueller-correlations", table, "recomputed", ["Table 1"])],
        {"r_parents": fmt.number(ours["r"].filter(like="M and").abs().max(), 2)},
        checks,
    )


def _trends(spawners: pd.DataFrame, returns: pd.DataFrame, predictors: pd.DataFrame) -> Study:
    rows, quoted = {}, {f"trend p, {key}": trend(predictors[key]).p_value for key in ("AT", "PDO")}
    for kind, fish in {"spawners": spawners, "returns": returns}.items():
        lines = {age: trend(100 * share) for age, share in age_shares(fish).items()}
        rows[kind.title(), "Points per decade"] = {age: 10 * f.slope for age, f in lines.items()}
        rows[kind.title(), "p"] = {age: line.p_value for age, line in lines.items()}
        quoted |= {f"trend p, {kind} of age {age}": line.p_value for age, line in lines.items()}
    signed = partial(fmt.number, digits=1, signed=True)
    table = Table(pd.DataFrame(rows).rename_axis("Age"), {"p": fmt.p_value}, default=signed)
    facts = {f"trend_{key}": fmt.significant(quoted[f"trend p, {key}"], 1) for key in ("AT", "PDO")}
    return Study([Exhibit("tbl-mueller-trends", table, "recomputed")], facts, text_checks(quoted))


def _ranges(spawners: pd.DataFrame, returns: pd.DataFrame, predictors: pd.DataFrame) -> Study:
    total, split = spawners.sum(axis=1), _LAST_SMALL_ESCAPEMENT
    periods = {"early": total.loc[:split], "late": total.loc[split + 1 :]}
    older, shares = three_ocean(age_shares(returns)), age_shares(spawners)
    ranges = {
        "share of age 1.3 spawners": shares["1.3"],
        "share of 3-ocean returns": older,
        "M": predictors["M"],
    }
    quoted = {f"lowest {name}, %": 100 * series.min() for name, series in ranges.items()}
    quoted |= {f"highest {name}, %": 100 * series.max() for name, series in ranges.items()}
    facts: dict[str, str] = {}
    for name, fish in periods.items():
        quoted[f"mean spawners {fish.index[0]}-{fish.index[-1]}, thousands"] = fish.mean() / 1e3
        facts |= {f"{name}_years": fmt.years(fish.index), f"{name}_spawners": fmt.fish(fish.mean())}
    for name, series in {"parents": three_ocean(shares), "returns": older}.items():
        facts[f"{name}_range"] = f"{fmt.percent(series.min())} to {fmt.percent(series.max())}"
    return Study(facts=facts, checks=text_checks(quoted))
