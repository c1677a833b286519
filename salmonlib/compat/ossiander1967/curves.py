"""Escapement-return curves, printed and refitted: Appendix Table 23 and Appendix Figures 1-9."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import ReturnTable
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.power_ricker import (
    PowerRicker,
    PowerRickerFit,
    fit_power_ricker,
    mean_return_per_spawner,
)
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.ossiander1967.data import RIVER_TABLES, printed

__all__ = ["expected_returns", "printed_curves", "refit", "study"]

_FLOORS = {"Kvichak": 0.3}  # million fish: the least the report allowed any brood
_SAME_PARAMETER = 0.0005  # relative


def printed_curves() -> dict[str, PowerRicker]:
    """The nine curves of 1967, for escapement and return in millions."""
    return {str(river): PowerRicker(*row) for river, row in printed("curves", "river").iterrows()}


def refit() -> dict[str, PowerRickerFit]:
    """The least-squares optimum for each of those rivers. The chapter reports their problems."""
    broods = _broods()
    return {
        river: fit_power_ricker(broods[river]["escapement"], broods[river]["return"], warn=False)
        for river in printed_curves()
    }


def expected_returns(curves: Mapping[str, PowerRicker]) -> pd.Series:
    """Millions expected of each river's parent broods; by return per spawner if it has no curve."""
    broods, parents = _broods(), printed("river_forecasts", "brood_year")
    returns = {}
    for river, rows in parents.groupby("river", sort=False):
        spawners = rows["escapement"]
        if river in curves:
            expected = curves[river].predict(spawners, floor=_FLOORS.get(river, 0))
            returns[river] = pd.Series(expected, rows.index)
        else:
            returns[river] = spawners * _return_per_spawner(broods[river])
    return pd.concat(returns, names=["river"])


def study(fits: Mapping[str, PowerRickerFit]) -> Study:
    """The brood data, both sets of curves, and the returns that they lead one to expect."""
    return _data() + _parameters(fits) + _returns(fits)


def _broods() -> dict[str, pd.DataFrame]:
    table = printed("escapement_return", "brood_year")
    return {str(river): rows.drop(columns="river") for river, rows in table.groupby("river")}


def _return_per_spawner(broods: pd.DataFrame) -> float:
    return mean_return_per_spawner(broods["escapement"], broods["return"])


def _data() -> Study:
    broods, runs = _broods(), printed("combined_runs", "river", "year").drop(columns="total")
    checks = []
    for river in RIVER_TABLES:
        fish = ReturnTable(river, runs.loc[river]).to_brood().fish / 1e6
        # A brood counts once its first common age is in the tables; the last lacks only age 7.
        returns = fish[fish["1.2"].notna()].sum(axis="columns")
        stated = broods[river]["return"].reindex(returns.index)
        checks += compare("Appendix Table 23", stated, returns, 0.0015, prefix=f"{river} return")
    short = {"escapement": "E", "return": "R"}
    frame = pd.concat({r: broods[r].rename(columns=short) for r in RIVER_TABLES}, axis="columns")
    table = Table(frame.sort_index().rename_axis("Brood"), default=3, missing="")
    note = "E is the escapement and R its return."
    return Study(
        [Exhibit("tbl-ossiander-broods", table, "printed", ["Appendix Table 23"], note)],
        {"snake_ratio": fmt.number(_return_per_spawner(broods["Snake"]), 2)},
        checks,
    )


