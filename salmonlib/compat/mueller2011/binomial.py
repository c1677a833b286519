"""Table 4: Ugashik's ages 1.3 and 2.2, each against all the others."""

from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import (
    FULL,
    UGASHIK,
    full_fit,
    stated_size,
    stock,
    text_checks,
)
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import compare_age_models, fit_age_composition, one_age
from salmonlib.sources.checks import Check, compare
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import fit_line

__all__ = ["study"]

_TOLERANCE = {"1.3": 0.4, "2.2": 0.8}
_READING = {"1.3": "age 1.3 (AIC)", "2.2": "age 2.2 (AIC; unlagged S, inferred)"}


def study() -> Study:
    """Compare the binomial models under each reading."""
    printed, columns, checks = data.printed("printed_binomial"), {}, []
    facts: dict[str, str] = {}
    for age in printed:
        readings = _readings(age, [name.split(", ") for name in printed.index])
        columns[f"Age {age}"] = pd.DataFrame({"Printed": printed[age], **readings})
        matching = readings["Matching"]
        checks += compare("Table 4", printed[age], matching, _TOLERANCE[age], prefix=_READING[age])
        checks += _p_check(age)
        facts[f"binomial_p_{age.replace('.', '')}"] = fmt.significant(_p_of_parents(age), 1)
    frame = pd.concat(columns, axis=1).reindex(printed.index).rename_axis("Predictors")
    note = (
        "Matching: plain AIC and, for age 2.2 only, S of the return year itself (inferred). As "
        "written: AICc and the parents' S. N by formula: that, at each age's own effective size."
    )
    table = Table(frame, default=1)
    return Study(
        [Exhibit("tbl-mueller-binomial", table, "recomputed", ["Table 4"], note)], facts, checks
    )


def _readings(age: str, models: list[list[str]]) -> dict[str, pd.Series]:
    river = stock(UGASHIK)
    rank = partial(compare_age_models, one_age(river.studied, age), models=models)
    as_stated = partial(rank, sample_size=stated_size(UGASHIK), whole_fish=True)
    unlagged = river.predictors.assign(S=river.measures["S"])
    ranked = {
        "Matching": as_stated(unlagged if age == "2.2" else river.predictors, criterion="aic"),
        "As written": as_stated(river.predictors),
        "N by formula": rank(river.predictors),
    }
    return {reading: comparison.table["delta"] for reading, comparison in ranked.items()}


def _p_of_parents(age: str) -> float:
    river = stock(UGASHIK)
    fit = fit_age_composition(one_age(river.studied, age), river.predictors, terms=FULL)
    return float(fit.p_values.at[age, "M"])


def _p_check(age: str) -> list[Check]:
    """Check the text's p for M, which it gives without naming the test, by a straight line."""
    fit = full_fit(UGASHIK)
    return text_checks({f"p of M, age {age}": fit_line(fit.design["M"], fit.observed[age]).p_value})
