"""Runs and broods sorted into cycle lines."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.plot import Plot
from salmonlib.errors import TooFewPointsError
from salmonlib.models.cycle_lines import line_periods, line_statistics
from salmonlib.plots.charts import Colours, Layer, chart
from salmonlib.plots.layers import lines, rule

__all__ = ["cycle_broods", "cycle_lines"]

_SIDES = np.array([(8, 0), (0, 7), (-8, 0), (0, -8)])  # where a label may go, in points


def cycle_lines(
    runs: pd.DataFrame, periods: int | Mapping[str, int] | None = None, *, counted_in: str = "fish"
) -> Plot:
    """The yearly runs of each age, under the mean of the line that each year belongs to.

    ``runs`` and ``periods`` are as in ``tables.cycle_lines``. ``counted_in`` names their unit.

    >>> import salmonlib as sl
    >>> cycle_lines(sl.example_returns()["Wood"].fish, {"1.2": 4}).alt
    'Run (fish) against Year of run, for Age 1.2: 4-year lines.'
    """
    bars, means = {}, {}
    for age, period in line_periods(runs, periods).items():
        title, known = f"Age {age}: {period}-year lines", runs[age].dropna().sort_index()
        bars[title] = known.rename(age)
        means[title] = known.groupby(known.index % period).transform("mean")
    return chart(
        Layer(bars, _bars),
        lines(means, label="Mean of the year's line", colour="black", markers=True),
        x="Year of run",
        y=f"Run ({counted_in})",
        share="x",
        height=1.5,
    )


def cycle_broods(
    escapement: pd.Series, recruits: pd.Series, period: int, *, counted_in: str = "fish"
) -> Plot:
    """Return against escapement by brood year, with a panel for each line of ``period`` years.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].to_brood()
    >>> cycle_broods(wood.escapement.loc[1990:], wood.recruits, 2).alt
    'Return (fish) against Escapement (fish), for 1990 line and 1991 line.'
    """
    broods = pd.DataFrame({"x": escapement, "y": recruits}).dropna().sort_index()
    if broods.empty:
        raise TooFewPointsError("No brood has both an escapement and a return.")
    panels = {
        f"{first} line": broods[broods.index % period == first % period]
        for first in line_statistics(broods["x"], period).index
    }
    columns = 2 if period <= 4 else 3
    return chart(
        rule(slope=1, label="Replacement"),
        Layer(panels, partial(_broods, extent=1.1 * broods.max(), size=(440 / columns, 100))),
        x=f"Escapement ({counted_in})",
        y=f"Return ({counted_in})",
        columns=columns,
        share="xy",
    )


def _bars(panel: Axes, runs: pd.Series, _: Colours) -> None:
    stacked_bars(panel, runs.to_frame(""), [figures.age_colour(str(runs.name))])


def _broods(
    panel: Axes, line: pd.DataFrame, _: Colours, *, extent: pd.Series, size: tuple[float, float]
) -> None:
    """Name each point on the side with most room. ``size`` is roughly the panel's, in points."""
    panel.plot(line["x"], line["y"], "o", label="Brood year")
    panel.set(xlim=(0, extent["x"]), ylim=(0, extent["y"]))
    taken = (line / extent).to_numpy() * size
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    for year, at in zip(line.index, taken.copy(), strict=True):
        others = taken[(taken != at).any(axis=1)]
        room = [np.hypot(*(others - at - side).T).min(initial=12) for side in _SIDES]
        side = _SIDES[np.argmax(room)]  # with room to spare, the first
        taken = np.vstack([taken, at + side])
        name = f"{year % 100:02}"
        panel.annotate(name, at / size, side, ha="center", va="center", size=7.5, **place)
