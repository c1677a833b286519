"""The tables of the productivity chapter."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ruggerone2016.productivity_data import TREND, label, printed_inclusion
from salmonlib.compat.study import Exhibit
from salmonlib.display.tables import Table
from salmonlib.models.state_space import StateSpaceFit
from salmonlib.models.state_space.result import convergence_problems

__all__ = [
    "best_models",
    "challenges",
    "inclusion",
    "note",
    "parameters",
    "precision",
    "supported",
]

_LABEL = "tbl-ruggerone-productivity"
_PRECISIONS = {
    "harvest_cv": "Harvest CV",
    "escapement_cv": "Escapement CV",
    "age_sample": "Age sample",
}
_PARAMETERS = {
    "lnalpha": ("Productivity, ln α", lambda value: fmt.number(value, 2)),
    "beta": ("Crowding, β (per million fish)", lambda value: fmt.number(value * 1e6, 2)),
    "effect[rho]": ("Autocorrelation, ρ", lambda value: fmt.number(value, 2)),
    "sigma_R": ("Process error, σ", lambda value: fmt.number(value, 2)),
    "S_eq": ("Unfished spawners (thousands)", fmt.thousands),
    "S_msy": ("Spawners at MSY (thousands)", fmt.thousands),
    "U_msy": ("Harvest rate at MSY", fmt.percent),
}
_BEST = 5


def supported(fit: StateSpaceFit) -> pd.DataFrame:
    """Return the effects of the covariates whose inclusion probability is above one half."""
    effects = fit.effects.drop("rho")
    return effects[effects["inclusion"] > 0.5].sort_values("inclusion", ascending=False)


def inclusion(fits: Mapping[Any, StateSpaceFit]) -> pd.DataFrame:
    """Set inclusion probabilities side by side, a column for each fit."""
    return pd.concat({key: fit.effects["inclusion"] for key, fit in fits.items()}, axis=1)


def note(text: str, fits: Iterable[StateSpaceFit]) -> str:
    """Add a warning for each fit that has not converged."""
    failures = (convergence_problems(fit.observations.stock, fit.summary) for fit in fits)
    return " ".join([text, *(sentence for each in failures for sentence in each)]).strip()


def parameters(fits: Mapping[str, StateSpaceFit]) -> Exhibit:
    """Tabulate the curve, the reference points and the diagnostics of each stock."""
    frame = pd.concat({stock: _parameters(fit) for stock, fit in fits.items()}, axis=1)
    download = pd.concat({stock: fit.summary for stock, fit in fits.items()}, names=["stock"])
    remarks = [sentence for fit in fits.values() for sentence in (*fit.problems, *fit.notes)]
    text = "MSY is maximum sustained yield, by the report's approximation, in average conditions."
    table = Table(frame.rename_axis("Quantity"), missing="", download=download)
    return Exhibit(f"{_LABEL}-parameters", table, "computed", note=" ".join([text, *remarks]))


def best_models(fits: Mapping[str, StateSpaceFit]) -> Exhibit:
    """Tabulate the most probable combinations of terms. The download has all that were visited."""
    models = {stock: fit.model_probabilities for stock, fit in fits.items()}
    every = pd.concat(models, names=["Stock", "Terms"]).to_frame("Probability")
    shown = every.groupby("Stock").head(_BEST).rename(_in_words, level="Terms")
    table = Table(shown, default=2, download=every)
    return Exhibit(f"{_LABEL}-models", table, "computed", note=note("", fits.values()))


def precision(fits: Mapping[tuple[str, float], StateSpaceFit]) -> Exhibit:
    """Tabulate one stock's half and double precision runs, as the report's Appendix D does."""
    stock, ours = fits["stated", 1].observations.stock, inclusion(fits)
    columns = {("As stated", "Ours"): ours.pop(("stated", 1))}
    if stock in (printed := printed_inclusion()):
        columns = {("As stated", "Report"): printed[stock].reindex(ours.index), **columns}
    columns |= {(_PRECISIONS[name], f"{factor:g}×"): ours[name, factor] for name, factor in ours}
    return Exhibit(
        f"{_LABEL}-precision-{stock.lower()}",
        Table(pd.DataFrame(columns).rename(label).rename_axis("Term"), default=2),
        "computed",
        note=note("", fits.values()),
        caption=f"{stock}: inclusion probabilities when each CV, or the number of fish aged, is "
        "halved or doubled.",
    )


def challenges(runs: Mapping[str, Mapping[str, StateSpaceFit]]) -> Exhibit:
    """Tabulate what is left of each supported covariate under other assumptions."""
    blocks = {}
    for stock, fits in runs.items():
        table = inclusion(fits).drop("rho")
        blocks[stock] = table[(table.max(axis=1) > 0.5) | (table.index == TREND)].rename(label)
    every = (fit for fits in runs.values() for fit in fits.values())
    return Exhibit(
        f"{_LABEL}-challenges",
        Table(pd.concat(blocks, names=["Stock", "Covariate"]), default=2),
        "computed",
        note=note("Covariates that stay under 0.5 in every column are left out.", every),
    )


def _parameters(fit: StateSpaceFit) -> pd.DataFrame:
    rows = {}
    for parameter, (name, style) in _PARAMETERS.items():
        low, median, high = map(style, fit.summary.loc[parameter, ["q2.5", "q50", "q97.5"]])
        rows[name] = (median, f"{low} to {high}")
    rows["Largest R-hat"] = (fmt.number(np.nanmax(fit.summary["rhat"]), 3), "")
    rows["Smallest effective sample"] = (fmt.number(fit.summary["ess_bulk"].min()), "")
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Median", "95% interval"])


def _in_words(model: str) -> str:
    return " + ".join(map(label, model.split(" + ")))
