"""The layers of a chart.

Each takes a Series or a DataFrame, or a dict of them with one for each panel. ``label`` names a
Series in the legend. ``colour`` is blue, red, green, orange, grey or black from the book's
palette, or any of matplotlib's.
"""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.errors import InputError
from salmonlib.plots.charts import Colours, Layer

__all__ = ["band", "bars", "lines", "points", "rule"]

Data: TypeAlias = pd.Series | pd.DataFrame | Mapping[Any, pd.Series | pd.DataFrame]

_MARKERS = "os^Dv"
_DODGE = 0.8


def lines(
    data: Data,
    *,
    label: str = "",
    colour: str | None = None,
    markers: bool = False,
    dashed: bool = False,
) -> Layer:
    """A line for each column, against the index."""

    def draw(panel: Axes, values: Any, colours: Colours) -> None:
        style = "o" * markers + ("--" if dashed else "-")
        for name, series in _columns(values, label).items():
            shade = colours(name, colour or _own(panel, name))
            panel.plot(series, style, color=shade, label=name, ms=2.5, lw=0.9 if markers else 1.3)

    return Layer(data, draw)


def bars(data: Data, *, label: str = "", colour: str | None = None, stacked: bool = True) -> Layer:
    """A bar for each row. A DataFrame's columns are stacked, or else side by side."""

    def draw(panel: Axes, values: Any, colours: Colours) -> None:
        table = _columns(values, label)
        shades = [colours(name, colour or _own(panel, name)) for name in table]
        if not pd.api.types.is_numeric_dtype(table.index):
            panel.set_xticks(range(len(table)), map(str, table.index))
            table = table.reset_index(drop=True)
        if stacked:
            stacked_bars(panel, table, shades)
            return
        width = _DODGE / len(shades)
        for position, (name, series) in enumerate(table.items()):
            shift = (position + 0.5) * width - _DODGE / 2
            panel.bar(table.index + shift, series, width, color=shades[position], label=name)

    return Layer(data, draw)


def points(
    data: Data,
    x: str | None = None,
    y: str | None = None,
    *,
    label: str = "",
    colour: str | None = None,
    marker: str | None = None,
    size: float = 3.2,
    limits: tuple[str, str] | None = None,
    named: bool = False,
    trend: bool = False,
) -> Layer:
    """Column ``y`` against column ``x``; without them, every column against the index.

    ``limits`` names two columns for error bars. ``named`` writes each point's index beside it, and
    ``trend`` adds a least-squares line. ``marker`` is one of matplotlib's, such as "x", and
    ``size`` its width in points.
    """

    def draw(panel: Axes, values: Any, colours: Colours) -> None:
        for position, (name, rows) in enumerate(_groups(values, x, y, limits, label).items()):
            shade = colours(name, colour or _own(panel, name))
            shape = _MARKERS[position % len(_MARKERS)]
            panel.plot(rows["x"], rows["y"], marker or shape, color=shade, label=name, ms=size)
            if limits:
                panel.vlines(rows["x"], rows["low"], rows["high"], color=shade, lw=0.9)
            if trend and rows["x"].nunique() > 1:
                ends = np.array([rows["x"].min(), rows["x"].max()])
                line = np.polynomial.Polynomial.fit(rows["x"], rows["y"], 1)
                panel.plot(ends, line(ends), color=shade if name else figures.INK, lw=1)
            if named:
                _name_points(panel, rows)

    return Layer(data, draw)


def band(
    data: Data, low: str = "low", high: str = "high", *, label: str = "", colour: str = "blue"
) -> Layer:
    """Shade between two columns, against the index."""

    def draw(panel: Axes, values: Any, colours: Colours) -> None:
        limits = _column(values, low), _column(values, high)
        shade = Colours()(label, colour)  # a wash, which leaves its colour free for a line
        panel.fill_between(values.index, *limits, color=shade, alpha=0.18, lw=0, label=label)

    return Layer(data, draw)


def rule(
    *,
    x: float | Mapping[Any, float] | None = None,
    y: float | Mapping[Any, float] | None = None,
    slope: float | None = None,
    label: str = "",
    colour: str = "black",
) -> Layer:
    """A dotted line at ``x``, at ``y``, or through the origin with a ``slope``."""
    given = [value for value in (x, y, slope) if value is not None]
    if len(given) != 1:
        raise InputError("A rule takes one of x, y and slope.")

    def draw(panel: Axes, value: Any, colours: Colours) -> None:
        style: dict[str, Any] = {"color": colours(label, colour), "lw": 0.8, "ls": ":"}
        if slope is None:
            (panel.axhline if x is None else panel.axvline)(value, label=label, **style)
        else:
            panel.axline((0, 0), slope=value, label=label, **style)

    return Layer(given[0], draw)


def _own(panel: Axes, name: object) -> str | None:
    """Data without a name take the colour of the river or age that heads their panel."""
    return None if name else figures.fixed_colour(panel.get_title("left").partition(":")[0])


def _columns(values: Any, label: str) -> pd.DataFrame:
    if isinstance(values, pd.Series):
        return values.to_frame(label)
    if not isinstance(values, pd.DataFrame):
        raise InputError(f"A layer draws a Series or a DataFrame, not a {type(values).__name__}.")
    return values.rename(columns=lambda name: re.sub(r"^\d\.\d$", r"Age \g<0>", str(name)))


def _column(values: Any, name: str) -> pd.Series:
    if not isinstance(values, pd.DataFrame) or name not in values:
        raise InputError(f"There is no column {name!r} to draw, in {list(pd.DataFrame(values))}.")
    return values[name]


def _groups(
    values: Any,
    x: str | None,
    y: str | None,
    limits: tuple[str, str] | None,
    label: str,
) -> dict[str, pd.DataFrame]:
    """The known points of each colour, as ``x``, ``y`` and any ``low`` and ``high``."""
    table = _columns(values, label)
    base = pd.DataFrame({"x": _column(values, x) if x else table.index}, table.index)
    if limits:
        base = base.assign(low=_column(values, limits[0]), high=_column(values, limits[1]))
    if y is None:
        rest = values.drop(columns=x) if x else values
        found = {name: base.assign(y=series) for name, series in _columns(rest, label).items()}
    else:
        found = {label: base.assign(y=_column(values, y))}
    return {name: rows.dropna(subset=["x", "y"]) for name, rows in found.items()}


def _name_points(panel: Axes, rows: pd.DataFrame) -> None:
    for name, across, up in rows[["x", "y"]].itertuples():
        where: dict[str, Any] = {"xytext": (3, 2), "textcoords": "offset points"}
        panel.annotate(str(name), (across, up), fontsize=6.5, color=figures.INK, **where)