def _parameters(fits: Mapping[str, PowerRickerFit]) -> Study:
    broods, curves = _broods(), printed_curves()
    rows, checks = {}, list[Check]()
    for river, fit in fits.items():
        stated, ours = pd.Series(asdict(curves[river])), pd.Series(asdict(fit.curve))
        checks += [
            replace(check, tolerance=_SAME_PARAMETER * abs(check.computed))
            for check in compare(RIVER_TABLES[river], stated, ours, 0, prefix="curve")
        ]
        error = curves[river].squared_error(broods[river]["escapement"], broods[river]["return"])
        rows[river] = {
            ("Broods", ""): fit.n,
            **pd.concat({"Printed": stated, "Least squares": ours}),
            ("Error ratio", ""): error / fit.squared_error,
        }
    frame = pd.DataFrame(rows).T.rename_axis("River")
    ratio = frame["Error ratio"]
    agree = ratio.index[ratio < 1.001]
    facts = {
        "curves_agree": fmt.join(agree),
        "curves_differ": fmt.count(len(ratio) - len(agree)),
        "curves_unbounded": fmt.join(r for r, fit in fits.items() if fit.curve.c < 0),
        "fewest_broods": fmt.count(frame["Broods"].min()),
        "most_broods": fmt.count(frame["Broods"].max()),
    }
    note = (
        "The printed curves are from the report's Appendix Tables 24–34. The ratio is the printed "
        "curve's squared error over the least possible."
    )
    for problem in dict.fromkeys(problem for fit in fits.values() for problem in fit.problems):
        rivers = fmt.join(river for river, fit in fits.items() if problem in fit.problems)
        note += f" The optimum is doubtful for {rivers}: {problem}."
    table = Table(frame, {"Broods": 0, "a": _coefficient}, default=3)
    plot = Plot(
        lambda: _draw(broods, curves, fits),
        "Nine rivers' returns against escapement, with the printed and least-squares curves. The "
        "two coincide for Wood and Naknek; the refitted Branch curve shoots out of its panel.",
    )
    pictures = [f"Appendix Figure {number}" for number in range(1, len(fits) + 1)]
    exhibits = [
        Exhibit("tbl-ossiander-curves", table, "recomputed", note=note),
        Exhibit("fig-ossiander-curves", plot, "recomputed", pictures),
    ]
    return Study(exhibits, facts, checks)


def _coefficient(a: float) -> str:
    return f"{a:.1e}".replace("e+", "e") if a > 1e6 else fmt.significant(a)


def _returns(fits: Mapping[str, PowerRickerFit]) -> Study:
    stated = printed("river_forecasts", "river", "brood_year")
    ours = expected_returns(printed_curves())
    best = expected_returns({river: fit.curve for river, fit in fits.items()})
    derived = stated["return"].drop(("Kvichak", 1963))  # the floor is an input
    checks = [
        check
        for river, exhibit in RIVER_TABLES.items()
        for check in compare(exhibit, derived[river], ours[river], 0.001, prefix="return")
    ]
    frame = pd.DataFrame(
        {"Escapement": stated["escapement"], "Printed curve": ours, "Least squares": best}
    ).rename_axis(["River", "Brood"])
    unfloored = printed_curves()["Kvichak"].predict(stated["escapement"]["Kvichak"]).min()
    facts = {
        "kvichak_floor": fmt.fish(1e6 * _FLOORS["Kvichak"]),
        "kvichak_unfloored": fmt.fish(round(1e6 * unfloored, -3)),
    }
    for river, brood in (("Kvichak", 1961), ("Branch", 1963)):
        facts[f"{river.lower()}_printed"] = fmt.number(ours[river, brood], 1)
        facts[f"{river.lower()}_refitted"] = fmt.number(best[river, brood], 1)
    note = (
        "These are the returns of the report's Appendix Tables 24–34. Snake River has its mean "
        "return per spawner in both columns; Kvichak 1963 has the floor."
    )
    exhibit = Exhibit("tbl-ossiander-returns", Table(frame, default=3), "recomputed", note=note)
    return Study([exhibit], facts, checks)


def _draw(
    broods: Mapping[str, pd.DataFrame],
    curves: Mapping[str, PowerRicker],
    fits: Mapping[str, PowerRickerFit],
) -> Figure:
    parents = printed("river_forecasts", "river")["escapement"]
    figure, axes = figures.panels(
        list(curves), columns=3, height=1.6, x="Escapement (millions)", y="Return (millions)"
    )
    for panel, river in zip(axes, curves, strict=True):
        spawners, returns = broods[river]["escapement"], broods[river]["return"]
        grid = np.linspace(0.01, 1.05, 150) * spawners.max()
        panel.plot(grid, curves[river].predict(grid), label="Printed curve")
        panel.plot(grid, fits[river].curve.predict(grid), "--", label="Least squares")
        panel.plot(spawners, returns, "o", color=figures.INK, label="Brood")
        marks: dict[str, Any] = {"color": figures.GREEN, "ms": 4.5, "clip_on": False, "zorder": 3}
        panel.plot(
            parents[river], 0 * parents[river], "^", label="Parents of the 1967 run", **marks
        )
        panel.set(xlim=(0, grid[-1]), ylim=(0, 1.3 * returns.max()))
    figures.legend(figure)
    return figure
