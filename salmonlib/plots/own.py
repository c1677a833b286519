"""The book's style for a figure of one's own."""

from collections.abc import Callable
from functools import partial

import matplotlib as mpl
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib.display.figures import WIDTH
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError

__all__ = ["figure"]

Drawing = Figure | Axes


def figure(drawing: Drawing | Callable[[], Drawing], alt: str) -> Plot:
    """Show any matplotlib figure or axes as the book does, with its alt text.

    A finished figure gets the book's width, type, frame and grid, and keeps its colours. A
    function that draws one is run in the book's style, so it gets the colours too.

    >>> import salmonlib as sl
    >>> run = sl.example_returns()["Wood"].run
    >>> figure(lambda: run.plot(ylabel="Run (fish)"), "Wood River runs by year.").alt
    'Wood River runs by year.'
    """
    if not alt.strip():
        raise InputError("Give the figure alt text: a sentence for readers who cannot see it.")
    if callable(drawing):
        return Plot(lambda: _released(drawing()), alt)
    return Plot(partial(_restyled, _released(drawing)), alt)


def _released(drawing: object) -> Figure:
    """Take the figure from pyplot, which would otherwise show it a second time."""
    first = next(iter(getattr(drawing, "flat", [drawing])))  # pandas gives subplots as an array
    found = getattr(first, "figure", None)
    if not isinstance(found, Figure):
        raise InputError(f"Expected a matplotlib figure or axes, not {type(drawing).__name__}.")
    pyplot.close(found)
    if found.get_layout_engine() is None and not any(map(_is_colour_bar, found.axes)):
        found.set_layout_engine("constrained")
    return found


def _is_colour_bar(panel: Axes) -> bool:
    return panel.get_label() == "<colorbar>"


def _restyled(drawn: Figure) -> Figure:
    style = mpl.rcParams  # the book's, since a plot is drawn within its style
    drawn.set_size_inches(WIDTH, drawn.get_figheight() * min(1, WIDTH / drawn.get_figwidth()))
    for panel in (each for each in drawn.axes if not _is_colour_bar(each)):
        for side, spine in panel.spines.items():
            spine.set(color=style["axes.edgecolor"], linewidth=style["axes.linewidth"])
            if side == "top" or (side == "right" and panel.yaxis.get_label_position() == "left"):
                spine.set_visible(False)
        panel.tick_params(color=style["xtick.color"], labelsize=style["xtick.labelsize"])
        for words in (panel.xaxis.label, panel.yaxis.label, panel.title):
            words.set(fontsize=style["axes.labelsize"], color=style["text.color"])
        if not panel.images:
            panel.grid(axis="y", color=style["grid.color"], linewidth=style["grid.linewidth"])
            panel.set_axisbelow(True)
    return drawn
