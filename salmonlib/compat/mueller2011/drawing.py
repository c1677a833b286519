"""The map, and the stacked age plots that the chapter and its appendix share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib.display import figures
from salmonlib.display.map import Extent, Place, draw_map

__all__ = ["bristol_bay", "stacked_ages"]

# Positions are approximate, and the courses join each lake to its river mouth.
_PLACES = (
    Place("Togiak", -160.5, 58.92, "district", (-12, -11)),
    Place("Nushagak", -158.6, 58.68, "district", (1, -20)),
    Place("Naknek-\nKvichak", -157.3, 58.69, "district", (-2, 20)),
    Place("Egegik", -157.6, 58.22, "district", (-11, 0)),
    Place("Ugashik", -157.78, 57.6, "district", (-11, 0)),
    Place("Togiak", -160.3, 59.42, "river", course=[(-159.7, 59.53), (-160.33, 59.07)]),
    Place("Igushik", -159.5, 59.2, "river", course=[(-159.17, 59.06), (-158.88, 58.73)]),
    Place("Wood", -158.2, 59.3, "river"),
    Place("Nushagak", -156.55, 59.62, "river"),
    Place("Kvichak", -156.45, 59.35, "river", course=[(-156.78, 59.15), (-156.87, 59.04)]),
    Place(
        "Alagnak", -156.1, 58.96, "river", course=[(-155.6, 59.02), (-156.2, 59.1), (-156.87, 59)]
    ),
    Place("Naknek", -155.85, 58.37, "river"),
    Place("Egegik", -156.6, 58.19, "river", course=[(-157.14, 58.16), (-157.2, 58.21)]),
    Place("Ugashik", -156.95, 57.35, "river", course=[(-157.39, 57.56), (-157.41, 57.5)]),
    Place("King Salmon", -156.66, 58.68, "site", (0, -11)),
    Place("Iliamna Lake", -155.2, 59.53, "water"),
    Place("Bristol Bay", -160.0, 57.85, "water"),
    Place("Shelikof\nStrait", -155.15, 57.6, "water"),
)


def bristol_bay() -> Figure:
    """Map the nine rivers and five fishing districts."""
    return draw_map(Extent(-161.6, -153.8, 57.1, 60.2), _PLACES)


def stacked_ages(parts: Mapping[str, pd.DataFrame], *, x: str, height: float) -> Figure:
    """Stack the ages year by year, a panel for each title. Unknown years stay blank."""
    shares = all(title.endswith("(%)") for title in parts)
    figure, panels = figures.panels(list(parts), height=height, x=x, sharex=True, sharey=shares)
    for panel, table in zip(panels, parts.values(), strict=True):
        edges = np.append(table.index, table.index[-1] + 1) - 0.5
        tops = table.cumsum(axis=1)
        for age in table:
            colour, below = figures.age_colour(age), tops[age] - table[age]
            panel.stairs(
                tops[age], edges, baseline=below, fill=True, color=colour, label=f"Age {age}"
            )
        panel.margins(x=0, y=0)
    figures.year_axis(panels[0], ticks=5)
    figures.legend(figure)
    return figure
