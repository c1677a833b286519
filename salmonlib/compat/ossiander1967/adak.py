"""The forecast from immature fish seined off Adak Island: Table 1 and Figures 2-3."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.ossiander1967.data import YEAR, by_ocean_age, printed
from salmonlib.stats.regression import Limits, LineFit, fit_line

__all__ = ["forecasts", "study"]

# Each ocean age's columns: the immature fish of one summer, and the run of the next.
_COLUMNS = {
    "2-ocean": ("one_ocean_index", "two_ocean_run"),
    "3-ocean": ("two_ocean_index", "three_ocean_run"),
}
_ROUNDING = 0.05  # million
_CRITIQUE = "Critique of the 1966 forecast"  # its table has no number


def forecasts() -> dict[str, Limits]:
    """Our forecast of each ocean age in 1967, in millions, with 80% prediction limits."""
    table = printed("adak", "run_year")
    return {
        age: line.prediction_limits(table.at[YEAR, _COLUMNS[age][0]])
        for age, line in _lines(table).items()
    }


def study() -> Study:
    """The seine index, its two regressions and the report's look back at 1966."""
    table = printed("adak", "run_year")
    runs = by_ocean_age(printed("combined_runs", "year", "river")).groupby("year").sum() / 1e6
    return _index(table, runs) + _regressions(table) + _age_mix(table) + _critique(runs)


def _lines(table: pd.DataFrame) -> dict[str, LineFit]:
    past = table.drop(YEAR)
    return {age: fit_line(past[x], past[y]) for age, (x, y) in _COLUMNS.items()}


def _statements() -> pd.Series:
    return printed("statements", "quantity")["printed"]


def _index(table: pd.DataFrame, runs: pd.DataFrame) -> Study:
    ours = runs.add_suffix("_run")
    ours.loc[YEAR] = [limits.estimate for limits in forecasts().values()]
    checks = compare("Table 1", table[ours.columns], ours, _ROUNDING)
    frame = pd.DataFrame(
        {
            ("Catch per set", "1-ocean"): table["one_ocean_index"],
            ("Catch per set", "2-ocean"): table["two_ocean_index"],
            ("Next year's run (millions)", "2-ocean"): table["two_ocean_run"].drop(YEAR),
            ("Next year's run (millions)", "3-ocean"): table["three_ocean_run"].drop(YEAR),
        }
    ).set_axis(pd.Index(table["index_year"], name="Year seined"))
    note = "Runs include the high-seas catch and the North Peninsula."
    exhibit = Exhibit("tbl-ossiander-adak", Table(frame, default=1), "printed", ["Table 1"], note)
    return Study([exhibit], checks=checks)


def _regressions(table: pd.DataFrame) -> Study:
    stated, lines, expected = _statements(), _lines(table), forecasts()
    rows, checks = {}, list[Check]()
    for age, line in lines.items():
        ours = {"Intercept": line.intercept, "Slope": line.slope}
        theirs = {name: stated[f"{age} {name.lower()}"] for name in ours}
        checks += compare("Table 1", pd.Series(theirs), pd.Series(ours), 0.002, prefix=age)
        rows[age, "Printed"] = {**theirs, "Forecast": table.at[YEAR, _COLUMNS[age][1]]}
        limits = dict(zip(("Forecast", "Low", "High"), expected[age], strict=True))
        rows[age, "Refitted"] = {**ours, **limits, "r": line.r}
    total = sum(limits.estimate for limits in expected.values())
    checks.append(Check("Text", "total forecast", stated["total forecast"], total, 2 * _ROUNDING))
    frame = pd.DataFrame(rows).T.rename_axis(["Run", "Line"])
    content = Table(frame, {"Intercept": 3, "Slope": 3, "r": 2}, default=1, missing="")
    plot = Plot(
        lambda: _draw(table, lines, stated),
        "The run of each ocean age against the previous summer's seine catch, with fitted lines "
        "and wide prediction limits. The printed 2-ocean line is a little flatter than ours.",
    )
    facts = {
        "adak_printed": fmt.number(stated["total forecast"], 1),
        "adak_low": fmt.number(expected["2-ocean"].low, 1),
        "adak_high": fmt.number(expected["2-ocean"].high, 1),
        "adak_shift": fmt.number(expected["2-ocean"].estimate - table.at[YEAR, "two_ocean_run"], 1),
    }
    note = "Low and High are 80% prediction limits, in millions. The report gives none."
    exhibits = [
        Exhibit("tbl-ossiander-adak-lines", content, "recomputed", ["Table 1"], note),
        Exhibit("fig-ossiander-adak", plot, "recomputed", ["Figure 2", "Figure 3"]),
    ]
    return Study(exhibits, facts, checks)


