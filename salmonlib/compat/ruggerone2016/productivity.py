"""Productivity: the state-space Ricker model of eqs. 2-11, and Figures 16 to 19."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ruggerone2016 import productivity_data as data
from salmonlib.compat.ruggerone2016 import productivity_figures as drawings
from salmonlib.compat.ruggerone2016 import productivity_tables as tables
from salmonlib.compat.ruggerone2016.inputs import ZONES
from salmonlib.compat.ruggerone2016.productivity_tables import supported
from salmonlib.compat.study import Study
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError
from salmonlib.models.state_space import (
    Priors,
    StateSpaceFit,
    StockObservations,
    fit_state_space,
    precision_sensitivity,
)
from salmonlib.project import Project

__all__ = ["build"]

_fit = partial(fit_state_space, draws=1250, warn=False)
_REFIT_DRAWS = 500


def build(project: Project, growth: Mapping[str, pd.DataFrame]) -> Study:
    """Fit the Kuskokwim and Yukon, or a sockeye stock without public data, and the Nushagak."""
    rivers = data.public_stocks(project)
    fits = {name: _fit_with_growth(each, growth.get(name)) for name, each in rivers.items()}
    fits = fits or {data.SOCKEYE: _fit(data.sockeye_stock())}
    grown = [name for name, fit in fits.items() if fit.covariates.columns.isin(ZONES).any()]
    study = Study(
        [drawings.effects(fits)],
        {
            "productivity_public": bool(rivers),
            "productivity_growth": " and ".join(grown),
            "productivity_no_growth": bool(rivers) and not grown,
            "productivity_sockeye": not rivers,
        },
    )
    if not rivers:
        study += _sockeye_finding(fits[data.SOCKEYE])
    if nushagak := data.user_nushagak(project):
        fit = fits["Nushagak"] = _fit_with_growth(nushagak, growth.get("Nushagak"))
        has_growth = fit.covariates.shape[1] > nushagak.covariates.shape[1]
        all_years = _fit(nushagak) if has_growth else None
        study += Study([drawings.nushagak(fit, all_years)], {"productivity_nushagak": True})
    else:
        study += _simulated_nushagak()
    return study + _estimates(fits) + _precision(fits) + _challenges(fits)


def _fit_with_growth(observed: StockObservations, growth: pd.DataFrame | None) -> StateSpaceFit:
    """Add the user's growth index, unless it spans too few broods. Then say so."""
    if growth is None:
        return _fit(observed)
    try:
        return _fit(data.with_growth(observed, growth))
    except InputError as error:
        return _fit(replace(observed, notes=(*observed.notes, f"{error} So it omits growth.")))


def _estimates(fits: dict[str, StateSpaceFit]) -> Study:
    exhibits = [
        drawings.states(fits),
        drawings.relations(fits),
        tables.parameters(fits),
        tables.best_models(fits),
    ]
    facts: dict[str, str | bool] = {
        f"productivity_{stock.lower()}_{name}": text
        for stock, fit in fits.items()
        for name, text in _stock_facts(fit).items()
    }
    best = max(fit.model_probabilities.iloc[0] for fit in fits.values())
    facts["productivity_best_model"] = fmt.percent(best)
    facts["productivity_converged"] = all(fit.converged for fit in fits.values())
    return Study(exhibits, facts)


def _stock_facts(fit: StateSpaceFit) -> dict[str, str]:
    strong = [
        f"“{data.label(term)}” (probability {fmt.number(row['inclusion'], 2)}; "
        f"{_change(row['effect'])} recruits for each standard deviation)"
        for term, row in supported(fit).iterrows()
    ]
    low, median, high = map(fmt.fish, fit.summary.loc["S_msy", ["q2.5", "q50", "q97.5"]])
    return {
        "broods": fmt.years(fit.observations.brood_years),
        "cv": fmt.number(fit.observations.escapement_cv.median(), 2),
        "harvest_cv": fmt.number(fit.observations.harvest_cv.median(), 2),
        "sample": fmt.number(fit.observations.aged.sum(axis=1, min_count=1).median()),
        "supported": fmt.join(strong) if strong else "no covariate",
        "msy": f"{median} spawners (95% interval {low} to {high})",
        "rho": fmt.number(fit.summary.loc["effect[rho]", "q50"], 2),
    }


def _change(effect: float) -> str:
    return f"{fmt.percent(abs(np.expm1(effect)))} {'more' if effect > 0 else 'fewer'}"


def _sockeye_finding(fit: StateSpaceFit) -> Study:
    springs = fit.observations.covariates["smolt_spring"].reindex(fit.covariates.index)
    facts: dict[str, str | bool] = {
        "productivity_warm_spring": _change(fit.effects.loc["smolt_spring", "effect"]),
        "productivity_warm_step": fmt.number(springs.std(), 1),
    }
    return Study(facts=facts)


