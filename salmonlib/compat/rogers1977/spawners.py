"""How little the escapement says about the return: the opening table, Tables 1-2, Figure 1."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.sources.checks import compare
from salmonlib.sources.rogers1977.data import AGES, disagreements, printed, statements, system_runs
from salmonlib.stats.regression import fit_line

__all__ = ["draw_lines", "study"]

_LARGE = 0.9  # million spawners: the gap at which Table 2 is split
_TOWERS = 1953  # the first escapement counted from towers
_BEST_ESCAPEMENT = 1.38  # million spawners: the escapement behind the largest return
_SIDES = np.array([(8, 0), (0, 7), (-8, 0), (0, -8)])  # where a label may go, in points
_ROUNDING = 0.005  # half a unit in the last place of Rogers's millions


def study() -> Study:
    """The agency's record and the relation of returns to escapement."""
    system, returns = printed("system", "brood_year"), printed("returns", "brood_year")
    return _agency() + _system(system, returns) + _returns(returns) + _correlations(returns)


def draw_lines(broods: pd.DataFrame, period: int, unit: str) -> Figure:
    """Plot return against escapement, a panel for each cycle line."""
    broods = broods.dropna(subset=["escapement", "return"]).sort_index()
    lines = [broods[broods.index % period == first % period] for first in broods.index[:period]]
    columns = 2 if period == 4 else 3
    figure, axes = figures.panels(
        [f"{line.index[0]} line" for line in lines],
        columns=columns,
        height=1.75,
        x=f"Escapement ({unit})",
        y=f"Return ({unit})",
        sharex=True,
        sharey=True,
    )
    extent = 1.1 * broods[["escapement", "return"]].max()
    for panel, line in zip(axes, lines, strict=True):
        panel.axline((0, 0), slope=1, color=figures.GREY, linestyle=":", label="Replacement")
        panel.plot(line["escapement"], line["return"], "o", label="Brood year")
        panel.set(xlim=(0, extent["escapement"]), ylim=(0, extent["return"]))
        _label_years(panel, line[extent.index] / extent, (440 / columns, 100))
    figures.legend(figure)
    return figure


def _label_years(panel: Axes, points: pd.DataFrame, size: tuple[float, float]) -> None:
    """Name each point on the side with most room. ``points`` are fractions of the panel's size."""
    taken = points.to_numpy() * size
    for year, at in zip(points.index, taken.copy(), strict=True):
        others = taken[(taken != at).any(axis=1)]
        room = [np.hypot(*(others - at - side).T).min() for side in _SIDES]
        side = _SIDES[np.minimum(room, 12).argmax()]  # with room to spare, the first
        taken = np.vstack([taken, at + side])
        place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        panel.annotate(
            f"{year % 100}", at / size, side, ha="center", va="center", size=7.5, **place
        )


def _agency() -> Study:
    record = printed("nushagak", "year")
    escapement = record["run"] - record["catch"]
    error = record["forecast_run"] / record["run"] - 1
    frame = pd.DataFrame(
        {
            ("Forecast", "Run"): record["forecast_run"],
            ("Forecast", "Catch"): record["forecast_catch"],
            ("Actual", "Run"): record["run"],
            ("Actual", "Catch"): record["catch"],
            ("Actual", "Escapement"): escapement,
            ("Error in run", ""): error,
        }
    ).rename_axis("Year")
    table = Table(frame, {"Error in run": lambda v: fmt.percent(v, signed=True)}, default=2)
    worst = record.loc[error.abs().idxmax()]
    return Study(
        [Exhibit("tbl-rogers-agency", table, "printed", ["Opening table"], "The errors are ours.")],
        {
            "worst_year": fmt.year(error.abs().idxmax()),
            "worst_forecast": fmt.number(worst["forecast_run"], 2),
            "worst_run": fmt.number(worst["run"], 2),
        },
        compare("Opening table", record["escapement"], escapement, _ROUNDING, prefix="escapement"),
    )


