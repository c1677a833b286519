"""How the growth and maturity analyses show their models and averaged effects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.tables import Table
from salmonlib.stats.selection import Comparison

__all__ = [
    "KEY",
    "MOST_RELATIONS",
    "SUPPORTED",
    "Relation",
    "best_models",
    "brief",
    "draw_relations",
    "effect_panels",
]

SUPPORTED = 0.5
"""The importance above which the report calls a variable supported."""

KEY = "Bars span two unconditional standard errors each way. The numbers are importances."

MOST_RELATIONS = 12


@dataclass(frozen=True, eq=False)
class Relation:
    """A response against one standardised variable, by stock, and the averaged slope."""

    title: str
    points: Mapping[str, tuple[pd.Series, pd.Series]]
    slope: float
    level: float = 0.0


def best_models(models: Comparison) -> Table:
    """Lay out the ten best models as the report does. The download has them all."""
    names = {"log_likelihood": "Log-likelihood", "delta": "ΔAICc", "weight": "Weight", "phi": "φ"}
    ranked = models.table.rename_axis("Variables").reset_index()
    ranked.index = pd.RangeIndex(1, len(ranked) + 1, name="Rank")
    shown = ranked[["Variables", *names]].rename(columns=names).head(10)
    return Table(shown, default=2, download=ranked)


def brief(name: str, most: int) -> str:
    """Cut the middle from a name too long for an axis. The tables keep it whole.

    >>> brief("Summer temperature, SW1", 15)
    'Summer …re, SW1'
    """
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-((most - 1) // 2) :]}"


def effect_panels(effects: Mapping[str, pd.DataFrame], *, x: str, columns: int) -> Figure:
    """Draw a panel of averaged effects for each title."""
    rows = max(len(table) for table in effects.values())
    simulated = any("truth" in table for table in effects.values())
    figure, axes = figures.panels(
        list(effects), columns=columns, height=0.85 + 0.14 * rows, x=x, sharex=True
    )
    for panel, table in zip(axes, effects.values(), strict=True):
        _draw_effects(panel, table.rename(lambda name: brief(name, 48 // columns)))
        panel.set_ylim(rows - 0.4, -1.8 if simulated else -0.6)
        panel.locator_params(axis="x", nbins=10 // columns)
    figure.set_layout_engine("constrained", wspace=0.07)
    if simulated:
        figures.legend(figure)
        figures.mark_simulated(figure)
    return figure


def _draw_effects(panel: Axes, effects: pd.DataFrame) -> None:
    """Draw estimates with their errors and importance, and their ``truth`` if it is known."""
    rows, strong = np.arange(len(effects)), effects["importance"] > SUPPORTED
    estimate, reach = effects["estimate"], 2 * effects["standard_error"]
    colours = np.where(strong, figures.BLUE, figures.GREY)
    panel.axvline(0, color=figures.INK, linewidth=0.6)
    panel.hlines(rows, estimate - reach, estimate + reach, colors=list(colours), linewidth=1.6)
    panel.scatter(estimate, rows, s=16, c=colours, zorder=3)
    if "truth" in effects:
        planted = effects["truth"].where(effects["truth"] != 0)
        label = "the true effect, where it is not zero"
        panel.plot(
            planted, rows, "|", color=figures.RED, markersize=9, mew=1.5, zorder=4, label=label
        )
    for row, importance in enumerate(effects["importance"]):
        panel.text(
            1.02,
            row,
            fmt.number(importance, 2),
            transform=panel.get_yaxis_transform(),
            va="center",
            size=7.5,
            weight="bold" if importance > SUPPORTED else "normal",
        )
    panel.set_yticks(rows, effects.index)
    panel.tick_params(axis="y", length=0)


def draw_relations(relations: Sequence[Relation], *, y: str, simulated: bool) -> Figure:
    """Draw each relation's points, and its averaged slope through their centre."""
    shown = relations[:MOST_RELATIONS]
    compact = len(shown) > 6 and all(len(relation.title) < 20 for relation in shown)
    figure, axes = figures.panels(
        [fill(brief(relation.title, 48), 24 if len(shown) > 2 else 40) for relation in shown],
        columns=4 if compact else 2 if len(shown) == 4 else 3,
        height=1.45 if len(shown) > 6 else 1.6 if len(shown) > 3 else 2.2,
        x="The variable (standard deviations)",
        y=y,
        sharex=True,
        sharey=True,
    )
    for panel, relation in zip(axes, shown, strict=True):
        for stock, (across, up) in relation.points.items():
            colour = figures.river_colour(stock)
            panel.plot(across, up, "o", color=colour, markersize=3.5, alpha=0.8, mew=0, label=stock)
        ends = pd.concat([x for x, _ in relation.points.values()]).agg(["min", "max"]).to_numpy()
        panel.plot(ends, relation.level + relation.slope * ends, color=figures.INK)
        panel.margins(y=0.12)
        panel.title.set_fontsize(8)
    if any(len(relation.points) > 1 for relation in shown):
        figures.legend(figure, columns=5)
    if simulated:
        figures.mark_simulated(figure)
    return figure