def _simulated_nushagak() -> Study:
    stock = data.simulated_nushagak()
    fit = _fit(stock.observations)
    terms = fit.effects.index
    truth = stock.truth[[f"effect[{term}]" for term in terms]].set_axis(terms)
    planted, found = truth.drop("rho") != 0, supported(fit).index
    facts: dict[str, str | bool] = {
        "productivity_nushagak": False,
        "productivity_planted": fmt.count(planted.sum()),
        "productivity_idle": fmt.count((~planted).sum()),
        "productivity_found": fmt.count(planted[found].sum()),
        "productivity_false": fmt.count((~planted[found]).sum()),
    }
    return Study([drawings.simulated(fit, truth)], facts)


def _half_and_double(fit: StateSpaceFit) -> dict[tuple[str, float], StateSpaceFit]:
    fits = precision_sensitivity(fit.observations, factors=(0.5, 2), draws=_REFIT_DRAWS, warn=False)
    return {("stated", 1): fit, **fits}


def _precision(fits: dict[str, StateSpaceFit]) -> Study:
    """Repeat Appendix D, and find the covariates whose verdict depends on the precision."""
    runs = {stock: _half_and_double(fit) for stock, fit in fits.items()}
    inclusion = pd.concat({stock: tables.inclusion(each) for stock, each in runs.items()})
    inclusion = inclusion.drop("rho", level=1)
    crossing = (inclusion > 0.5).nunique(axis=1) > 1
    fragile = [f"“{data.label(term)}” on the {stock}" for stock, term in inclusion.index[crossing]]
    shifts = inclusion.sub(inclusion["stated", 1], axis=0).abs()
    errors = (
        fit.summary["mcse_mean"].filter(like="w[").max()
        for each in runs.values()
        for fit in each.values()
    )
    facts: dict[str, str | bool] = {
        "productivity_noise": fmt.number(2 * max(errors), 2),
        "productivity_fragile": "; ".join(fragile),
        "productivity_largest_shift": fmt.number(shifts.max(axis=None), 2),
    }
    return Study([tables.precision(each) for each in runs.values()], facts)


def _challenges(fits: dict[str, StateSpaceFit]) -> Study:
    """Refit under three assumptions that the report did not vary."""
    runs = {stock: _rivals(fit) for stock, fit in fits.items()}
    facts: dict[str, str | bool] = (
        _pink_facts(runs)
        if "With a trend" in runs.get("Yukon", {})
        else {"productivity_pinks": False}
    )
    facts["productivity_other_finding"] = "Yukon" in runs and not facts["productivity_pinks"]
    if data.SOCKEYE in runs:
        springs = tables.inclusion(runs[data.SOCKEYE]).loc["smolt_spring"]
        facts["productivity_warm_alone"] = fmt.number(springs["As specified"], 2)
        facts["productivity_warm_trend"] = fmt.number(springs["With a trend"], 2)
    return Study([tables.challenges(runs)], facts)


def _pink_facts(runs: dict[str, dict[str, StateSpaceFit]]) -> dict[str, str | bool]:
    """Gather the chapter's account of pink salmon, with a flag that says whether it holds."""
    yukon, trended = runs["Yukon"]["As specified"], runs["Yukon"]["With a trend"].effects
    kuskokwim, printed = runs["Kuskokwim"]["As specified"].effects, data.printed_inclusion()
    pinks = yukon.observations.covariates["pinks"].reindex(yukon.covariates.index)
    effect = yukon.effects.loc["pinks"]
    numbers = {
        "yukon": effect["inclusion"],
        "yukon_printed": printed.loc["pinks", "Yukon"],
        "kuskokwim": kuskokwim.loc["pinks", "inclusion"],
        "kuskokwim_printed": printed.loc["pinks", "Kuskokwim"],
        "npgo": kuskokwim.loc["npgo", "inclusion"],
        "npgo_printed": printed.loc["npgo", "Kuskokwim"],
        "with_trend": trended.loc["pinks", "inclusion"],
        "trend": trended.loc[data.TREND, "inclusion"],
        "correlation": pinks.corr(pinks.index.to_series()),
    }
    unsupported = max(numbers["kuskokwim"], numbers["npgo"], numbers["with_trend"]) < 0.5
    strong = min(numbers["yukon"], numbers["trend"], numbers["correlation"]) > 0.5
    falling = max(effect["effect"], trended.loc[data.TREND, "effect"]) < 0
    return {
        **{f"productivity_pinks_{name}": fmt.number(value, 2) for name, value in numbers.items()},
        "productivity_pinks": bool(unsupported and strong and falling),
        "productivity_pinks_change": _change(effect["effect"]),
        "productivity_pinks_step": fmt.number(pinks.std()),
    }


def _rivals(fit: StateSpaceFit) -> dict[str, StateSpaceFit]:
    refit, observed = partial(_fit, draws=_REFIT_DRAWS), fit.observations
    fits = {"As specified": fit}
    with suppress(TooFewPointsError, DegenerateFitError):  # a user's data may have no room for it
        fits["With a trend"] = refit(_with_trend(observed))
    fits["AR(1) always in"] = refit(observed, priors=Priors(autocorrelation=1))
    fits["Prior twice as wide"] = refit(observed, priors=Priors(effect=(-2, 2)))
    return fits


def _with_trend(observed: StockObservations) -> StockObservations:
    trend = observed.brood_years.to_series(name=data.TREND)
    return replace(observed, covariates=pd.concat([observed.covariates, trend], axis=1))
