"""The table of trends in age."""

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.age_trend import FEWEST_BROODS, AgeTrends

__all__ = ["ages"]


def ages(trends: AgeTrends) -> Table | Lacking:
    """Each stock's mean age in years, and its change in months a decade, from `fit_age_trends`."""
    if not isinstance(trends, AgeTrends):
        raise InputError(f"Expected what fit_age_trends gives, not a {type(trends).__name__}.")
    if not trends.change:
        return Lacking(
            f"A trend in age needs {FEWEST_BROODS} complete broods whose ages vary. A brood is "
            "complete when every age has a count."
        )
    rows, directions = {}, trends.directions
    for name, means in trends.mean_age.items():
        months = 12 * np.array(trends.change.get(name) or [np.nan] * 3)
        rows[name] = {
            ("Broods", ""): fmt.years(means.index) if len(means) else None,
            ("Mean age", ""): means.mean(),
            ("Change, months a decade", "Estimate"): months[0],
            ("Change, months a decade", "Low"): months[1],
            ("Change, months a decade", "High"): months[2],
            ("Verdict", ""): directions.get(name, "too little to tell"),
        }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Stock")
    return Table(frame, {"Mean age": 2}, default=1, name="age trends")
