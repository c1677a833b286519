"""The report's tables as printed, and the arithmetic that can be checked within them."""

import itertools

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.io.bundled import load
from salmonlib.sources.checks import Check, compare
from salmonlib.stats.selection import aicc

__all__ = ["LARGEST", "build", "candidates", "design", "stated", "top_models"]

LARGEST = 4
"""The most variables that the report allows in a model."""

_SOURCE = "ruggerone2016"
_PRECISIONS = {
    "harvest_cv": "Harvest CV",
    "escapement_cv": "Escapement CV",
    "age_sample": "Age sample size",
}
_SYMBOLS = {"eta": "η", "phi": "φ", "rho": "ρ"}

# Besides the slopes: the intercept, φ and one variance, or three in the mixed model.
_OTHER_PARAMETERS = {"growth": 5, "maturity": 3}
_LIKELIHOOD_DIGITS = {"growth": 0, "maturity": 2}
_HALF_HUNDREDTH = 0.005
_OVERMARKED = {"SST (sum)", "Chinook", "Wind"}
_OVERMARKED_EVIDENCE = (
    "In the scanned text of Table B5, rows that mark SST (sum), Chinook and Wind together have a "
    "mark too many: five of the six, the best model among them, exceed the limit of four "
    "variables. With one variable fewer in those rows, the value agrees."
)


def design() -> pd.DataFrame:
    """Return Table 2 as the number of ``fish`` of each stock, age, sex and brood year."""
    counts = _scales_measured().drop("Sum").rename(index=int).unstack().dropna().astype(int)
    return counts.rename_axis(["stock", "age", "sex", "brood_year"]).reset_index(name="fish")


def candidates(subject: str) -> list[str]:
    """List the variables that the report tried for a zone's growth or a stock's maturity."""
    return load(_SOURCE, "candidates").set_index("subject").at[subject, "candidates"].split("; ")


def top_models(subject: str) -> pd.DataFrame:
    """Return the report's ten best models of a zone or stock, by rank, ``variables`` as lists."""
    table = load(_SOURCE, "top_models").merge(load(_SOURCE, "candidates")).set_index("rank")
    rows = table[table["subject"] == subject]
    return rows.assign(variables=rows["variables"].str.split("; "))


def stated() -> pd.Series:
    """Return the figures that the report gives in its text."""
    return load(_SOURCE, "stated").set_index("quantity")["value"]


def build() -> Study:
    """Gather Tables 1, 2, B, D and E."""
    study = Study([_variables()], _facts()) + _sample_sizes() + _precision_tables()
    return sum((_selection(subject) for subject in load(_SOURCE, "candidates")["subject"]), study)


def _facts() -> dict[str, str]:
    value = stated()
    return {
        "printed_scales": fmt.number(value["scales_measured"]),
        "printed_broods": fmt.years(design()["brood_year"]),
        "printed_even_deficit": fmt.percent(value["productivity_even_deficit"]),
        "printed_phi": fmt.number(value["maturity_phi_kuskokwim"], 2),
        "printed_sst_importance": fmt.number(value["importance_sst_sw1"], 2),
        "printed_pinks_importance": fmt.number(value["importance_pinks_sw3"], 2),
        **{
            f"printed_decline_{stock}": fmt.percent(value[f"older_decline_{stock}"])
            for stock in ("kuskokwim", "yukon")
        },
    }


def _variables() -> Exhibit:
    table = load(_SOURCE, "variables").set_index("variable").rename_axis("Variable")
    names = {"meaning": "What it measures", "provider": "From"}
    shown = table.drop(columns="precedent").rename(columns=names)
    return Exhibit(
        "tbl-ruggerone-variables",
        Table(shown, download=table),
        "printed",
        ["Table 1"],
        "The descriptions are our own. The download adds the studies cited for each variable.",
    )


def _scales_measured() -> pd.DataFrame:
    table = load(_SOURCE, "scales_measured").set_index("brood_year")
    groups = [tuple(name.rsplit(" ", 2)) for name in table.columns]
    return table.set_axis(pd.MultiIndex.from_tuples(groups), axis=1)


def _sample_sizes() -> Study:
    table = _scales_measured()
    counts = table.drop("Sum")
    total = Check("Table 2", "all scales", stated()["scales_measured"], counts.sum().sum(), 0)
    sizes = counts.unstack().dropna().sort_values()
    stock, age, sex, year = sizes.index[-1]
    note = (
        f"M is male and F female. The {fmt.number(sizes.iloc[-1])} for {stock} {age} {sex} in "
        f"{year} may be a slip, since no other cell exceeds {fmt.number(sizes.iloc[-2])}. It "
        "stays, because the printed sum and the total in the text both include it."
    )
    heads = pd.MultiIndex.from_tuples([(stock, f"{age} {sex}") for stock, age, sex in table])
    shown = table.set_axis(heads, axis=1).rename_axis("Brood year")
    content = Table(shown, default=0, missing="", strong=("Sum",))
    return Study(
        [Exhibit("tbl-ruggerone-scales", content, "printed", ["Table 2"], note)],
        checks=[*compare("Table 2", table.loc["Sum"], counts.sum(), 0, prefix="sum"), total],
    )