def _age_mix(table: pd.DataFrame) -> Study:
    young = table["one_ocean_index"] / (table["one_ocean_index"] + table["two_ocean_index"])
    two_ocean = table["two_ocean_run"] / (table["two_ocean_run"] + table["three_ocean_run"])
    line = fit_line(young.drop(YEAR), two_ocean)
    ours = {
        "age correlation": (line.r, 0.005),
        "young share of the index": (100 * young[YEAR], 0.5),
        "2-ocean share of the run": (100 * line.predict(young[YEAR]), 0.5),
    }
    stated = _statements()
    return Study(
        facts={
            "age_r": fmt.number(line.r, 2),
            "two_ocean_expected": fmt.percent(stated["2-ocean share of the run"] / 100),
            "two_ocean_before": fmt.percent(two_ocean[YEAR - 1]),
        },
        checks=[Check("Text", name, stated[name], *ours[name]) for name in ours],
    )


def _critique(runs: pd.DataFrame) -> Study:
    stated = printed("critique", "year")
    inshore = printed("inshore_runs", "year", "river")["total"].groupby("year").sum() / 1e6
    total = runs.sum(axis="columns")
    ours = pd.DataFrame(
        {
            "three_ocean_percent": 100 * runs["three_ocean"] / total,
            "japanese_catch": total - inshore,
            "run": total,
            "japanese_percent": 100 * (1 - inshore / total),
        }
    ).loc[stated.index]
    frame = pd.concat({"Printed": stated, "Appendix tables": ours}).swaplevel().loc[stated.index]
    frame.columns = pd.Index(["3-ocean (%)", "High-seas catch", "Run", "Caught at sea (%)"])
    table = Table(frame.rename_axis(["Year", "Source"]), {"3-ocean (%)": 0}, default=1)
    taken = 100 * stated["japanese_catch"] / stated["run"]
    # A catch rounded to a tenth of a million moves its share of these runs by a quarter point.
    checks = [
        *compare(_CRITIQUE, stated["japanese_percent"], taken, 0.3, prefix="catch over run"),
        *compare(_CRITIQUE, stated[["three_ocean_percent"]], ours, 0.5),
        *compare(_CRITIQUE, stated[["japanese_catch", "run"]], ours, _ROUNDING),
    ]
    note = "The rows from the appendix tables are our sums."
    exhibit = Exhibit("tbl-ossiander-critique", table, "printed", [_CRITIQUE], note)
    return Study([exhibit], checks=checks)


def _draw(table: pd.DataFrame, lines: dict[str, LineFit], stated: pd.Series) -> Figure:
    figure, axes = figures.panels([f"{age} run" for age in lines], height=2.6, y="Run (millions)")
    for winters, (panel, (age, line)) in enumerate(zip(axes, lines.items(), strict=True), 1):
        index, run = (table[column] for column in _COLUMNS[age])
        grid = np.linspace(0, 1.05 * index.max(), 40)
        middle, low, high = np.array([line.prediction_limits(x) for x in grid]).T
        panel.fill_between(grid, low, high, color=figures.RED, alpha=0.1, lw=0, label="80% limits")
        theirs = stated[f"{age} intercept"] + stated[f"{age} slope"] * grid
        panel.plot(grid, theirs, color=figures.BLUE, label="Printed line")
        panel.plot(grid, middle, "--", color=figures.RED, label="Least squares")
        panel.plot(index.drop(YEAR), run.drop(YEAR), "o", color=figures.INK, label="Past run")
        panel.plot(index[YEAR], run[YEAR], "D", ms=5, color=figures.ORANGE, label="1967 forecast")
        panel.set(xlabel=f"{winters}-ocean fish per set, the summer before", xlim=(0, grid[-1]))
        panel.set_ylim(bottom=0)
    figures.legend(figure)
    return figure
