"""The report's tables and stated results, as printed."""

import itertools
from functools import partial

import pandas as pd

from salmonlib.errors import InputError
from salmonlib.sources.reprints import indexed, numbered
from salmonlib.sources.ruggerone2016.public import LABELS
from salmonlib.stats.selection import aicc

__all__ = [
    "SOURCE",
    "best_models",
    "candidates",
    "delta_gaps",
    "implied_size",
    "inclusion",
    "odd_even_tests",
    "pasted_columns",
    "printed",
    "robust_links",
    "sample_sizes",
    "scales_measured",
    "sensitivity",
    "stated",
    "table",
    "times_chosen",
    "top_models",
]

SOURCE = "ruggerone2016"

_RIVERS = ("Kuskokwim", "Nushagak", "Yukon")
_PRECISIONS = {
    "harvest_cv": "Harvest CV",
    "escapement_cv": "Escapement CV",
    "age_sample": "Age sample size",
}
_SYMBOLS = {"eta": "η", "phi": "φ", "rho": "ρ"}
# Besides the slopes: the intercept, φ and one variance, or three in the mixed model.
_OTHER_PARAMETERS = {"growth": 5, "maturity": 3}


def printed(name: str, *index: str) -> pd.DataFrame:
    """Return any bundled table, corrected, by the ``index`` columns or else by its first.

    ``printed("manifest")`` lists the names, with each table's origin and units.

    >>> printed("variables").at["Pinks", "meaning"]
    'Abundance of Russian pink salmon'
    """
    return indexed(SOURCE, name, index)


def table(number: int | str) -> pd.DataFrame:
    """Return a numbered table of the report.

    - 2: the number of ``fish`` of each stock, age, sex and brood year.
    - "B1" to "B5" and "E1" to "E3": the ten best models of growth, and of age at maturity.
    - "D1" to "D3": inclusion probabilities at half and double each precision.

    >>> table("B1").at[1, "Variables"]
    'Age, Flow, Ice breakup, Sex'
    """
    subjects, rivers = printed("candidates")["subject"], printed("inclusion")["stock"]
    models = {name: partial(best_models, subject) for name, subject in subjects.items()}
    runs = {name: partial(sensitivity, river) for name, river in rivers.items()}
    return numbered(number, {2: sample_sizes, **models, **runs})


def stated() -> pd.Series:
    """Return the figures that the report gives in its text, by name.

    >>> stated()["scales_measured"].item()
    10906.0
    """
    return printed("stated")["value"]


def sample_sizes() -> pd.DataFrame:
    """Return Table 2 as the number of ``fish`` of each stock, age, sex and brood year."""
    counts = scales_measured().drop("Sum").rename(index=int).unstack().dropna().astype(int)
    return counts.rename_axis(["stock", "age", "sex", "brood_year"]).reset_index(name="fish")


def best_models(subject: str) -> pd.DataFrame:
    """Return the report's ten best models of a zone's growth or a river's age at maturity."""
    models = top_models(subject)
    columns = {
        "Variables": models["variables"].str.join(", "),
        "Log-likelihood": models["log_likelihood"],
        "ΔAICc": models["delta_aicc"],
        "Weight": models["weight"],
    }
    return pd.DataFrame(columns).rename_axis("Rank")


def times_chosen() -> pd.DataFrame:
    """Count how many of each river's ten best models of age at maturity hold each variable."""
    counts = {river: top_models(river)["variables"].explode().value_counts() for river in _RIVERS}
    return pd.DataFrame({r: n.reindex(candidates(r), fill_value=0) for r, n in counts.items()})


def odd_even_tests() -> pd.DataFrame:
    """Return the report's tests of even broods against odd: ``difference``, ``f``, ``degrees``."""
    value = stated()
    columns = {
        "difference": [-value["productivity_even_deficit"], None],
        "f": [value["productivity_F"], value["maturity_F"]],
        "degrees": [value["productivity_df"], value["maturity_df"]],
    }
    return pd.DataFrame(columns, ["Productivity", "Share aged 6+"])