def _selection(subject: str) -> Study:
    models = top_models(subject)
    name, analysis = models["table"].iloc[0], models["analysis"].iloc[0]
    note = f"Candidates: {', '.join(candidates(subject))}."
    if analysis == "maturity":
        n = min(range(15, 60), key=lambda n: np.abs(_gaps(models, n)).sum())
        note += f" The number of broods is not printed; the differences in AICc imply {n}."
    else:
        fitted = design().query("stock != 'Nushagak catch'")
        n = fitted.loc[(fitted["age"] == "1.4") | (subject != "SW4"), "fish"].sum()
    if models["weight"].isna().all():
        note += (
            " The scanned text has lost this table's weights, and rows with five variables have a "
            "stray mark that cannot be identified."
        )
    columns = {
        "Variables": models["variables"].str.join(", "),
        "Log-likelihood": models["log_likelihood"],
        "ΔAICc": models["delta_aicc"],
        "Weight": models["weight"],
    }
    digits = {"Log-likelihood": _LIKELIHOOD_DIGITS[analysis]}
    table = Table(pd.DataFrame(columns).rename_axis("Rank"), digits, default=2)
    label, exhibit = f"tbl-ruggerone-printed-{name.lower()}", f"Table {name}"
    return Study(
        [Exhibit(label, table, "printed", [exhibit], note)],
        checks=[*_weight_checks(exhibit, models), *_delta_checks(exhibit, models, n)],
    )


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
    mended = _gaps(models.assign(variables=trimmed), n).abs() <= tolerance
    return [
        Check(
            exhibit,
            f"model {rank}, ΔAICc from log-likelihoods",
            models.at[rank, "delta_aicc"],
            models.at[rank, "delta_aicc"] + gap,
            tolerance,
            _OVERMARKED_EVIDENCE if mended[rank] and abs(gap) > tolerance else "",
        )
        for rank, gap in _gaps(models, n).iloc[1:].items()
    ]


def _gaps(models: pd.DataFrame, n: int) -> pd.Series:
    """Return each ΔAICc that the log-likelihoods give, less the printed one."""
    others = _OTHER_PARAMETERS[models["analysis"].iloc[0]]
    parameters = [len(variables) + others for variables in models["variables"]]
    criterion = aicc(models["log_likelihood"].to_numpy(), parameters, n)
    return criterion - criterion[0] - models["delta_aicc"]


def _precision_tables() -> Study:
    inclusion = load(_SOURCE, "inclusion").replace({"parameter": _SYMBOLS}, regex=True)
    inclusion["covariate"] = inclusion["covariate"].replace("rho", "AR(1)")
    tables = {
        str(name): _by_precision(rows.drop(columns=["table", "stock"]))
        for name, rows in inclusion.groupby("table")
    }
    runs = pd.concat(tables, axis=1)
    repeats = _repeats(runs.drop(columns="1×", level=2))
    exhibits = [
        Exhibit(
            f"tbl-ruggerone-printed-{name.lower()}",
            Table(table, default=2),
            "printed",
            [f"Table {name}"],
            " ".join(
                [
                    "The three 1× columns are one run.",
                    *(text for column, text in repeats.items() if column[0] == name),
                ]
            ),
        )
        for name, table in tables.items()
    ]
    supported = runs.drop(columns=list(repeats)).drop("AR(1)", level="Covariate") >= 0.5
    facts = {
        "printed_supported": fmt.count(
            supported.loc[:, (slice(None), "Harvest CV", "1×")].sum().sum()
        ),
        "printed_robust": fmt.count(supported.T.groupby(level=0).all().sum().sum()),
    }
    checks = [check for name, table in tables.items() for check in _base_run_checks(name, table)]
    return Study(exhibits, facts, checks)


def _base_run_checks(name: str, table: pd.DataFrame) -> list[Check]:
    """The run at the stated precision is printed three times, so its columns must sum alike."""
    sums = table.xs("1×", axis=1, level=1).sum().round(2)
    return [
        Check(f"Table {name}", f"sum of {kind} 1×, from {sums.index[0]} 1×", total, sums.iloc[0], 0)
        for kind, total in sums.iloc[1:].items()
    ]


def _by_precision(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.set_index(["parameter", "covariate"]).rename_axis(["Parameter", "Covariate"])
    heads = [(_PRECISIONS[kind], size.replace("x", "×")) for kind, size in map(str.split, table)]
    return table.set_axis(pd.MultiIndex.from_tuples(heads), axis=1)


def _repeats(runs: pd.DataFrame) -> dict[tuple[str, ...], str]:
    """Find columns that copy an earlier one in every row, as separate MCMC runs would not."""
    return {
        later: f"{' '.join(later[1:])} repeats Table {first[0]}'s {' '.join(first[1:])} in every "
        "row, so one of the two was probably pasted in error."
        for first, later in itertools.combinations(runs.columns, 2)
        if runs[first].equals(runs[later])
    }
