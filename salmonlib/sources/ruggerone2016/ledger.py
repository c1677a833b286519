"""The report's entries in the ledger.

It prints none of its data, so the checks are of the arithmetic within its tables.
"""

import numpy as np
import pandas as pd

from salmonlib.io.bundled import load
from salmonlib.project import Project
from salmonlib.simulated import is_simulated
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.ruggerone2016 import appendices, stocks
from salmonlib.sources.ruggerone2016.settings import chinook_settings

__all__ = ["checks", "exhibits"]

_LIKELIHOOD_DIGITS = {"growth": 0, "maturity": 2}
_HALF_HUNDREDTH = 0.005
_OVERMARKED = {"SST (sum)", "Chinook", "Wind"}
_OVERMARKED_EVIDENCE = (
    "In the scanned text of Table B5, rows that mark SST (sum), Chinook and Wind together have a "
    "mark too many: five of the six, the best model among them, exceed the limit of four "
    "variables. With one variable fewer in those rows, the value agrees."
)
_OF_SCALES = ("growth", "spread", "age-sex", "growth-effects", "growth-relations")


def exhibits(project: Project) -> pd.DataFrame:
    """List each printed ``exhibit`` with its ``subject``, its ``status`` and our ``labels``."""
    broods = stocks.broods(project)
    shared = is_simulated(*(broods[river] for river in stocks.rivers(project)))
    simulated = {
        **dict.fromkeys(_OF_SCALES, chinook_settings(project).scales is None),
        **dict.fromkeys(("broods", "maturity-relations"), shared),
        **dict.fromkeys(
            ("maturity-nushagak", "productivity-nushagak"), is_simulated(broods["Nushagak"])
        ),
        "maturity": is_simulated(broods["Yukon"]),
    }
    statuses = {f"fig-ruggerone-{k}": "simulated" if v else "updated" for k, v in simulated.items()}
    table = load(appendices.SOURCE, "exhibits")
    return table.assign(status=table["labels"].map(statuses).fillna(table["status"]))


def checks(project: Project) -> list[Check]:
    """Set the printed values beside those that the rest of each table implies."""
    counts = appendices.scales_measured()
    sums, total = counts.drop("Sum").sum(), appendices.stated()["scales_measured"]
    found = compare("Table 2", counts.loc["Sum"], sums, 0, prefix="sum")
    found.append(Check("Table 2", "all scales", total, sums.sum(), 0))
    for name, river in appendices.printed("inclusion")["stock"].drop_duplicates().items():
        found += _base_run_checks(str(name), appendices.sensitivity(river))
    for name, subject in appendices.printed("candidates")["subject"].items():
        exhibit, models = f"Table {name}", appendices.top_models(subject)
        found += _weight_checks(exhibit, models)
        found += _delta_checks(exhibit, models, appendices.implied_size(models))
    return found


def _weight_checks(exhibit: str, models: pd.DataFrame) -> list[Check]:
    """Each weight is the best model's times exp(−Δ/2). All three figures are rounded."""
    best, others = models["weight"].iloc[0], models.iloc[1:].dropna(subset="weight")
    return [
        Check(
            exhibit,
            f"model {rank}, weight from ΔAICc",
            others.at[rank, "weight"],
            best * odds,
            _HALF_HUNDREDTH * (1 + odds + best * odds / 2),
        )
        for rank, odds in np.exp(-others["delta_aicc"] / 2).items()
    ]


def _delta_checks(exhibit: str, models: pd.DataFrame, n: int) -> list[Check]:
    """Each ΔAICc follows from two rounded log-likelihoods, the models' sizes and ``n``."""
    tolerance = 2 * 10.0 ** -_LIKELIHOOD_DIGITS[models["analysis"].iloc[0]] + _HALF_HUNDREDTH
    trimmed = [names[1:] if _OVERMARKED.issubset(names) else names for names in models["variables"]]
    mended = appendices.delta_gaps(models.assign(variables=trimmed), n).abs() <= tolerance
    return [
        Check(
            exhibit,
            f"model {rank}, ΔAICc from log-likelihoods",
            models.at[rank, "delta_aicc"],
            models.at[rank, "delta_aicc"] + gap,
            tolerance,
            _OVERMARKED_EVIDENCE if mended[rank] and abs(gap) > tolerance else "",
        )
        for rank, gap in appendices.delta_gaps(models, n).iloc[1:].items()
    ]


def _base_run_checks(name: str, table: pd.DataFrame) -> list[Check]:
    """The run at the stated precision is printed three times, so its columns must sum alike."""
    sums = table.xs("1×", axis=1, level=1).sum().round(2)
    return [
        Check(f"Table {name}", f"sum of {kind} 1×, from {sums.index[0]} 1×", total, sums.iloc[0], 0)
        for kind, total in sums.iloc[1:].items()
    ]
