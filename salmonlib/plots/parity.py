"""The figure of odd years against even."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import status_of
from salmonlib.display.plot import Plot

__all__ = ["odd_even"]

Measures = Mapping[str, Mapping[str, pd.Series]]

_PARITIES = {"odd": (1, figures.BLUE), "even": (0, figures.ORANGE)}


def odd_even(measures: Measures, *, year: str = "brood year") -> Plot:
    """Yearly series with odd and even years in two colours: a row a measure, a column a stock.

    ``measures`` has each measure's series by stock. One with values below zero, such as a
    residual, is drawn as bars. ``year`` says what kind of year the index is.
    """
    alt = (
        f"{fmt.join(' '.join(name.split()) for name in measures)} by {year}, for "
        f"{fmt.join(_stocks(measures))}, with odd and even years in different colours."
    )
    return Plot(
        partial(_draw, measures, year), alt, status=status_of(measures), name="odd and even"
    )


def _stocks(measures: Measures) -> list[str]:
    return list(dict.fromkeys(stock for series in measures.values() for stock in series))


def _draw(measures: Measures, year: str) -> Figure:
    stocks = _stocks(measures)
    titles = stocks + [""] * len(stocks) * (len(measures) - 1)
    figure, axes = figures.panels(
        titles, columns=len(stocks), height=1.9, x=year.capitalize(), sharex=True
    )
    for row, (name, series) in enumerate(measures.items()):
        every = pd.concat(series)
        reach, signed = 1.3 * every.abs().max(), every.min() < 0
        axes[row * len(stocks)].set_ylabel(name)
        for stock, values in series.items():
            panel = axes[row * len(stocks) + stocks.index(stock)]
            _draw_series(panel, values, signed, year)
            panel.set_ylim(-reach if signed else 0, reach)
    figures.year_axis(axes[-1], ticks=5)
    figures.legend(figure)
    return figure


def _draw_series(panel: Axes, values: pd.Series, signed: bool, year: str) -> None:
    if signed:
        panel.axhline(0, color=figures.INK, linewidth=0.6)
    else:
        panel.plot(values, color=figures.GREY, linewidth=0.9)
    for name, (parity, colour) in _PARITIES.items():
        part, label = values[values.index % 2 == parity], f"{name} {year}s"
        if signed:
            panel.bar(part.index, part, color=colour, label=label)
        else:
            panel.plot(part, "o", color=colour, label=label)
