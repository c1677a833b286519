"""Models ranked by an information criterion."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError
from salmonlib.stats.selection import CRITERIA, ranking

__all__ = ["comparison"]

_BANDS = {"Under 2": figures.BLUE, "2 to 7": "#a9d3ec", "Over 7": "#f2f5f7"}
_EDGES = (2, 7)


def comparison(models: Any, *, best: int = 10) -> Plot:
    """Draw how far the ``best`` models of a ``Comparison``, or of a fit, are behind the first.

    A dict of comparisons gives a shaded grid with a column for each key, and a row for each model
    that is among the ``best`` of any. Keys such as ``("Recruits", "Wood")`` give several grids.

    >>> from salmonlib import Score, compare_scores
    >>> scores = {"S": Score(-12.0, 3, range(20)), "M, S": Score(-11.5, 4, range(20))}
    >>> comparison(compare_scores(scores)).alt
    'AICc above the best model, which is S.'
    """
    given = models if isinstance(models, Mapping) else {"": models}
    if not given or best < 1:
        raise InputError("Give at least one comparison, and show at least one of its models.")
    ranked = {key: ranking(result) for key, result in given.items()}
    kinds = {CRITERIA[each.criterion] for each in ranked.values()}
    scale = f"{kinds.pop() if len(kinds) == 1 else 'Criterion'} above the best model"
    if given is not models:
        deltas = ranked[""].table["delta"].head(best)
        return Plot(partial(_bars, deltas, scale), f"{scale}, which is {ranked[''].best}.")
    columns: dict[str, dict[str, pd.Series]] = {}
    for key, each in ranked.items():
        *title, column = map(str, key if isinstance(key, tuple) else (key,))
        columns.setdefault(", ".join(title), {})[column] = each.delta
    grids = {title: pd.concat(each, axis=1) for title, each in columns.items()}
    grids = {title: grid[(grid.rank() <= best).any(axis=1)] for title, grid in grids.items()}
    names = dict.fromkeys(column for grid in grids.values() for column in grid)
    return Plot(partial(_grids, grids, scale), f"{scale}, by model, for {fmt.join(names)}.")


def _bars(deltas: pd.Series, scale: str) -> Figure:
    figure, panel = figures.single(x=scale, height=0.7 + 0.22 * len(deltas))
    shades = np.array(list(_BANDS.values()))[np.digitize(deltas, _EDGES)]
    bars = panel.barh(range(len(deltas)), deltas, color=shades, edgecolor=figures.GREY, lw=0.5)
    panel.bar_label(bars, [_words(delta) for delta in deltas], padding=3, size=7.5)
    panel.set_yticks(range(len(deltas)), deltas.index)
    panel.margins(x=0.08)
    panel.invert_yaxis()
    panel.grid(False)
    return figure


def _grids(grids: Mapping[str, pd.DataFrame], scale: str) -> Figure:
    rows = [len(grid) for grid in grids.values()]
    height = min(8.0, 0.5 + 0.45 * len(rows) + 0.2 * sum(rows))
    figure = Figure(figsize=(figures.WIDTH, height), layout="constrained")
    panels = figure.subplots(len(rows), height_ratios=rows, squeeze=False).flat
    for panel, (title, grid) in zip(panels, grids.items(), strict=True):
        _grid(panel, grid, title)
    keys = [Patch(facecolor=c, edgecolor=figures.GREY, label=band) for band, c in _BANDS.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, title=scale)
    return figure


def _grid(panel: Axes, deltas: pd.DataFrame, title: str) -> None:
    bands = np.ma.array(np.digitize(deltas, _EDGES), mask=deltas.isna())
    colours = ListedColormap(list(_BANDS.values()))
    panel.pcolormesh(bands, cmap=colours, vmin=0, vmax=2, edgecolor="white", linewidth=1)
    style: dict[str, Any] = {"ha": "center", "va": "center", "size": 7.5, "in_layout": False}
    for row, column in np.argwhere(deltas.notna()):
        delta, ink = deltas.iat[row, column], figures.INK if bands[row, column] else "white"
        weight = "normal" if delta else "bold"
        panel.text(column + 0.5, row + 0.54, _words(delta), color=ink, weight=weight, **style)
    panel.set_xticks(np.arange(deltas.shape[1]) + 0.5, deltas.columns)
    panel.set_yticks(np.arange(len(deltas)) + 0.5, deltas.index)
    panel.set_title(title, pad=18)  # above the columns' names
    panel.set(ylim=(len(deltas), 0), frame_on=False)
    panel.tick_params(length=0, labeltop=True, labelbottom=False)
    panel.grid(False)


def _words(delta: float) -> str:
    return fmt.number(delta, 1) if delta else "best"
