"""Spawner-recruit fits and the escapement goals that follow from them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.annual.forecasts import range_name, stock_panels
from salmonlib.compat.annual.units import Unit
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.goals import Goals, goal_table
from salmonlib.models.recruitment import expected_recruits

__all__ = [
    "MODEL_NAMES",
    "curves_plot",
    "goal_models_table",
    "goals_table",
    "productivity_plot",
    "profiles_plot",
    "reference_points_table",
]

Ranges = Mapping[str, tuple[float, float]]

MODEL_NAMES = {
    "ricker": "Ricker",
    "ricker_ar1": "Ricker, AR(1)",
    "ricker_time_varying": "Ricker, time-varying",
    "beverton_holt": "Beverton-Holt",
    "state_space": "State-space",
}
_RECENT_BROODS = 10


def goals_table(
    goals: Sequence[Goals], unit: Unit, *, in_force: Ranges | None = None, heading: str = "Stock"
) -> Table | Lacking:
    """Lay out one model's goal for each stock, beside any goals ``in_force`` (in fish)."""
    if not _fitted(goals):
        return _lacking(goals)
    rows = {}
    for each in goals:
        fish = each.estimates / unit.size
        row = {}
        if in_force:
            row["Current goal", ""] = _span(
                np.divide(in_force.get(each.stock, ()), unit.size), unit
            )
        rows[each.stock] = row | {
            ("90% of MSY", ""): _span(fish["estimate"][["S90_lower", "S90_upper"]], unit),
            ("Smsy", "Estimate"): fish["estimate"]["Smsy"],
            ("Smsy", range_name(each.level)): _span(fish.loc["Smsy", ["low", "high"]], unit),
            ("Umsy", ""): each.estimates["estimate"]["Umsy"],
            ("Remark", ""): each.remark,
        }
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name=heading))
    frame.columns = pd.MultiIndex.from_tuples(frame.columns)
    return Table(frame, {"Umsy": fmt.percent}, unit.digits, download=goal_table(goals))


def goal_models_table(
    goals: Sequence[Goals], unit: Unit, *, heading: str = "Stock"
) -> Table | Lacking:
    """Lay out Smsy for each stock and model. An asterisk marks an estimate with a caution."""
    if not _fitted(goals):
        return _lacking(goals)
    cells: dict[str, dict[str, str | None]] = {}
    for each in goals:
        smsy = each.estimates["estimate"]["Smsy"] / unit.size
        text = None if each.reason else fmt.number(smsy, unit.digits) + "*" * bool(each.cautions)
        cells.setdefault(each.stock, {})[MODEL_NAMES[each.model]] = text
    frame = pd.DataFrame(list(cells.values()), pd.Index(list(cells), name=heading))
    return Table(frame, download=goal_table(goals).query("quantity == 'Smsy'"))


def reference_points_table(
    goals: Sequence[Goals], unit: Unit, *, heading: str = "Stock"
) -> Table | Lacking:
    """Lay out every estimate of every fit that gives a goal. The download adds the limits."""
    given = [each for each in goals if not each.reason]
    if not given:
        return _lacking(goals)
    index = pd.MultiIndex.from_tuples(
        [(each.stock, MODEL_NAMES[each.model]) for each in given], names=[heading, "Model"]
    )
    values = pd.DataFrame([each.estimates["estimate"] for each in given]).set_axis(index)
    counts = values.reindex(columns=["Smsy", "Sgen", "Smax", "Seq", "MSY"]) / unit.size
    rates = values.reindex(columns=["Umsy", "alpha", "sigma", "phi"])
    frame = counts.join(rates.set_axis(["Umsy", "α", "σ", "φ"], axis=1))
    formats: dict = {"Umsy": fmt.percent, "α": 1, "σ": 2, "φ": 2}
    return Table(frame, formats, unit.digits, download=goal_table(goals))


def curves_plot(goals: Sequence[Goals], *, in_force: Ranges | None = None) -> Plot | Lacking:
    """Draw each stock's broods and, where the data support a goal, its curve and Smsy."""
    if not (shown := _fitted(goals)):
        return _lacking(goals)
    unit = Unit.for_size(max(each.broods["recruits"].max() for each in shown))

    def draw() -> Figure:
        figure, axes = _panels(shown, x=f"Spawners ({unit.name})", y=f"Recruits ({unit.name})")
        for panel, each in zip(axes, shown, strict=True):
            _draw_broods(panel, each, unit)
            _shade_goal(panel, each, in_force, unit)
        figures.legend(figure, columns=3)
        return figure

    return Plot(draw, f"Recruits against spawners for {_names(shown)}, with the fitted curves.")


