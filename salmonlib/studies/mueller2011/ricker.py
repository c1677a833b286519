"""Table 5: does counting spawners by age or by eggs predict recruits better?"""

import pandas as pd

from salmonlib.display import fmt
from salmonlib.display.tables import Table
from salmonlib.models.recruitment import fit_ricker
from salmonlib.models.spawner_measures import MeasureFits, fit_spawner_measures
from salmonlib.studies.mueller2011 import data
from salmonlib.studies.mueller2011.inputs import MODELLED, UGASHIK, stock, text_checks
from salmonlib.studies.study import Check, Exhibit, Study, compare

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
    return Study([exhibit], _facts(frame), checks + _r_squared_checks(fits))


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


def _checks(name: str, period: str, printed: pd.Series, fits: MeasureFits) -> list[Check]:
    ours, offset = fits.comparison.table["delta"], printed.min()
    prefix = f"{name} {fmt.years(_MATCHING[period])} (AIC, total eggs)"
    if offset:  # the column has no zero, so only the differences within it can be checked
        why = (
            "The printed column has no zero, so its reference model is not in the table and could "
            "not be identified. The differences within the column are checked on their own."
        )
        best = Check("Table 5", f"{prefix}, lowest difference", offset, ours.min(), _TOLERANCE, why)
        within = (printed - offset).round(1)
        return [
            best,
            *compare("Table 5", within, ours, _TOLERANCE, prefix=f"{prefix} less {offset}"),
        ]
    explanations, other = {}, _age_and_eggs(name, period, fits)
    if (name, period) == (UGASHIK, "late") and abs(other - printed["M, S"]) <= _TOLERANCE:
        explanations["M, S"] = (
            f"M with eggs in place of S gives {other:.2f}, so this cell seems to come from that "
            "model (inferred, from ten pairs tried). The rest of the column matches."
        )
    return compare("Table 5", printed, ours, _TOLERANCE, prefix=prefix, explanations=explanations)


def _age_and_eggs(name: str, period: str, fits: MeasureFits) -> float:
    measures = stock(name).measures.reindex(_MATCHING[period])
    covariates = measures[["M", "E"]]
    fit = fit_ricker(measures["S"], stock(name).recruits, covariates=covariates, density=False)
    return fit.aic - fits.comparison.table["criterion"].min()


def _r_squared_checks(fits: dict[tuple[str, str], MeasureFits]) -> list[Check]:
    quoted = {
        f"R², {name} {period}, %": 100 * matching.fits["E"].r_squared
        for (name, period), matching in fits.items()
        if (name, period) != (UGASHIK, "full")
    }
    river, name = stock(UGASHIK), f"R², {UGASHIK} late, %"
    all_ages = river.measures.assign(S=data.spawner_table(UGASHIK).escapement)
    refit = fit_spawner_measures(all_ages.reindex(_MATCHING["late"]), river.recruits).fits["E"]
    (other,) = text_checks({name: 100 * refit.r_squared})
    why = f"Dividing by spawners of all ages, not the major four, gives {other.computed:.1f}."
    return text_checks(quoted, {name: why} if other.status == "match" else {})
