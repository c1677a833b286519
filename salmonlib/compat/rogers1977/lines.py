"""Runs sorted into cycle lines, with each line's mean and spread: Tables 3, 4, 6 and 7."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.cycle_lines import cycle_period, line_statistics
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.rogers1977.data import (
    AGES,
    by_brood,
    disagreements,
    lake_runs,
    printed,
    statements,
    system_runs,
)

__all__ = ["study"]

_MILLIONS = 0.005  # half a unit in the last printed place
_THOUSANDS = 1.0  # Rogers sometimes cut a mean short instead of rounding it
_HOW_TO_READ = "Each row is one line: it starts in the year shown and steps {} years a column."


def study() -> Study:
    """The lines of the whole system and of its lakes."""
    return _totals() + _ages() + _lakes(4, "Table 6") + _lakes(5, "Table 7")


def _totals() -> Study:
    table = printed("lines", "year")
    runs, broods = table["run"], table.set_index("brood_year")
    series = {"Run": runs, "Return": broods["return"], "Escapement": broods["escapement"]}
    overall = pd.DataFrame({"run": runs, "return": broods["return"]}).agg(["mean", "std"])
    overall.loc["CV"] = 100 * overall.loc["std"] / overall.loc["mean"]
    ours = pd.Series({f"{n} {s}": v for n in overall for s, v in overall[n].items()})
    stated = statements("Table 3")
    is_ratio, repeated = stated.index.str.endswith("CV"), broods[["escapement", "return"]]
    checks = [
        *_check_lines("Table 3", {"run": runs, "return": broods["return"]}, 4, _MILLIONS),
        *compare("Table 3", stated[~is_ratio], ours, _MILLIONS, prefix="all years"),
        # The printed ratios are those of the rounded SD and mean.
        *compare("Table 3", stated[is_ratio], ours, 0.4, prefix="all years"),
        *disagreements("Table 3", runs, printed("system", "brood_year")["run"], 0, "as in Table 1"),
        *disagreements("Table 3", repeated, printed("returns", "brood_year"), 0, "as in Table 2"),
    ]
    content = Table(_grid(series, 4, "Series"), default=2, missing="")
    note = f"{_HOW_TO_READ.format(4)} Returns and escapements are by brood year."
    return Study(
        [Exhibit("tbl-rogers-totals", content, "recomputed", ["Table 3"], note)],
        {f"{name}_cv": fmt.percent(value / 100) for name, value in overall.loc["CV"].items()},
        checks,
    )


def _ages() -> Study:
    runs, broods = system_runs(), printed("returns", "brood_year")
    checks = disagreements("Table 4", by_brood(runs), broods, 0, "as in Table 2")
    grids = []
    for period, name in ((4, "four_year_runs"), (5, "five_year_runs")):
        table = printed(name, "year")
        parents = table.pop("parent_escapement")
        checks += _check_lines("Table 4", dict(table.items()), period, _MILLIONS)
        spawners = broods["escapement"].set_axis(broods.index + period)
        checks += disagreements("Table 4", parents, spawners, 0, f"{period}-year parents")
        series = {f"Age {age}": runs[age] for age in table}
        series[f"Parents of {table.columns[0]}"] = parents
        grids.append(_grid(series, period, "Series"))
    frame = pd.concat(grids)[grids[0].columns]
    note = _HOW_TO_READ.format("4 (ages 1.2 and 2.2) or 5 (ages 1.3 and 2.3)")
    plot = Plot(
        lambda: _draw_ages(runs),
        "Yearly runs of four ages, with the mean of each year's line. Age 1.2 rises and falls "
        "every four years and age 1.3 every five; the other two ages are small.",
    )
    content = Table(frame, default=2, missing="")
    return Study(
        [
            Exhibit("tbl-rogers-ages", content, "recomputed", ["Table 4"], note),
            Exhibit("fig-rogers-ages", plot, "recomputed", ["Table 4"]),
        ],
        checks=checks,
    )


def _lakes(period: int, exhibit: str) -> Study:
    table = printed({4: "lakes_four_year", 5: "lakes_five_year"}[period], "area", "year")
    areas = lake_runs(period)
    as_printed = {f"{a} {age}": table.loc[a, age] for a, runs in areas.items() for age in runs}
    checks = _check_lines(exhibit, as_printed, period, _THOUSANDS)
    if period == 5:
        other = lake_runs(4)["North Nerka"]
        repeated = areas["North Nerka"].where(other.notna())
        checks += disagreements(exhibit, repeated, other, _THOUSANDS, "as in Table 6")
    series = {f"{a}, {age}": runs[age] for a, runs in areas.items() for age in runs}
    content = Table(_grid(series, period, "Area and age"), default=0, missing="")
    label, note = f"tbl-rogers-lakes-{period}", _HOW_TO_READ.format(period)
    return Study([Exhibit(label, content, "recomputed", [exhibit], note)], checks=checks)


def _check_lines(
    exhibit: str, series: Mapping[str, pd.Series], period: int, tolerance: float
) -> list[Check]:
    """Compare the mean and SD printed under each line with those of its runs."""
    stated = printed("line_statistics", "exhibit").loc[exhibit].set_index(["series", "line"])
    ours = pd.concat({name: line_statistics(runs, period) for name, runs in series.items()})
    return compare(exhibit, stated.loc[list(series)], ours, tolerance)


def _grid(series: Mapping[str, pd.Series], period: int, heading: str) -> pd.DataFrame:
    """A row for each line of each series: its runs in order, then their mean and SD."""
    rows = {}
    for name, values in series.items():
        runs = values.dropna().sort_index()
        for first, line in line_statistics(runs, period).iterrows():
            members = runs[runs.index % period == first % period]
            cells = {("Generation", str(1 + (y - first) // period)): v for y, v in members.items()}
            rows[name, first] = {("Mean", ""): line["mean"], ("SD", ""): line["sd"], **cells}
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis([heading, "From"])
    return frame[[*frame.columns[2:], *frame.columns[:2]]]


def _draw_ages(runs: pd.DataFrame) -> Figure:
    titles = [f"Age {age}: {cycle_period(age)}-year lines" for age in AGES]
    figure, axes = figures.panels(
        titles, x="Year of run", y="Run (millions)", height=1.45, sharex=True
    )
    for panel, age in zip(axes, AGES, strict=True):
        known = runs[age].dropna()
        means = known.groupby(known.index % cycle_period(age)).transform("mean")
        panel.bar(known.index, known, color=figures.age_colour(age))
        panel.plot(means, "o-", color=figures.INK, lw=0.6, ms=2.5, label="Mean of the year's line")
    figures.legend(figure)
    return figure