def _draw_broods(panel: Axes, goals: Goals, unit: Unit) -> None:
    fish = goals.broods[["spawners", "recruits"]] / unit.size
    early, late = fish.iloc[:-_RECENT_BROODS], fish.iloc[-_RECENT_BROODS:]
    panel.plot(*early.T.to_numpy(), "o", color=figures.GREY, ms=2.8, label="Earlier broods")
    label = f"Latest {fmt.count(_RECENT_BROODS, 'brood')}"
    panel.plot(*late.T.to_numpy(), "o", color=figures.INK, ms=2.8, label=label)
    panel.axline((0, 0), slope=1, color=figures.GREY, lw=0.8, ls=":", label="Replacement")
    smsy = goals.estimates["estimate"]["Smsy"] / unit.size
    right = 1.08 * np.fmax(fish["spawners"].max(), smsy)
    panel.set(xlim=(0, right), ylim=(0, 1.1 * fish["recruits"].max()))
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_formatter("{x:,g}")
    if goals.reason:
        panel.set_title("no goal", loc="right", fontweight="normal", fontsize=7.5)
        return
    grid = np.linspace(0, right, 80)
    a, b = goals.draws["log_alpha"].to_numpy(), goals.draws["beta"].to_numpy()
    curves = expected_recruits(goals.curve, a, b * unit.size, grid[:, None])
    low, middle, high = np.quantile(curves, [(1 - goals.level) / 2, 0.5, (1 + goals.level) / 2], 1)
    panel.fill_between(grid, low, high, color=figures.BLUE, alpha=0.15, lw=0)
    panel.plot(grid, middle, color=figures.BLUE, label=f"Curve and {range_name(goals.level)}")
    panel.axvline(smsy, color=figures.RED, lw=1, label="Smsy")


def profiles_plot(goals: Sequence[Goals], *, in_force: Ranges | None = None) -> Plot | Lacking:
    """Draw the optimal-yield and overfishing profiles of each stock that has a goal."""
    if not (shown := [each for each in goals if not each.reason]):
        return _lacking(goals)
    unit = Unit.for_size(max(3 * each.estimates["estimate"]["Smsy"] for each in shown))

    def draw() -> Figure:
        figure, axes = _panels(shown, x=f"Spawners ({unit.name})", y="Probability (%)")
        for panel, each in zip(axes, shown, strict=True):
            percent = 100 * each.profiles()
            fish = percent.index / unit.size
            panel.plot(fish, percent["optimal_yield"], label="At least 90% of MSY")
            panel.plot(fish, percent["overfishing"], "--", label="Overfishing")
            panel.set(xlim=(0, fish.max()), ylim=(0, 103))
            _shade_goal(panel, each, in_force, unit)
        figures.legend(figure)
        return figure

    alt = f"For {_names(shown)}, the chance that each escapement gives near the greatest yield."
    return Plot(draw, alt)


def productivity_plot(goals: Sequence[Goals]) -> Plot | Lacking:
    """Draw recruits per spawner by brood year, under the productivity of time-varying fits."""
    if not (shown := _fitted(goals)):
        return _lacking(goals)

    def draw() -> Figure:
        figure, axes = _panels(shown, x="Brood year", y="Recruits per spawner", share=True)
        for panel, each in zip(axes, shown, strict=True):
            years = each.broods.index
            broods = each.broods.reindex(range(years[0], years[-1] + 1))  # gaps break the line
            ratio = broods["recruits"] / broods["spawners"]
            panel.plot(ratio, "o", color=figures.GREY, ms=2.5, label="Each brood")
            panel.plot(np.exp(broods["productivity"]), label="Productivity at low density, α")
            panel.axhline(1, color=figures.INK, lw=0.7, ls=":", label="Replacement")
            figures.year_axis(panel, ticks=5)
        figures.log_axis(axes[0].yaxis)
        figures.legend(figure)
        return figure

    return Plot(draw, f"Recruits per spawner of {_names(shown)} by brood year, with their trends.")


def _panels(
    goals: Sequence[Goals], x: str, y: str, share: bool = False
) -> tuple[Figure, list[Axes]]:
    return stock_panels([each.stock for each in goals], x=x, y=y, sharex=share, sharey=share)


def _shade_goal(panel: Axes, goals: Goals, in_force: Ranges | None, unit: Unit) -> None:
    if in_force and goals.stock in in_force:
        lower, upper = np.divide(in_force[goals.stock], unit.size)
        panel.axvspan(lower, upper, color=figures.GREEN, alpha=0.16, lw=0, label="Current goal")


def _span(limits: np.ndarray | pd.Series, unit: Unit) -> str | None:
    if not len(limits) or np.isnan(limits).any():
        return None
    return "–".join(fmt.number(value, unit.digits) for value in limits)


def _fitted(goals: Sequence[Goals]) -> list[Goals]:
    return [each for each in goals if not each.draws.empty]


def _names(goals: Sequence[Goals]) -> str:
    return fmt.join(each.stock for each in goals)


def _lacking(goals: Sequence[Goals]) -> Lacking:
    return Lacking(f"{goals[0].stock}: {goals[0].reason}" if goals else "There is no stock.")
