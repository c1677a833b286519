"""Escapement-return curves through their broods."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.models.power_ricker import PowerRicker, PowerRickerFit
from salmonlib.plots.charts import Colours, Layer, chart

__all__ = ["power_ricker"]


def power_ricker(
    fits: Mapping[str, PowerRickerFit] | PowerRickerFit,
    *,
    printed: Mapping[str, PowerRicker] | None = None,
    parents: Mapping[str, pd.Series] | None = None,
    counted_in: str = "",
) -> Plot:
    """The broods and the curve from ``fit_power_ricker``, with a panel for each river in a dict.

    ``printed`` holds published curves to draw too, and ``parents`` the escapements that a forecast
    starts from, both by river. ``counted_in`` names the unit of the counts, such as "millions".

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].to_brood()
    >>> fit = sl.fit_power_ricker(wood.escapement / 1e6, wood.recruits / 1e6, warn=False)
    >>> power_ricker({"Wood": fit}, counted_in="millions").alt
    'Return (millions) against Escapement (millions), for Wood.'
    """
    panels: Any = (fits, None, None)
    if isinstance(fits, Mapping):
        panels = {r: (f, (printed or {}).get(r), (parents or {}).get(r)) for r, f in fits.items()}
    x, y = (f"{name} ({counted_in})" if counted_in else name for name in ("Escapement", "Return"))
    return chart(Layer(panels, _draw), x=x, y=y, columns=3)


def _draw(panel: Axes, river: Any, _: Colours) -> None:
    fit, printed, parents = river
    grid = np.linspace(0.01, 1.05, 150) * fit.escapement.max()
    if printed:
        panel.plot(grid, printed.predict(grid), label="Printed curve")
    panel.plot(grid, fit.curve.predict(grid), "--" if printed else "-", label="Least squares")
    panel.plot(fit.escapement, fit.recruits, "o", color=figures.INK, label="Brood")
    if parents is not None:
        marks: dict[str, Any] = {"color": figures.GREEN, "ms": 4.5, "clip_on": False, "zorder": 3}
        panel.plot(parents, 0 * parents, "^", label="Parents of the coming run", **marks)
    right = grid[-1] if parents is None else max(grid[-1], parents.max())
    panel.set(xlim=(0, right), ylim=(0, 1.3 * fit.recruits.max()))
