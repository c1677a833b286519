"""Tables of state-space fits."""

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.state_space import Sensitivity, StateSpaceFit
from salmonlib.models.state_space.result import by_stock, cautions, term_name

__all__ = ["inclusion", "model_probabilities", "state_space"]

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
_MSY = "MSY is maximum sustained yield, by the report's approximation, in average conditions."


def state_space(fits: StateSpaceFit | Mapping[str, StateSpaceFit]) -> Table:
    """The curve, reference points and diagnostics of a state-space fit, or of a dict of them.

    The note has each fit's problems, and the download has every parameter.

    >>> import salmonlib as sl
    >>> fit = sl.fit_state_space(sl.simulate_stock().observations, draws=500)
    >>> state_space(fit).cells()[0][0]
    'Productivity, ln α'
    """
    stocks = by_stock(fits)
    frame = pd.concat({stock: _parameters(fit) for stock, fit in stocks.items()}, axis=1)
    remarks = [sentence for fit in stocks.values() for sentence in (*fit.problems, *fit.notes)]
    return Table(
        frame.rename_axis("Quantity"),
        missing="",
        download=pd.concat({stock: fit.summary for stock, fit in stocks.items()}, names=["stock"]),
        note=" ".join([_MSY, *remarks]),
        status=status_of(stocks),
        name="state-space parameters",
    )


def model_probabilities(
    fits: StateSpaceFit | Mapping[str, StateSpaceFit], *, best: int = 5
) -> Table:
    """The most probable combinations of terms. The download has all that were visited."""
    stocks = by_stock(fits)
    models = {stock: fit.model_probabilities for stock, fit in stocks.items()}
    every = pd.concat(models, names=["Stock", "Terms"]).to_frame("Probability")
    return Table(
        every.groupby("Stock").head(best).rename(_in_words, level="Terms"),
        default=2,
        download=every,
        note=cautions(stocks.values()),
        status=status_of(stocks),
        name="model probabilities",
    )


def inclusion(
    runs: Sensitivity,
    stock: str | None = None,
    *,
    printed: pd.DataFrame | None = None,
    above: float | None = None,
) -> Table:
    """Inclusion probabilities under each assumption, for every stock or for one ``stock``.

    ``printed`` has a report's probabilities by term, a column for each stock. With ``above``, only
    the covariates that pass it somewhere are shown, and those that an assumption adds.
    """
    if stock is not None and stock not in runs.fits:
        raise InputError(f"There is no stock {stock!r} among {fmt.join(runs.fits)}.")
    stocks = list(runs.fits) if stock is None else [stock]
    frame, note = runs.inclusion.loc[stocks].dropna(axis=1, how="all"), ""
    if above is not None:
        frame = frame.drop("rho", level="term")
        frame = frame[(frame.max(axis=1) > above) | frame.iloc[:, 0].isna()]
        note = f"Covariates that stay under {above:g} in every column are left out."
    heads = [_heading(case) for case in frame]
    if printed is not None and printed.columns.isin(stocks).any():
        theirs = printed.unstack().reindex(frame.index).rename("printed")
        frame = pd.concat([theirs, frame], axis=1)
        heads[:1] = [(" ".join(heads[0]).strip(), whose) for whose in ("Report", "Ours")]
    shown = frame.set_axis(pd.MultiIndex.from_tuples(heads), axis=1).rename(term_name, level=1)
    shown = shown.rename_axis(["Stock", "Term" if above is None else "Covariate"])
    fits = [fit for name in stocks for fit in runs.fits[name].values()]
    return Table(
        shown if stock is None else shown.droplevel("Stock"),
        default=2,
        note=cautions(fits, after=note),
        status=status_of(*fits),
        name="inclusion probabilities",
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
    return " + ".join(map(term_name, model.split(" + ")))


def _heading(case: Hashable) -> tuple[str, str]:
    """The keys of `precision_sensitivity` go under a spanning header."""
    if isinstance(case, tuple) and case[0] in _PRECISIONS:
        return _PRECISIONS[case[0]], f"{case[1]:g}×"
    return str(case), ""
