"""Table 5: does counting spawners by age or by eggs predict recruits better?"""

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import MODELLED, STEP, UGASHIK, stock, text_checks
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.spawner_measures import MeasureFits, fit_spawner_measures
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import t_limits

__all__ = ["BROODS", "study"]

BROODS = range(1960, 2003)
_HEADED = {"full": BROODS, "late": range(1976, BROODS.stop)}
_MATCHING = {"full": BROODS, "late": range(1977, BROODS.stop)}  # the late start is inferred
_TOLERANCE = 0.15


def study() -> Study:
    """Compare the four measures of spawners, for two stocks and two periods."""
    printed, blocks, checks = data.printed("printed_ricker"), {}, []
    fits = {(name, period): _matching(name, period) for name in MODELLED for period in _HEADED}
    for (name, period), matching in fits.items():
        theirs = printed[f"{name} {period}"]
        blocks[name, fmt.years(_HEADED[period])] = pd.DataFrame(
            {
                ("Difference in criterion", "Printed"): theirs,
                ("Difference in criterion", "Matching"): matching.comparison.table["delta"],
                ("Difference in criterion", "As written"): _described(name, period),
                ("R²", ""): {model: fit.r_squared for model, fit in matching.fits.items()},
            }
        ).reindex(theirs.index)
        checks += _checks(name, period, theirs, matching)
    frame = pd.concat(blocks, names=["Stock", "Broods", "Predictors"])
    note = (
        f"Matching, and R²: plain AIC, total eggs and a late period from {_MATCHING['late'][0]} "
        "(inferred). As written: AICc, mean eggs per spawner and the years as headed. The "
        "printed baywide full period has no zero: its best model is not in the table."
    )
    table = Table(frame, {"R²": fmt.percent}, default=1)
    exhibit = Exhibit("tbl-mueller-ricker", table, "recomputed", ["Table 5"], note)
    return Study([exhibit], _facts(frame) | _effect(fits[UGASHIK, "full"]), checks)


def _matching(name: str, period: str) -> MeasureFits:
    measures = stock(name).measures.reindex(_MATCHING[period])
    return fit_spawner_measures(measures, stock(name).recruits, criterion="aic")


def _described(name: str, period: str) -> pd.Series:
    measures = stock(name).measures.reindex(_HEADED[period])
    mean_eggs = measures.assign(E=measures["E"] / measures["S"])
    return fit_spawner_measures(mean_eggs, stock(name).recruits).comparison.table["delta"]


def _facts(frame: pd.DataFrame) -> dict[str, str]:
    deltas = frame["Difference in criterion"]
    late = deltas.xs((fmt.years(_HEADED["late"]), "E"), level=["Broods", "Predictors"])
    plain = deltas.drop(columns="Printed").xs("S", level="Predictors")
    return {
        "broods": fmt.years(BROODS),
        "late_headed": fmt.year(_HEADED["late"][0]),
        "late_matching": fmt.year(_MATCHING["late"][0]),
        "ricker_gain": fmt.number(plain.max(axis=None), 1),
        "mean_eggs_loss": fmt.number(late["As written"].min()),
    }


def _effect(fits: MeasureFits) -> dict[str, str]:
    """Give the change in recruits for a step in M, with 95% limits."""
    fit = fits.fits["M, S"]
    df = len(fit.spawners) - len(fit.coefficients)
    slope = t_limits(fit.coefficients["M"], fit.standard_errors["M"] ** 2, df, level=0.95)
    return {
        f"recruits_{key}": fmt.percent(np.expm1(STEP * value), signed=True)
        for key, value in slope._asdict().items()
    }


def _checks(name: str, period: str, printed: pd.Series, fits: MeasureFits) -> list[Check]:
    ours, offset = fits.comparison.table["delta"], printed.min()
    prefix = f"{name} {fmt.years(_MATCHING[period])} (AIC, total eggs)"
    checks = []
    if offset:  # the column has no zero, so only the differences within it can match
        checks = [Check("Table 5", f"{prefix}, lowest difference", offset, ours.min(), _TOLERANCE)]
        printed, prefix = (printed - offset).round(1), f"{prefix} less {offset}"
    if (name, period) != (UGASHIK, "full"):
        checks += text_checks({f"R², {name} {period}, %": 100 * fits.fits["E"].r_squared})
    return checks + compare("Table 5", printed, ours, _TOLERANCE, prefix=prefix)
