"""The book's one look: sizes, colours and small multiples.

Text in a figure is never parsed as maths, so users' names stay text. Write symbols in Unicode.
"""

import io
import math
import textwrap
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from salmonlib.core.ages import Age

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PALETTE",
    "RED",
    "WIDTH",
    "age_colour",
    "fish_unit",
    "fixed_colour",
    "house_style",
    "legend",
    "log_axis",
    "mark_simulated",
    "panels",
    "picture",
    "river_colour",
    "single",
    "year_axis",
]

WIDTH = 6.8  # inches: the PDF's text width

# Okabe and Ito's colour-blind-safe set, with indigo and wine from Paul Tol's.
BLUE, RED, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PALETTE = (BLUE, RED, GREEN, ORANGE, "#cc79a7", "#56b4e9", "#332288", "#882255")
INK, GREY = "#22303a", "#a3adb4"

_STYLE = Path(__file__).with_name("book.mplstyle")
_AGES = {
    **{"1.2": "#56b4e9", "1.3": BLUE, "2.2": ORANGE, "2.3": RED},
    **{"0.3": "#cc79a7", "1.1": "#332288", "1.4": GREEN, "1.5": "#882255"},
    **{"2": "#332288", "3": "#cc79a7", "4": "#56b4e9", "5": BLUE, "6": ORANGE, "7": RED},
}
_RIVERS = {
    **{"kvichak": BLUE, "alagnak": "#56b4e9", "branch": "#56b4e9", "naknek": "#332288"},
    **{"egegik": ORANGE, "ugashik": RED, "wood": GREEN, "igushik": "#cc79a7"},
    **{"nushagak": "#882255", "togiak": "#999933", "kuskokwim": BLUE, "yukon": ORANGE},
}


def age_colour(age: Age | str) -> str:
    """Return an age class's fixed colour. Rare ages, and "other", are grey."""
    return _AGES.get(str(age), GREY)


def river_colour(name: str) -> str:
    """Return a river's fixed colour. Any other name gets the same one every time."""
    return _RIVERS.get(name.lower(), PALETTE[zlib.crc32(name.encode()) % len(PALETTE)])


def fixed_colour(name: str) -> str | None:
    """Return the colour of an age ("1.3", "Age 1.3"), a river or "Other"; else None."""
    plain = name.lower().removeprefix("age ")
    return {**_AGES, **_RIVERS, "other": GREY}.get(plain)


def single(*, x: str = "", y: str = "", height: float = 3.2) -> tuple[Figure, Axes]:
    """Start a figure of one panel, with its axis labels."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.add_subplot(xlabel=x, ylabel=y)


def panels(
    titles: Sequence[str],
    *,
    columns: int = 2,
    height: float = 1.7,
    x: str = "",
    y: str = "",
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, list[Axes]]:
    """Start small multiples, one for each title. ``height`` is a row's, in inches.

    The whole figure is at most 8 inches tall, so that it fits a page with its caption.
    """
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(WIDTH, min(8.0, rows * height + 0.5)), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=sharex, sharey=sharey, squeeze=False)
    axes = list(grid.flat)
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(_fitted(title, 92 // columns))
    for position in range(len(titles), len(axes)):
        axes[position].remove()
        axes[position - columns].tick_params(labelbottom=True)
    if x:
        figure.supxlabel(x)
    if y:
        figure.supylabel(y)
    return figure, axes[: len(titles)]


def _fitted(title: str, letters: int) -> str:
    """Wrap a long title to its panel, and cut it after three lines."""
    lines = (
        textwrap.fill(line, letters, max_lines=3, placeholder="…") for line in title.split("\n")
    )
    return "\n".join(lines)


def legend(figure: Figure, *, columns: int = 6) -> None:
    """Put one legend above the figure, for everything labelled in any panel."""
    entries: dict[str, Artist] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def year_axis(panel: Axes, *, ticks: int = 6) -> None:
    """Mark whole years along the bottom."""
    panel.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))


def log_axis(axis: Axis) -> None:
    """Make ``panel.xaxis`` or ``panel.yaxis`` logarithmic, labelled in plain numbers."""
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def fish_unit(largest: float) -> tuple[float, str]:
    """Choose the divisor and its name for counts up to this size.

    >>> fish_unit(45_000)
    (1000.0, 'thousands of fish')
    """
    if largest >= 2e6:
        return 1e6, "millions of fish"
    return (1e3, "thousands of fish") if largest >= 1e4 else (1.0, "fish")


def mark_simulated(target: Figure | Axes) -> None:
    """Write "simulated" inside a panel, or inside every panel of a figure."""
    for panel in target.axes if isinstance(target, Figure) else [target]:
        panel.annotate(
            "simulated",
            (0.98, 0.97),
            xycoords="axes fraction",
            ha="right",
            va="top",
            color=RED,
            fontsize=7.5,
            fontweight="bold",
            bbox={"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 1},
        )


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the book's style within the block, whatever the user's own settings."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def picture(draw: Callable[[], Figure], kind: str = "svg") -> bytes:
    """Draw a figure in the book's style, and return it as SVG, PNG or PDF."""
    file = io.BytesIO()
    with house_style():
        figure = draw()
        if kind == "svg":  # savefig gives the same bytes, but draws everything twice
            FigureCanvasSVG(figure).print_svg(file, metadata={"Date": None, "Creator": None})
        else:
            figure.savefig(file, format=kind)
    return file.getvalue()
