"""The model with all four predictors: Table 3, Figures 5 and 6, and its residuals."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import (
    FULL,
    MODELLED,
    STEP,
    UGASHIK,
    full_fit,
    stock,
    text_checks,
    three_ocean,
)
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import fit_age_composition, residual_checks
from salmonlib.sources.checks import compare
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import fit_line

__all__ = ["study"]

_LEVEL = 0.05
_TITLES = [f"Age {age}" for age in data.AGES]


def study() -> Study:
    """Show what the full model says, and how well it fits."""
    fit_alt = "Estimated against observed Ugashik age shares; age 1.3 lies nearest the 1:1 line."
    parents_alt = "As 3-ocean parents increase, ages 1.3 and 2.3 rise and ages 1.2 and 2.2 fall."
    exhibits = [
        Exhibit("fig-mueller-fit", Plot(_draw_fit, fit_alt), "recomputed", ["Figure 5"]),
        Exhibit(
            "fig-mueller-parents", Plot(_draw_parents, parents_alt), "recomputed", ["Figure 6"]
        ),
    ]
    return Study(exhibits, _effects()) + _signs() + _residuals() + _regressions()


def _at_means(name: str, older_parents: np.ndarray) -> pd.DataFrame:
    """Predict the age shares along M, with the other predictors at their means."""
    fit = full_fit(name)
    grid = pd.DataFrame(fit.design.mean().to_dict(), older_parents).assign(M=older_parents)
    return fit.predict(grid)


def _effects() -> dict[str, str]:
    facts = {"effect_step": fmt.number(100 * STEP)}
    for name in MODELLED:
        around = full_fit(name).design["M"].mean() + np.array([-STEP, STEP]) / 2
        gain = np.diff(three_ocean(_at_means(name, around))).item()
        facts[f"{name.lower()}_effect"] = fmt.number(100 * gain)
    return facts


def _draw_fit() -> Figure:
    fit = full_fit(UGASHIK)
    x, y = "Observed share of the run (%)", "Estimated share (%)"
    figure, panels = figures.panels(
        _TITLES, columns=4, height=1.45, x=x, y=y, sharex=True, sharey=True
    )
    for panel, age in zip(panels, data.AGES, strict=True):
        panel.axline((0, 0), slope=1, color=figures.GREY, linewidth=0.8)
        panel.plot(
            100 * fit.observed[age],
            100 * fit.fitted[age],
            "o",
            color=figures.age_colour(age),
            markersize=2.8,
        )
        panel.set(xlim=(-3, 100), ylim=(-3, 100), xticks=[0, 50, 100], yticks=[0, 50, 100])
        panel.set_aspect(1)
    return figure


def _draw_parents() -> Figure:
    fit = full_fit(data.BAYWIDE)
    parents = fit.design["M"].sort_values()
    curve = 100 * _at_means(data.BAYWIDE, np.linspace(parents.min(), parents.max()))
    x, y = "3-ocean fish among the parents, M (%)", "Share of the run (%)"
    figure, panels = figures.panels(_TITLES, x=x, y=y, sharex=True, sharey=True)
    for panel, age in zip(panels, data.AGES, strict=True):
        seen, fitted = (
            100 * shares.loc[parents.index, age] for shares in (fit.observed, fit.fitted)
        )
        panel.plot(
            100 * parents,
            fitted,
            "--",
            color=figures.GREY,
            linewidth=0.9,
            label="Each year's estimate",
        )
        panel.plot(100 * parents, seen, "o", color=figures.age_colour(age))
        panel.plot(
            100 * curve.index, curve[age], color=figures.INK, label="S, AT and PDO at their means"
        )
    figures.legend(figure)
    return figure


def _signs() -> Study:
    printed = data.printed("printed_signs")
    ours = full_fit(UGASHIK).coefficients[FULL]
    # Standard errors are for the sample size that the formula gives, the default.
    errors = fit_age_composition(stock(UGASHIK).studied, stock(UGASHIK).predictors[FULL])
    parts = {
        "Printed sign": printed.map(lambda sign: "+" if sign > 0 else "−"),
        "Coefficient": ours,
        "Standard error": errors.standard_errors[FULL],
    }
    frame = pd.concat(parts, axis=1).rename(lambda age: f"{age} / {data.AGES[-1]}")
    note = (
        "M is a proportion, S is in millions of fish and AT in °F. The standard errors are ours, "
        "at the sample size that the thesis's formula gives."
    )
    table = Table(frame.rename_axis("Odds"), default=2)
    agreeing = int((np.sign(ours) == printed).sum().sum())
    return Study(
        [Exhibit("tbl-mueller-signs", table, "recomputed", ["Table 3"], note)],
        {"signs": f"{agreeing} of the {printed.size}"},
        compare("Table 3", printed, np.sign(ours), 0, prefix="sign"),
    )


def _residuals() -> Study:
    parts, quoted, facts = {}, {}, {}
    for name in MODELLED:
        explained = full_fit(name).pseudo_r_squared
        parts[name] = pd.concat([explained.rename("r"), residual_checks(full_fit(name))], axis=1)
        for age in explained.index if name == data.BAYWIDE else ("all", "1.3", "2.2"):
            label = "all ages" if age == "all" else f"age {age}"
            quoted[f"pseudo-R², {name}, {label}, %"] = 100 * explained[age]
        facts[f"{name.lower()}_explained"] = fmt.percent(explained["all"])
    failing = (parts[UGASHIK] < _LEVEL).sum()
    quoted["ages with autocorrelated residuals, Ugashik"] = failing["autocorrelation_p"]
    facts["skewed_ages"] = fmt.count(failing["normality_p"])
    facts["explained_13"] = fmt.percent(parts[UGASHIK].at["1.3", "r"])
    tests = [
        ("p of the test for", test) for test in ("Autocorrelation", "Normality", "Spread", "Trend")
    ]
    headers = pd.MultiIndex.from_tuples([("Pseudo-R²", ""), ("Durbin-Watson", ""), *tests])
    frame = pd.concat(parts, names=["Stock", "Age"]).set_axis(headers, axis=1)
    table = Table(frame, {"Pseudo-R²": fmt.percent, "Durbin-Watson": 2}, fmt.p_value, missing="")
    note = "Tests are on Pearson residuals. A small p speaks against the model's assumption."
    exhibit = Exhibit("tbl-mueller-residuals", table, "recomputed", note=note)
    return Study([exhibit], facts, text_checks(quoted))


def _regressions() -> Study:
    """Check the text's p-values, which prove to be straight lines of one share on one predictor."""
    river, bay = full_fit(UGASHIK), full_fit(data.BAYWIDE)
    quoted = {}
    for age in ("1.3", "2.2"):
        warmth = fit_line(river.design["AT"], river.observed[age])
        parents = fit_line(bay.design["M"], bay.observed[age])
        quoted[f"p of AT, age {age}"] = warmth.p_value
        quoted[f"direction of AT, age {age}"] = np.sign(warmth.slope)
        quoted[f"p of M, baywide regression (inferred), age {age}"] = parents.p_value
    return Study(checks=text_checks(quoted))
