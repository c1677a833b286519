"""The thesis's models: Tables 2 to 5, Figures 5 and 6, and the effect of the sample size."""

from functools import partial

import pandas as pd

from salmonlib import fmt, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.models.age_composition import (
    compare_age_models,
    fit_age_composition,
    one_age,
    residual_checks,
)
from salmonlib.models.spawner_measures import fit_spawner_measures
from salmonlib.sources.mueller2011 import data, matching
from salmonlib.sources.mueller2011.matching import TERMS, as_stated, full_fit, predictors, run

__all__ = ["study"]

_STEP = 0.1  # in M, to put its effect in words


def study() -> Study:
    """Show each printed table under each reading."""
    return _multinomial() + _sample_sizes() + _fits() + _signs() + _binomial() + _ricker()


def _multinomial() -> Study:
    ranked, facts = {}, {}
    for stock in data.MODELLED:
        rank = partial(compare_age_models, run(stock), predictors(stock), models=matching.models(2))
        ranked[stock, "Matching"] = matching.multinomial(stock)
        ranked[stock, "Spring as written"] = rank(**as_stated(stock))
        ranked[stock, "N by formula"] = rank()
        gap = (ranked[stock, "Matching"].delta - data.table(2)[stock]).abs().max()
        facts[f"{stock.lower()}_gap"] = fmt.significant(gap, 2 if gap > 1 else 1)
    spring = ranked["Baywide", "Spring as written"].delta["M, S, AT, PDO"]
    note = (
        "Matching: the stated sample sizes, and an inferred spring window (April to July, lags 5 "
        "to 7). Spring as written: May to July, lags 3 to 5. N by formula: that spring, and the "
        "sample size that the thesis's formula gives. AICc counts three observations a year."
    )
    table = tables.comparison(ranked, printed=data.table(2), heading="Predictors")
    exhibit = Exhibit("tbl-mueller-multinomial", table, "recomputed", ["Table 2"], note)
    return Study([exhibit], facts | {"spring_gain": fmt.number(spring, 1)})


def _sample_sizes() -> Study:
    columns, facts = {}, dict[str, str]()
    keys = ("size", "best", *(f"weight_{term}" for term in TERMS), "drop", "swap", "interactions")
    for stock in data.MODELLED:
        for heading, size in {"N as stated": as_stated(stock), "N by formula": {}}.items():
            columns[stock, heading] = matching.evidence(stock, **size).findings
            names = (f"{stock.lower()}_{heading.split()[-1]}_{key}" for key in keys)
            facts |= zip(names, columns[stock, heading], strict=True)
    note = (
        "Weights are summed over every subset of the four predictors. The last three rows start "
        "from the model with all four; each two-way interaction is added alone."
    )
    table = tables.table(pd.DataFrame(columns))
    return Study([Exhibit("tbl-mueller-sample-size", table, "computed", note=note)], facts)


def _fits() -> Study:
    fits = {stock: full_fit(stock) for stock in data.MODELLED}
    alt = "Estimated against observed Ugashik age shares; age 1.3 lies nearest the 1:1 line."
    agreement = fits["Ugashik"].plot().described(alt)
    alt = "As 3-ocean parents increase, ages 1.3 and 2.3 rise and ages 1.2 and 2.2 fall."
    parents = fits["Baywide"].plot("M", scale=100, x="3-ocean fish among the parents, M (%)")
    checks = pd.concat({stock: fit.diagnostics for stock, fit in fits.items()}, names=["Stock"])
    table = tables.table(
        checks, {"Pseudo-R²": fmt.percent, "Durbin-Watson": 2}, digits=fmt.p_value, missing=""
    )
    note = "Tests are on Pearson residuals. A small p speaks against the model's assumption."
    exhibits = [
        Exhibit("fig-mueller-fit", agreement, "recomputed", ["Figure 5"]),
        Exhibit("fig-mueller-parents", parents.described(alt), "recomputed", ["Figure 6"]),
        Exhibit("tbl-mueller-residuals", table, "recomputed", note=note),
    ]
    facts = {
        "effect_step": fmt.number(100 * _STEP),
        "explained_13": fmt.percent(fits["Ugashik"].pseudo_r_squared["1.3"]),
        "skewed_ages": fmt.count((residual_checks(fits["Ugashik"])["normality_p"] < 0.05).sum()),
    }
    for stock, fit in fits.items():
        gain = fit.effect("M", _STEP)[matching.OLDER].sum()
        facts[f"{stock.lower()}_effect"] = fmt.number(100 * gain)
        facts[f"{stock.lower()}_explained"] = fmt.percent(fit.pseudo_r_squared["all"])
    return Study(exhibits, facts)


