"""Rogers's numbered tables of data, and the one that the book reprints whole."""

from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Exhibit, source_name
from salmonlib.display.tables import Table
from salmonlib.sources.reprints import find, numbered
from salmonlib.sources.rogers1977 import data, lake
from salmonlib.sources.rogers1977.data import SOURCE, printed

__all__ = ["show", "table"]


def table(number: int) -> pd.DataFrame:
    """Return the data of a numbered table, by year.

    - 1, 2 and 3: the system's runs, escapements and returns, in millions.
    - 4: its runs by age, and their parents, in millions.
    - 6 and 7: runs by area and age, in thousands.
    - 9: Lake Aleknagik's adults in thousands, and its young. Seine is the geometric mean
      beach-seine catch, Tow the tow-net estimate in millions, and Grams the mean weight.
    - 10: its runs, escapements and returns in thousands, and the weight of its fry.

    >>> table(3).loc[1956].to_dict()
    {'Run': 1.5, 'Return': 1.08, 'Escapement': 0.77}
    """
    system = {1: data.system, 2: data.broods, 3: data.totals, 4: data.runs_and_parents}
    areas = {6: partial(data.lake_runs, 4), 7: partial(data.lake_runs, 5)}
    return numbered(number, {**system, **areas, 9: lake.juveniles, 10: lake.aleknagik})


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
    shown = Table(frame, {"Error in run": signed}, default=2, note="The errors are ours.")
    return shown.cite(source_name(SOURCE), "Opening table", status="printed")
