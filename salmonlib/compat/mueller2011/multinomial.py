"""Table 2 under each reading, and what becomes of it at the sample size the formula gives."""

from functools import cache
from itertools import combinations
from typing import Any

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import (
    FULL,
    MODELLED,
    UGASHIK,
    stated_size,
    stock,
    text_checks,
)
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import compare_age_models, effective_sample_size
from salmonlib.sources.checks import compare
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.selection import Comparison, model_name

__all__ = ["formula_size", "study"]

# Rounding to whole fish moves the baywide differences by up to 3, so they get more room.
_TOLERANCE = {UGASHIK: 0.1, data.BAYWIDE: 4.0}
_BEST = model_name(FULL)
_INTERACTIONS = [[*FULL, f"{a}:{b}"] for a, b in combinations(FULL, 2)]


def study() -> Study:
    """Compare the multinomial models."""
    return _table_2() + _sample_sizes()


@cache
def formula_size(name: str) -> float:
    """Return the effective sample size by the formula of Appendix I, in fish a year."""
    return effective_sample_size(stock(name).studied, stock(name).predictors, terms=FULL)


def _as_stated(name: str) -> dict[str, Any]:
    return {"sample_size": stated_size(name), "whole_fish": True}


def _table_2() -> Study:
    printed, columns, checks = data.printed("printed_multinomial"), {}, []
    models = [name.split(", ") for name in printed.index]
    labels = {m: f"{m} (inferred spring window)" for m in printed.index if "ATS" in m}
    for name in MODELLED:
        fish, described = stock(name).studied, stock(name).predictors
        inferred = described.assign(ATS=described["ATS inferred"])
        readings = {
            "Matching": compare_age_models(fish, inferred, models=models, **_as_stated(name)),
            "Spring as written": compare_age_models(
                fish, described, models=models, **_as_stated(name)
            ),
            "N by formula": compare_age_models(
                fish, described, models=models, sample_size=formula_size(name)
            ),
        }
        columns[name, "Printed"] = printed[name]
        columns |= {(name, reading): ranked.table["delta"] for reading, ranked in readings.items()}
        theirs, ours = printed[name].rename(labels), columns[name, "Matching"].rename(labels)
        checks += compare("Table 2", theirs, ours, _TOLERANCE[name], prefix=name)
    frame = pd.DataFrame(columns).reindex(printed.index).rename_axis("Predictors")
    note = (
        "Matching: the stated sample sizes, and an inferred spring window (April to July, lags 5 "
        "to 7). Spring as written: May to July, lags 3 to 5. N by formula: that spring, and the "
        "sample size that the thesis's formula gives. AICc counts three observations a year."
    )
    table = Table(frame, default=1)
    exhibit = Exhibit("tbl-mueller-multinomial", table, "recomputed", ["Table 2"], note)
    return Study([exhibit], _table_2_facts(frame), checks)


def _table_2_facts(frame: pd.DataFrame) -> dict[str, str]:
    facts = {"spring_gain": fmt.number(frame.at[_BEST, (data.BAYWIDE, "Spring as written")], 1)}
    for name in MODELLED:
        gap = (frame[name, "Matching"] - frame[name, "Printed"]).abs().max()
        facts[f"{name.lower()}_gap"] = fmt.significant(gap, 2 if gap > 1 else 1)
    return facts


def _sample_sizes() -> Study:
    facts: dict[str, str] = {}
    columns, quoted = {}, {}
    for name in MODELLED:
        stated = _evidence(name, **_as_stated(name))
        formula = _evidence(name, sample_size=formula_size(name))
        columns[name, "N as stated"], columns[name, "N by formula"] = stated, formula
        for reading, evidence in {"stated": stated, "formula": formula}.items():
            facts |= {
                f"{name.lower()}_{reading}_{key}": text for key, (_, text) in evidence.items()
            }
        quoted[f"effective sample size, {name}"] = formula_size(name)
        quoted[f"interactions that improve the fit, {name}"] = stated["interactions"][0]
    rows = {
        "size": "Sample size N (fish a year)",
        "best": "Best model",
        **{f"weight_{term}": f"Weight of models with {term}" for term in FULL},
        "drop": "Rise in AICc without M",
        "swap": "Rise in AICc with M2 for M",
        "interactions": "Interactions that lower AICc",
    }
    frame = pd.DataFrame(
        {key: {rows[r]: cells[r][1] for r in rows} for key, cells in columns.items()}
    )
    note = (
        "Weights are summed over every subset of the four predictors. The last three rows start "
        "from the model with all four; each two-way interaction is added alone."
    )
    table = Table(frame.rename_axis("Evidence"))
    exhibit = Exhibit("tbl-mueller-sample-size", table, "computed", note=note)
    return Study([exhibit], facts, text_checks(quoted))


def _evidence(name: str, **options: Any) -> dict[str, tuple[float, str]]:
    """Weigh the thesis's conclusions at one sample size: each finding's value and its text."""

    def rank(models: list[list[str]] | None) -> Comparison:
        known = stock(name).predictors
        predictors = known[FULL] if models is None else known
        return compare_age_models(stock(name).studied, predictors, models=models, **options)

    ranked = rank(None)
    rivals = rank([FULL, FULL[1:], ["M2", *FULL[1:]], *_INTERACTIONS]).table["criterion"]
    rises = rivals - rivals[_BEST]
    better = int((rises.filter(like=":") < 0).sum())
    numbers = {
        "size": (options["sample_size"], 0 if options.get("whole_fish") else 1),
        "drop": (rises[model_name(FULL[1:])], 1),
        "swap": (rises[model_name(["M2", *FULL[1:]])], 1),
        **{f"weight_{term}": (weight, 2) for term, weight in ranked.importance.items()},
    }
    return {
        **{key: (value, fmt.number(value, digits)) for key, (value, digits) in numbers.items()},
        "best": (0, ranked.best),
        "interactions": (better, f"{better} of {len(_INTERACTIONS)}"),
    }
