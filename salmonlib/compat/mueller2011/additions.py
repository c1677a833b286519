"""Beyond the thesis: every river, each brood's likeness to its parents, and the hindcast."""

from functools import partial

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.models.age_composition import (
    age_shares,
    compare_age_models,
    effective_sample_size,
    hindcast_age_models,
)
from salmonlib.models.spawner_measures import fit_spawner_measures
from salmonlib.sources.mueller2011 import data
from salmonlib.sources.mueller2011.matching import OLDER, TERMS, parents, predictors, run
from salmonlib.stats.regression import fit_line
from salmonlib.stats.selection import Comparison

__all__ = ["study"]

_FEWEST_YEARS = 20


def study() -> Study:
    """Repeat the comparisons wherever the record is long enough."""
    complete = {s: len(run(s).join(predictors(s)[TERMS]).dropna()) for s in data.STOCKS}
    stocks = [stock for stock, years in complete.items() if years >= _FEWEST_YEARS]
    broods = {stock: data.broods(stock).fish.loc[1960:2002] for stock in stocks}
    ages = {s: compare_age_models(run(s), predictors(s)[TERMS]) for s in stocks}
    short = [f"{stock} has only {n}" for stock, n in complete.items() if stock not in stocks]
    facts = {
        "rivers": fmt.count(len(stocks) - 1),
        "fewest_years": fmt.number(_FEWEST_YEARS),
        "short_rivers": fmt.join(short),
    }
    parts = _rivers(ages, broods) + _generations(ages, broods, complete) + _hindcast(broods)
    return parts + Study(facts=facts)


def _rivers(ages: dict[str, Comparison], broods: dict[str, pd.DataFrame]) -> Study:
    recruits = {stock: fish.sum(axis=1, skipna=False) for stock, fish in broods.items()}
    curves = {s: fit_spawner_measures(parents(s), recruits[s]).comparison for s in broods}
    grids = {("Age composition of the run", stock): each for stock, each in ages.items()}
    grids |= {("Recruits per spawner", stock): each for stock, each in curves.items()}
    alt = "Differences in AICc by model and river. No one model of age composition wins everywhere."
    note = "The model called none has only the intercepts. Each stock has its own effective size."
    plot = plots.comparison(grids, best=16).described(alt)
    without = pd.Series({s: each.without("M") for s, each in ages.items() if s in data.RIVERS})
    facts = {
        "m_clear": fmt.join(without.index[without > 2]),
        "m_slight": fmt.join(without.index[(without > 0) & (without <= 2)]),
        "m_absent": fmt.join(without.index[without == 0]),
        "ricker_rivers_gain": fmt.number(max(curves[s].delta["S"] for s in without.index), 1),
    }
    return Study([Exhibit("fig-mueller-rivers", plot, "computed", note=note)], facts)


def _generations(
    ages: dict[str, Comparison], broods: dict[str, pd.DataFrame], complete: dict[str, int]
) -> Study:
    pairs, lines, rows = {}, {}, {}
    for stock, fish in broods.items():
        older = age_shares(fish)[OLDER].sum(axis=1, skipna=False)
        pairs[stock] = 100 * pd.DataFrame({"parents": parents(stock)["M"], "brood": older})
        lines[stock] = fit_line(pairs[stock]["parents"], pairs[stock]["brood"])
        rows[stock] = {
            ("Years", ""): complete[stock],
            ("N", ""): effective_sample_size(run(stock), predictors(stock), terms=TERMS),
            **{("Weight of models with", x): w for x, w in ages[stock].importance.items()},
            ("Brood by brood", "Slope"): lines[stock].slope,
            ("Brood by brood", "p"): lines[stock].p_value,
        }
    del pairs[data.BAYWIDE]
    alt = "Offspring's against parents' 3-ocean share, a point a brood. Every river's line rises."
    plot = plots.chart(
        plots.points(pairs, "parents", "brood", trend=True),
        x="3-ocean fish among the parents (%)",
        y="Among their offspring (%)",
        alt=alt,
        columns=4,
        height=1.5,
        share="xy",
        xlim=(-3, 103),
        ylim=(-3, 103),
    )
    support = pd.DataFrame(rows).T.rename_axis("Stock")
    table = tables.table(support, {"Years": 0, "N": 1, "p": fmt.p_value}, digits=2)
    note = (
        "The last two columns regress the 3-ocean share of a brood's offspring on that of its own "
        "parents; a slope of 1 would pass the share on in full."
    )
    slopes = {s: lines[s].slope for s in pairs if lines[s].slope > 0 and lines[s].p_value < 0.05}
    facts = {
        "brood_clear": fmt.count(len(slopes)),
        "brood_unclear": fmt.join(river for river in pairs if river not in slopes),
        "brood_slopes": " to ".join(fmt.number(end(slopes.values()), 2) for end in (min, max)),
    }
    exhibits = [
        Exhibit("fig-mueller-generations", plot, "computed"),
        Exhibit("tbl-mueller-rivers", table, "computed", note=note),
    ]
    return Study(exhibits, facts)


def _hindcast(broods: dict[str, pd.DataFrame]) -> Study:
    test = partial(hindcast_age_models, ages=OLDER, totals=[data.BAYWIDE])
    runs = {stock: data.returns(stock).fish.loc[1966:] for stock in broods}
    by_run = test(runs, {s: predictors(s) for s in runs}, models={"M": ["M"], "All four": TERMS})
    by_brood = test(broods, {s: parents(s) for s in broods}, models={"M": ["M"]}, delay=6)
    tests = {"A year's run": by_run, "A brood's offspring": by_brood}
    saved = {title: each.saved("M") for title, each in tests.items()}
    alt = "Error saved by using parent age, by river: near zero for runs, positive for most broods."
    estimates = partial(plots.points, y="estimate", limits=("low", "high"))
    plot = plots.chart(
        plots.rule(y=0),
        estimates(saved),
        estimates({title: each.tail(1) for title, each in saved.items()}, colour="red", marker="D"),
        y="Error saved by using parent age\n(percentage points of the 3-ocean share)",
        alt=alt,
        columns=1,
        height=1.6,
        share="y",
    ).noted("Lines are 90% limits that take the years as independent.")
    scores = pd.concat({title: each.scores for title, each in tests.items()}, axis=1)
    table = tables.table(scores, {"Years": 0}, digits=1, strong=["All rivers"]).noted(
        "Mean is the average of all the years known at the time, and Recent of the last "
        f"{by_run.recent_years}. All rivers averages the rivers' errors year by year, without "
        "Baywide."
    )
    facts = {"training_years": fmt.number(by_run.training_years)}
    for kind, each, gains in zip(("run", "brood"), tests.values(), saved.values(), strict=True):
        helped = gains["estimate"].filter(data.RIVERS) > 0
        rivers = "every river" if helped.all() else fmt.count(helped.sum(), "river")
        facts[f"{kind}_helped"] = rivers
        facts[f"{kind}_cut"] = fmt.percent(1 - each.pooled["M"] / each.pooled["Mean"])
        facts |= {f"{kind}_gain_{k}": fmt.number(v, 1) for k, v in gains.loc["All rivers"].items()}
        facts[f"{kind}_test_years"] = fmt.years(each.years)
        for model, error in each.pooled.rename({"All four": "full"}).items():
            facts[f"{kind}_error_{model.lower()}"] = fmt.number(error, 1)
    exhibits = [
        Exhibit("tbl-mueller-hindcast", table, "computed"),
        Exhibit("fig-mueller-hindcast", plot, "computed"),
    ]
    return Study(exhibits, facts)