def _system(system: pd.DataFrame, returns: pd.DataFrame) -> Study:
    percent = 100 * returns[AGES].div(returns["return"], axis="index")
    runs = system_runs().sum(axis="columns", skipna=False).dropna()
    checks = [
        *disagreements("Table 1", system[["escapement", "return"]], returns, 0, "as in Table 2"),
        *compare("Table 1", system["run"][runs.index], runs, 5 * _ROUNDING, prefix="sum of ages"),
    ]
    for year, shares in system[AGES].dropna().iterrows():
        # Table 2's cells and total are rounded, and so is the percentage.
        tolerance = round(0.5 + 2 * 100 * _ROUNDING / returns.at[year, "return"], 1)
        checks += compare(
            "Table 1", shares, percent.loc[year], tolerance, prefix=f"{year}, percent"
        )
    frame = system.rename_axis("Brood year").set_axis(
        pd.MultiIndex.from_tuples(
            [("Millions", name) for name in ("Run", "Escapement", "Return")]
            + [("Percent of the return", age) for age in AGES]
        ),
        axis="columns",
    )
    table = Table(frame, {"Millions": 2}, default=0)
    note = "The return of 1971 was Rogers's estimate: its oldest fish were still at sea."
    return Study([Exhibit("tbl-rogers-system", table, "printed", ["Table 1"], note)], {}, checks)


def _returns(returns: pd.DataFrame) -> Study:
    surplus = returns["return"] - returns["escapement"]
    totals = returns[AGES].sum(axis="columns", skipna=False)
    frame = returns.assign(surplus=surplus).rename_axis("Brood year")
    frame.columns = pd.Index(["Escapement", "Return", *AGES, "Return less escapement"])
    note = "The last column is recomputed. The return of 1971 includes an estimate for age 2.3."
    plot = Plot(
        lambda: draw_lines(returns[returns.index >= 1949], 4, "millions"),
        "Four panels of return against escapement, one for each four-year line. The 1950 line "
        "lies well above replacement and the 1949 line lowest.",
    )
    return Study(
        [
            Exhibit("tbl-rogers-returns", Table(frame, default=2), "printed", ["Table 2"], note),
            Exhibit("fig-rogers-lines", plot, "recomputed", ["Figure 1"]),
        ],
        checks=[
            *compare("Table 2", returns["surplus"], surplus, _ROUNDING, prefix="surplus"),
            *compare("Table 2", returns["return"], totals, 5 * _ROUNDING, prefix="sum of ages"),
        ],
    )


def _correlations(returns: pd.DataFrame) -> Study:
    broods = returns.dropna(subset="return")
    spawners = broods["escapement"]
    groups = {
        "Small escapements": broods[spawners < _LARGE],
        "Large escapements": broods[spawners > _LARGE],
        "Tower counts": broods[(broods.index >= _TOWERS) & (spawners <= _BEST_ESCAPEMENT)],
    }
    summary = pd.DataFrame({name: _summarise(group) for name, group in groups.items()}).T
    towers = groups["Tower counts"]
    line = fit_line(towers["escapement"], towers["return"])
    margin = line.prediction_limits(line.x_mean).high - line.predict(line.x_mean)
    ours = {
        " ".join([group, *filter(None, column)]).lower(): value
        for column in summary
        for group, value in summary[column].items()
    }
    ours["tower counts 80% margin"] = margin
    table = Table(summary.rename_axis("Group"), {"Broods": 0, "p": fmt.p_value}, default=2)
    note = (
        f"Small and large escapements lie either side of {_LARGE} million. Tower counts are the "
        f"broods from {_TOWERS} on with at most {_BEST_ESCAPEMENT} million spawners."
    )
    facts = {f"r_{name.split()[0].lower()}": fmt.number(r, 2) for name, r in summary["r"].items()}
    return Study(
        [Exhibit("tbl-rogers-correlations", table, "recomputed", ["Table 2"], note)],
        {**facts, "spawner_margin": fmt.fish(round(1e6 * margin, -4))},
        compare("Table 2", statements("Table 2"), pd.Series(ours), 2 * _ROUNDING),
    )


def _summarise(broods: pd.DataFrame) -> dict[tuple[str, str], float]:
    line = fit_line(broods["escapement"], broods["return"])
    return {
        ("Broods", ""): line.n,
        ("Escapement", "Mean"): broods["escapement"].mean(),
        ("Escapement", "SD"): broods["escapement"].std(),
        ("Return", "Mean"): broods["return"].mean(),
        ("Return", "SD"): broods["return"].std(),
        ("r", ""): line.r,
        ("p", ""): line.p_value,
    }
