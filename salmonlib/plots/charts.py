"""Charts of any data, built from layers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import status_of
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError

__all__ = ["Colours", "Layer", "chart"]

_NAMED = {
    "blue": figures.BLUE,
    "red": figures.RED,
    "green": figures.GREEN,
    "orange": figures.ORANGE,
    "grey": figures.GREY,
    "black": figures.INK,
}


class Colours:
    """One chart's colours: an age's or a river's own, and otherwise the next that is free."""

    def __init__(self) -> None:
        self._given: dict[str, str] = {}

    def __call__(self, name: object, chosen: str | None = None) -> str:
        key = str(name or "")
        if chosen:
            return self._given.setdefault(f"{key} {chosen}", _NAMED.get(chosen, chosen))
        spare = (colour for colour in figures.PALETTE if colour not in self._given.values())
        again = figures.PALETTE[len(self._given) % len(figures.PALETTE)]
        return self._given.setdefault(key, figures.fixed_colour(key) or next(spare, again))


@dataclass(frozen=True, eq=False)
class Layer:
    """Some data and how to draw them. A mapping holds the data of each panel, by its title."""

    data: Any
    draw: Callable[[Axes, Any, Colours], None]


def chart(
    *layers: Layer,
    x: str = "",
    y: str = "",
    alt: str = "",
    columns: int = 2,
    height: float | None = None,
    share: str = "",
    log: str = "",
    xlim: tuple[float | None, float | None] | None = None,
    ylim: tuple[float | None, float | None] | None = None,
) -> Plot:
    """Draw layers (``lines``, ``bars``, ``points``, ``band``, ``rule``) on labelled axes.

    Give a layer a dict of data to get a panel for each key; other layers go on every panel.
    ``share`` and ``log`` name the axes ("x", "y" or "xy") that the panels share or that are
    logarithmic. ``height`` is that of a row of panels, in inches.

    >>> import salmonlib as sl
    >>> runs = {river: table.run / 1e6 for river, table in sl.example_returns().items()}
    >>> chart(sl.plots.bars(runs), x="Year", y="Run (millions of fish)").alt
    'Run (millions of fish) against Year, for Igushik, Wood, ... and Ugashik.'
    """
    if not layers or not all(isinstance(layer, Layer) for layer in layers):
        raise InputError("A chart is made of layers, as in chart(lines(runs), y='Run (fish)').")
    panelled = [layer.data for layer in layers if isinstance(layer.data, Mapping)]
    titles = list(dict.fromkeys(title for data in panelled for title in data))
    if not alt:
        alt = " against ".join(filter(None, [y, x])) or "A chart"
        alt += f", for {fmt.join(titles)}." if titles else "."
    frame = partial(_frame, titles, x, y, columns, height, share)
    draw = partial(_draw, frame, titles, layers, log, xlim, ylim)
    return Plot(draw, alt, name=y, status=status_of(*(layer.data for layer in layers)))


def _frame(
    titles: list[Any], x: str, y: str, columns: int, height: float | None, share: str
) -> tuple[Figure, list[Axes]]:
    if not titles:
        figure, panel = figures.single(x=x, y=y, height=height or 3.0)
        return figure, [panel]
    return figures.panels(
        [str(title) for title in titles],
        columns=columns,
        height=height or (2.4 if len(titles) <= columns else 1.7),
        x=x,
        y=y,
        sharex="x" in share,
        sharey="y" in share,
    )


def _draw(
    frame: Callable[[], tuple[Figure, list[Axes]]],
    titles: list[Any],
    layers: tuple[Layer, ...],
    log: str,
    xlim: Any,
    ylim: Any,
) -> Figure:
    (figure, axes), colours = frame(), Colours()
    for panel, title in zip(axes, titles or [None], strict=True):
        for layer in layers:
            if not isinstance(layer.data, Mapping):
                layer.draw(panel, layer.data, colours)
            elif title in layer.data:
                layer.draw(panel, layer.data[title], colours)
    for panel in axes:  # only now, since fixing one panel's limits fixes those that share them
        _finish(panel, log, xlim, ylim)
    if any(panel.get_legend_handles_labels()[1] for panel in axes):
        figures.legend(figure)
    return figure


def _finish(panel: Axes, log: str, xlim: Any, ylim: Any) -> None:
    if xlim:
        panel.set_xlim(*xlim)
    if ylim:
        panel.set_ylim(*ylim)
    for name, axis in (("x", panel.xaxis), ("y", panel.yaxis)):
        low, high = axis.get_data_interval()
        if name in log:
            figures.log_axis(axis)
        elif name == "x" and 1800 < low <= high < 2200:
            figures.year_axis(panel)
        elif 1e4 <= high < float("inf"):
            axis.set_major_formatter("{x:,.10g}")