def _signs() -> Study:
    printed, ours = data.table(3), full_fit("Ugashik").coefficients[TERMS]
    errors = fit_age_composition(run("Ugashik"), predictors("Ugashik")[TERMS]).standard_errors
    parts = {"Printed sign": printed, "Coefficient": ours, "Standard error": errors[TERMS]}
    odds = pd.concat(parts, axis=1).add_suffix(" / 2.3", axis=0).rename_axis("Odds")
    note = (
        "M is a proportion, S is in millions of fish and AT in °F. The standard errors are ours, "
        "at the sample size that the thesis's formula gives."
    )
    return Study(
        [
            Exhibit(
                "tbl-mueller-signs", tables.table(odds, digits=2), "recomputed", ["Table 3"], note
            )
        ],
        {"signs": f"{((ours > 0) == (printed == '+')).sum().sum()} of the {printed.size}"},
    )


def _binomial() -> Study:
    ranked, facts, x = {}, {}, predictors("Ugashik")
    for age in ("1.3", "2.2"):
        fish = one_age(run("Ugashik"), age)
        rank = partial(compare_age_models, fish, x, models=matching.models(4))
        ranked[f"Age {age}", "Matching"] = matching.binomial(age)
        ranked[f"Age {age}", "As written"] = rank(**as_stated("Ugashik"))
        ranked[f"Age {age}", "N by formula"] = rank()
        p = fit_age_composition(fish, x[TERMS]).p_values.at[age, "M"]
        facts[f"binomial_p_{age.replace('.', '')}"] = fmt.significant(p, 1)
    note = (
        "Matching: plain AIC and, for age 2.2 only, S of the return year itself (inferred). As "
        "written: AICc and the parents' S. N by formula: that, at each age's own effective size."
    )
    table = tables.comparison(ranked, printed=data.table(4), heading="Predictors")
    return Study([Exhibit("tbl-mueller-binomial", table, "recomputed", ["Table 4"], note)], facts)


def _ricker() -> Study:
    printed, fits = data.table(5), {}
    for stock, period in printed:
        parents = matching.parents(stock).loc[int(period[:4]) : matching.LAST_BROOD]
        mean_eggs, recruits = parents["E"] / parents["S"], data.broods(stock).recruits
        fits[stock, period, "Matching"] = matching.ricker(stock, period)
        fits[stock, period, "As written"] = fit_spawner_measures(
            parents.assign(E=mean_eggs), recruits
        )
    whole, late = matching.FIRST_BROODS
    behind = pd.DataFrame({key: each.comparison.delta for key, each in fits.items()}).T
    change = fits["Ugashik", whole, "Matching"].older_effect(_STEP)._asdict()
    facts = {
        "broods": whole,
        "late_headed": late[:4],
        "late_matching": fmt.year(matching.FIRST_BROODS[late]),
        "ricker_gain": fmt.number(behind["S"].max(), 1),
        "mean_eggs_loss": fmt.number(behind["E"][:, late, "As written"].min()),
        **{f"recruits_{key}": fmt.percent(value, signed=True) for key, value in change.items()},
    }
    note = (
        f"Matching, and R²: plain AIC, total eggs and a late period from {facts['late_matching']} "
        "(inferred). As written: AICc, mean eggs per spawner and the years as headed. The "
        "printed baywide full period has no zero: its best model is not in the table."
    )
    table = tables.comparison(
        fits, printed=printed, rows=["Stock", "Broods"], heading="Predictors", r_squared="Matching"
    )
    return Study([Exhibit("tbl-mueller-ricker", table, "recomputed", ["Table 5"], note)], facts)
