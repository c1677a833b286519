"""The map of the three rivers, and a diagram of a scale."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from salmonlib.display import figures
from salmonlib.display.map import Extent, Place, draw_map
from salmonlib.display.plot import Plot

__all__ = ["rivers", "scale"]

_PLACES = [
    Place("Yukon", -154.3, 64.55, "river"),
    Place("Kuskokwim", -156.0, 62.2, "river", offset=(2, 0)),
    Place("Nushagak", -156.6, 60.05, "river", offset=(2, 0)),
    Place("Emmonak", -164.52, 62.78, offset=(-9, 4)),
    Place("Bethel", -161.76, 60.79, offset=(-4, 3)),
    Place("Dillingham", -158.46, 59.04, offset=(-3, 7)),
    Place("Crooked Creek", -158.11, 61.87, offset=(0, -14)),
    Place("Eagle", -141.20, 64.79, offset=(-4, -2)),
    Place("Dawson", -139.43, 64.06, offset=(4, 2)),
    Place("Bering Sea", -167.0, 58.9, "water"),
    Place("Gulf of Alaska", -145.0, 58.3, "water"),
    Place("ALASKA", -153.0, 67.3, "land"),
    Place("CANADA", -136.0, 66.2, "land"),
]

# Each zone's outer edge as a share of the radius, its circuli, and its meaning.
_ZONES = {
    "FW1": (0.09, 6, "first year in the river"),
    "SW1": (0.36, 17, "first year at sea"),
    "SW2": (0.59, 15, "second year at sea"),
    "SW3": (0.80, 14, "third year at sea"),
    "SW4": (0.96, 11, "fourth year at sea"),
}


def rivers() -> Plot:
    """Map the three rivers."""
    return Plot(
        lambda: draw_map(Extent(-171, -132, 56.5, 68.5), _PLACES),
        "Map of Alaska. The Yukon, Kuskokwim and Nushagak rivers all reach the eastern Bering Sea.",
        note="Shorelines and rivers are from GSHHG. The watersheds are not outlined.",
        name="rivers",
    )


def scale() -> Plot:
    """Draw a scale with its growth zones."""
    return Plot(
        _draw_scale,
        "Diagram of a scale. Rings crowd together each winter, which divides the axis from the "
        "centre to the edge into one freshwater zone and four ocean zones.",
        note="A schematic, where the report has a photograph.",
        name="scale",
    )


def _draw_scale() -> Figure:
    figure, panel = figures.single(height=2.7)
    panel.set(xlim=(-0.55, 2.05), ylim=(-0.58, 0.58), aspect=1)
    panel.axis("off")
    panel.fill(*_ring(1).T, facecolor="#f3f6f8", edgecolor=figures.GREY)
    inner = 0.0
    for row, (zone, (outer, circuli, meaning)) in enumerate(_ZONES.items()):
        radii = inner + (outer - inner) * np.sin(np.linspace(0, 1.4, circuli + 1)[1:]) / np.sin(1.4)
        panel.add_collection(LineCollection([_ring(r) for r in radii], color=figures.GREY, lw=0.4))
        panel.plot(*_ring(outer).T, color=figures.INK, linewidth=0.7)
        _name_zone(panel, zone, inner, outer)
        panel.text(1.25, 0.36 - 0.12 * row, zone, weight="bold", color=figures.BLUE)
        panel.text(1.42, 0.36 - 0.12 * row, meaning)
        inner = outer
    panel.text(
        1.25, -0.28, "Rings crowd together in winter.\nA dark ring ends each year.", va="top"
    )
    return figure


def _ring(radius: float) -> np.ndarray:
    """Outline one circulus. The scale's focus lies behind its middle."""
    angle = np.linspace(0, 2 * np.pi, 73)
    return radius * np.column_stack([0.27 + 0.73 * np.cos(angle), 0.55 * np.sin(angle)])


def _name_zone(panel: Axes, zone: str, inner: float, outer: float) -> None:
    panel.plot([inner, outer], [0, 0], "|-", color=figures.BLUE, markersize=7, mew=1.2)
    panel.text(
        (inner + outer) / 2,
        0.07,
        zone,
        ha="center",
        color=figures.BLUE,
        size=7.5,
        weight="bold",
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
    )