def inclusion() -> pd.DataFrame:
    """Return the report's probabilities that a term affects productivity, a column for each river.

    >>> inclusion().at["Russian pink salmon", "Yukon"].item()
    0.66
    """
    table = printed("inclusion").pivot(index="covariate", columns="stock", values="harvest_cv 1x")
    return table.rename(LABELS)


def sensitivity(river: str) -> pd.DataFrame:
    """Return a river's Table D: its inclusion probabilities at half and double each precision."""
    rows = printed("inclusion").replace({"parameter": _SYMBOLS}, regex=True)
    rows = rows[rows.pop("stock") == river].replace({"covariate": {"rho": "AR(1)"}})
    table = rows.set_index(["parameter", "covariate"]).rename_axis(["Parameter", "Covariate"])
    heads = [(_PRECISIONS[kind], size.replace("x", "×")) for kind, size in map(str.split, table)]
    return table.set_axis(pd.MultiIndex.from_tuples(heads), axis=1)


def robust_links() -> pd.Series:
    """For each covariate and river that the report supports, say whether all its runs do.

    Columns that seem to have been pasted in error are left aside.
    """
    runs = _all_runs().drop(columns=list(pasted_columns())).drop("AR(1)", level="Covariate")
    supported = runs.droplevel("Parameter") >= 0.5
    links = supported.xs(("Harvest CV", "1×"), axis=1, level=(1, 2)).stack()
    return supported.T.groupby(level=0).all().T.stack().loc[links.index[links]]


def pasted_columns() -> dict[tuple[str, ...], tuple[str, ...]]:
    """Map each column of Tables D that copies an earlier one, as no MCMC run would, to that one."""
    runs = _all_runs().drop(columns="1×", level=2)
    pairs = itertools.combinations(runs.columns, 2)
    return {later: first for first, later in pairs if runs[first].equals(runs[later])}


def scales_measured() -> pd.DataFrame:
    """Return Table 2 with its row of sums, and a column for each stock, age and sex."""
    table = printed("scales_measured")
    groups = [tuple(name.rsplit(" ", 2)) for name in table.columns]
    return table.set_axis(pd.MultiIndex.from_tuples(groups), axis=1)


def candidates(subject: str) -> list[str]:
    """List the variables that the report tried for a zone's growth or a river's maturity."""
    return printed("candidates").set_index("subject").at[subject, "candidates"].split("; ")


def top_models(subject: str) -> pd.DataFrame:
    """Return the ten best models of a zone or river, by rank, with their ``variables`` as lists."""
    table = printed("top_models").join(printed("candidates")).reset_index().set_index("rank")
    if (rows := table[table["subject"] == subject]).empty:
        subjects = ", ".join(table["subject"].unique())
        raise InputError(f"The report has no models of {subject!r}, only of {subjects}.")
    return rows.assign(variables=rows["variables"].str.split("; "))


def implied_size(models: pd.DataFrame) -> int:
    """Count the fish behind some `top_models`, or find the broods that their AICc implies."""
    analysis, subject = models.iloc[0][["analysis", "subject"]]
    if analysis == "maturity":
        return min(range(15, 60), key=lambda n: delta_gaps(models, n).abs().sum())
    fitted = sample_sizes().query("stock != 'Nushagak catch'")
    return fitted.loc[(fitted["age"] == "1.4") | (subject != "SW4"), "fish"].sum()


def delta_gaps(models: pd.DataFrame, n: int) -> pd.Series:
    """Return each ΔAICc that the log-likelihoods give, less the printed one."""
    others = _OTHER_PARAMETERS[models["analysis"].iloc[0]]
    parameters = [len(variables) + others for variables in models["variables"]]
    criterion = aicc(models["log_likelihood"].to_numpy(), parameters, n)
    return criterion - criterion[0] - models["delta_aicc"]


def _all_runs() -> pd.DataFrame:
    return pd.concat({river: sensitivity(river) for river in _RIVERS}, axis=1)
