"""One season of a run reconstruction."""

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.reconstruction import Reconstruction

__all__ = ["reconstruction"]

_HEADINGS = {
    "escapement": ("", "Escapement"),
    "district_catch": ("Catch", "Districts"),
    "subdistrict_catch": ("Catch", "Sub-districts"),
    "offshore_catch": ("Catch", "Offshore"),
    "run": ("Run", "Estimate"),
    "low": ("Run", "Low"),
    "high": ("Run", "High"),
}


def reconstruction(
    fit: Reconstruction,
    year: int | None = None,
    *,
    level: float = 0.9,
    unit: float = 1,
    digits: int = 0,
) -> Table:
    """Each stock's escapement, catches and run in one year, the last by default.

    The run has an interval of this ``level``. Counts are in ``unit`` fish, and in the download
    single fish. A kind of catch that the year lacks is left out.

    >>> import salmonlib as sl
    >>> inputs = sl.sources.cunningham2012.inputs()
    >>> fit = sl.reconstruct(inputs.observations, inputs.fishery, years=[2005])
    >>> reconstruction(fit, unit=1e6, digits=2).cells()[1][:2]
    ['Wood', '1.45']
    """
    totals = fit.totals(level=level)
    season = totals[totals["year"] == (totals["year"].max() if year is None else year)]
    if season.empty:
        raise InputError(f"{year} is not among the years fitted, in {fmt.years(totals['year'])}.")
    frame = season.set_index("stock")[list(_HEADINGS)].rename_axis("River")
    frame = frame.set_axis(pd.MultiIndex.from_tuples(_HEADINGS.values()), axis=1)
    frame = frame.loc[:, frame.any()]
    name = f"runs of {season['year'].iloc[0]}"
    return Table(frame / unit, default=digits, download=frame, name=name, status=status_of(fit))
