"""How our runs, the 2012 print and the authors' latest tables differ."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.io.reader import read
from salmonlib.models.reconstruction import Reconstruction
from salmonlib.project import Project
from salmonlib.sources.checks import Check
from salmonlib.sources.cunningham2012 import printed

__all__ = ["agreement"]

_AUTHORS = "bristol-bay/reference/return_tables"
_SAME = 0.001
_NEAR = 0.005
# The last year of each side whose inputs the authors have not revised since the report.
_UNREVISED = {"west": 2005, "east": 1984}
_LEVEL = 0.9


def agreement(project: Project, result: Reconstruction, *, public: bool, pinned: bool) -> Study:
    """Set our stock totals beside the printed ones and, if at hand, the authors' latest.

    Only ``pinned`` inputs are checked in the ledger: with others, the print is not the answer.
    """
    runs = result.totals(level=_LEVEL).set_index(["stock", "year"])
    ages = result.fishery.age_labels
    tables = printed.return_tables()
    runs["printed"] = pd.concat({r: t.fish.filter(ages).sum(axis=1) for r, t in tables.items()})
    runs["latest"] = _authors_latest(project) if public else float("nan")
    gaps = {
        "Ours against the print": runs["run"] / runs["printed"] - 1,
        "Ours against the authors' latest": runs["run"] / runs["latest"] - 1,
        "Their latest against the print": runs["latest"] / runs["printed"] - 1,
    }
    gap = pd.DataFrame(gaps).abs()
    plot = Plot(
        partial(_draw, runs),
        "Our yearly run to each river with its interval, and the printed run as dots. The "
        f"median difference is {fmt.percent(gap.iloc[:, 0].median(), 1)}.",
    )
    exhibits = [
        Exhibit("fig-cunningham-runs", plot, "updated"),
        Exhibit("tbl-cunningham-agreement", _table(gap.dropna(axis=1, how="all")), "computed"),
        Exhibit("tbl-cunningham-season", _season(runs), "updated"),
    ]
    facts = _facts(runs, gap)
    facts |= {
        "pinned": pinned,
        "altered": public and not pinned,
        "gaps_known": pinned and bool(facts["latest"]),
    }
    return Study(exhibits, facts, _checks(result, runs) if pinned else [])


def _authors_latest(project: Project) -> pd.Series | float:
    paths = [
        path for river in printed.RIVERS if (path := project.public(f"{_AUTHORS}/{river}.csv"))
    ]
    if len(paths) < len(printed.RIVERS):
        return float("nan")
    return pd.concat({river: table.run for river, table in read(*paths).items()})


def _facts(runs: pd.DataFrame, gap: pd.DataFrame) -> dict[str, str | bool]:
    to_print, to_latest, revision = (column.dropna() for _, column in gap.items())
    facts: dict[str, str | bool] = {
        "level": fmt.percent(_LEVEL),
        "season": fmt.year(runs.index.get_level_values("year").max()),
        "print_runs": fmt.number(len(to_print)),
        "print_same": fmt.number((to_print <= _SAME).sum()),
        "print_median": fmt.percent(to_print.median(), 1),
        "print_within_ten": fmt.percent((to_print <= 0.1).mean()),
        "print_worst": fmt.percent(to_print.max()),
        "print_worst_run": "{} run of {}".format(*to_print.idxmax()),
        "print_worst_river": to_print.groupby("stock").median().idxmax(),
        "latest": not to_latest.empty,
    }
    if not to_latest.empty:
        river, year = revision.idxmax()
        facts |= {
            "latest_runs": fmt.number(len(to_latest)),
            "latest_same": fmt.number((to_latest <= _SAME).sum()),
            "latest_worst": fmt.percent(to_latest.max(), 1),
            "revision": fmt.percent(revision.max()),
            "revised_run": f"{river} run of {year}",
        }
    return facts


def _table(gap: pd.DataFrame) -> Table:
    summary = 100 * gap.groupby("stock", sort=False).agg(["median", "max"])
    summary = summary.rename(columns={"median": "Median", "max": "Largest"}, level=1)
    return Table(summary.rename_axis("River"), default=1)


def _season(runs: pd.DataFrame) -> Table:
    last = runs.xs(runs.index.get_level_values("year").max(), level="year")
    names = {
        "escapement": ("", "Escapement"),
        "district_catch": ("Catch", "Districts"),
        "subdistrict_catch": ("Catch", "Sub-districts"),
        "offshore_catch": ("Catch", "Offshore"),
        "run": ("Run", "Estimate"),
        "low": ("Run", "Low"),
        "high": ("Run", "High"),
    }
    frame = last[list(names)].set_axis(pd.MultiIndex.from_tuples(names.values()), axis=1)
    frame = frame.loc[:, frame.any()].rename_axis("River")
    return Table(frame / 1e6, default=2, download=frame)


def _checks(result: Reconstruction, runs: pd.DataFrame) -> list[Check]:
    """Revised years can be checked only against the authors' latest tables."""
    sides = {river: side.name for side in result.fishery.sides for river in side.stocks}
    return [
        Check(
            printed.RETURN_EXHIBITS[river],
            f"run of {year}, refitted",
            run["printed"],
            run["run"],
            round(_SAME * run["printed"]),
            _explanation(run, unique=all(result.seasons[sides[river], year].unique)),
        )
        for (river, year), run in runs.dropna(subset="printed").iterrows()
        if year <= _UNREVISED[sides[river]] or pd.notna(run["latest"])
    ]


def _explanation(run: pd.Series, *, unique: bool) -> str:
    revised = abs(run["latest"] / run["printed"] - 1) > _SAME / 2
    if revised and abs(run["run"] / run["latest"] - 1) <= _NEAR:
        return (
            "The authors have revised this run since the report, and their latest table is "
            f"within {fmt.percent(_NEAR, 1)} of ours."
        )
    if not unique and run["low"] <= run["printed"] <= run["high"]:
        return (
            "An escapement on this side has no age sample, and the fit has no unique optimum. "
            "The printed run lies within our interval."
        )
    return ""


def _draw(runs: pd.DataFrame) -> Figure:
    figure, axes = figures.panels(printed.RIVERS, height=1.3, y="Run (millions of fish)")
    band = f"{fmt.percent(_LEVEL)} interval"
    for panel, river in zip(axes, printed.RIVERS, strict=True):
        own = runs.loc[river, ["run", "low", "high", "printed"]] / 1e6
        own = own.reindex(range(own.index[0], own.index[-1] + 1))
        panel.fill_between(
            own.index, own["low"], own["high"], color=figures.BLUE, alpha=0.22, lw=0, label=band
        )
        panel.plot(own["run"], color=figures.BLUE, linewidth=1, label="Our fit")
        panel.plot(own["printed"], "o", color=figures.RED, markersize=2, label="Printed in 2012")
        panel.set_ylim(bottom=0)
        figures.year_axis(panel)
    figures.legend(figure)
    return figure
