"""Stacked bars, drawn quickly."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

__all__ = ["stacked_bars"]

_HALF_WIDTH = 0.4


def stacked_bars(panel: Axes, table: pd.DataFrame, colours: Sequence[str]) -> None:
    """A bar for each row and a layer for each column; ``Axes.bar`` is slow for so many."""
    x = table.index.to_numpy(float)[:, None] + _HALF_WIDTH * np.array([-1, 1, 1, -1])
    bottom = np.zeros(len(table))
    for (name, values), colour in zip(table.fillna(0).items(), colours, strict=True):
        top = bottom + values.to_numpy()
        corners = np.stack([x, np.column_stack([bottom, bottom, top, top])], axis=2)
        layer = PathPatch(
            Path.make_compound_path_from_polys(corners), facecolor=colour, linewidth=0, label=name
        )
        layer.sticky_edges.y.append(0)
        panel.add_artist(layer)
        panel.update_datalim(corners.reshape(-1, 2))
        bottom = top
    panel.margins(x=0.01)
    panel.autoscale_view()
