"""The table that the book reprints without a model."""

from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Exhibit, source_name
from salmonlib.display.tables import Table
from salmonlib.sources.reprints import find
from salmonlib.sources.rogers1977.data import SOURCE, printed

__all__ = ["show"]


def show(label: str) -> Exhibit:
    """A reprinted table, already cited, by its label in the book.

    >>> show("tbl-rogers-agency").source
    'Rogers 1977, Opening table.'
    """
    return find(label, {"tbl-rogers-agency": _agency})


def _agency() -> Table:
    record = printed("nushagak", "year")
    columns = {
        ("Forecast", "Run"): record["forecast_run"],
        ("Forecast", "Catch"): record["forecast_catch"],
        ("Actual", "Run"): record["run"],
        ("Actual", "Catch"): record["catch"],
        ("Actual", "Escapement"): record["run"] - record["catch"],
        ("Error in run", ""): record["forecast_run"] / record["run"] - 1,
    }
    frame = pd.DataFrame(columns).rename_axis("Year")
    signed = partial(fmt.percent, signed=True)
    table = Table(frame, {"Error in run": signed}, default=2, note="The errors are ours.")
    return table.cite(source_name(SOURCE), "Opening table", status="printed")
