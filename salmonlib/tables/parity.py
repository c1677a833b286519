"""The table of odd years against even."""

from collections.abc import Mapping

import pandas as pd
from scipy.special import fdtrc

from salmonlib import fmt
from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import Table
from salmonlib.simulated import is_simulated
from salmonlib.stats.odd_even import OddEven

__all__ = ["odd_even"]


def odd_even(
    tests: Mapping[str, Mapping[str, OddEven]], *, printed: pd.DataFrame | None = None
) -> Table:
    """Results of ``odd_even_anova``, given by measure and then by the data that were tested.

    ``printed`` has a report's ``f``, ``degrees`` and proportional ``difference`` by measure. Its
    rows are left out if the data are simulated, since there is then nothing to compare.
    """
    rows, note = {}, ""
    for measure, each in tests.items():
        if printed is not None and measure in printed.index and not is_simulated(tests):
            rows[measure, "The report, as printed"] = _printed(printed.loc[measure])
            stocks = dict.fromkeys(stock for test in each.values() for stock in test.series)
            note = f"Ours are for the {fmt.join(stocks)}. "
            note += "The report's p is worked from its printed F."
        for data, test in each.items():
            rows[measure, data] = [test.gap, test.f, test.degrees, test.p_value, test.interaction_p]
    columns = ["Even against odd", "F", "Residual df", "p", "p of interaction"]
    index = pd.MultiIndex.from_tuples(rows, names=["Measure", "Data"])
    return Table(
        pd.DataFrame(rows.values(), index, columns),
        {"F": 2, "p": fmt.p_value, "p of interaction": fmt.p_value},
        note=note,
        status=status_of(tests),
        name="odd and even years",
    )


def _printed(test: pd.Series) -> list[object]:
    gap = None if pd.isna(test["difference"]) else fmt.percent(test["difference"], signed=True)
    return [gap, test["f"], test["degrees"], fdtrc(1, test["degrees"], test["f"]), None]
