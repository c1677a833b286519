"""Fit the state-space model, and fit it again under other assumptions of precision."""

import warnings
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from salmonlib.errors import DataWarning, FitWarning, InputError
from salmonlib.memo import remembered
from salmonlib.models.state_space import preparation
from salmonlib.models.state_space.observations import StockObservations
from salmonlib.models.state_space.priors import Priors
from salmonlib.models.state_space.result import StateSpaceFit, convergence_problems, summarise

__all__ = ["fit_state_space", "precision_sensitivity"]

_THIN = 5
_EXTENSIONS = 3
_MOST_DRAWS = 200_000  # in all; they need about a gigabyte
_PRECISIONS = ("harvest_cv", "escapement_cv", "age_sample")

# A bound binds if this share of draws is within a tenth of a standard deviation of it, as it is
# when a normal posterior is cut off about 1.7 standard deviations from its mode.
_BINDING_SHARE = 0.01


@remembered
def fit_state_space(
    observations: StockObservations,
    *,
    priors: Priors | None = None,
    standardise: bool = True,
    chains: int = 4,
    draws: int = 2500,
    seed: int = 0,
    warn: bool = True,
) -> StateSpaceFit:
    """Sample the posterior of Ruggerone et al.'s (2016) eqs. 2-11, as their Appendix C codes them.

    Each chain keeps ``draws`` draws. Chains that have not converged are run twice as long, up to
    three times. ``standardise`` puts covariates in standard deviations over the fitted broods.
    ``warn`` also gives the fit's ``problems`` and ``notes`` as warnings. The first call on a
    machine compiles the sampler, which takes several seconds.

    >>> from salmonlib.models.state_space import simulate_stock
    >>> stock = simulate_stock(effects={"pinks": -0.5, "wind": 0}, seed=1)
    >>> fit = fit_state_space(stock.observations, draws=500)
    >>> len(fit.draws), fit.converged
    (2000, True)
    >>> (fit.effects["inclusion"] > 0.5)[["pinks", "wind"]].to_dict()
    {'pinks': True, 'wind': False}
    """
    _check_whole("chains", chains, least=2)
    _check_whole("draws", draws, least=20)
    _check_whole("seed", seed, least=0)
    if chains * draws > _MOST_DRAWS:
        raise InputError(f"chains × draws must be at most {_MOST_DRAWS:,}. Ask for fewer.")
    priors = priors or Priors()
    preparation.check_record(observations)
    covariates, filled = preparation.fitted_covariates(observations, standardise)
    adjusted, raised = preparation.raise_small_harvests(observations, priors)
    sample, summary = _sample(adjusted, covariates, priors, chains, draws, seed)
    stock = observations.stock
    notes = (*observations.notes, *filled, *raised, *preparation.large_samples(observations))
    problems = (*convergence_problems(stock, summary), *_binding_bounds(stock, sample, priors))
    if warn:
        _warn(notes, DataWarning)
        _warn(problems, FitWarning)
    return StateSpaceFit(observations, covariates, priors, sample, summary, problems, notes)


def precision_sensitivity(
    observations: StockObservations, *, factors: Sequence[float] = (0.5, 1, 2), **options: Any
) -> dict[tuple[str, float], StateSpaceFit]:
    """Fit with each kind of data's precision scaled in turn (the report's Appendix D).

    The keys are ``(name, factor)``, the names being ``harvest_cv``, ``escapement_cv`` and
    ``age_sample``. A factor of 1 is the same fit under all three. ``options`` go to
    `fit_state_space`.

    >>> from salmonlib.models.state_space import simulate_stock
    >>> observations = simulate_stock(years=range(2000, 2020)).observations
    >>> fits = precision_sensitivity(observations, factors=[1], draws=300, warn=False)
    >>> list(fits)
    [('harvest_cv', 1), ('escapement_cv', 1), ('age_sample', 1)]
    """
    base = fit_state_space(observations, **options) if 1 in factors else None
    return {
        (name, factor): base
        if base and factor == 1
        else fit_state_space(observations.scaled(**{name: factor}), **options)
        for name in _PRECISIONS
        for factor in factors
    }


def _sample(
    observed: StockObservations,
    covariates: pd.DataFrame,
    priors: Priors,
    chains: int,
    draws: int,
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    from salmonlib.models.state_space import sampler  # which imports numba

    model = sampler.build_model(observed, priors, covariates.shape[1])
    running = sampler.start_chains(model, covariates.to_numpy(float), chains, seed)
    index = pd.MultiIndex.from_product([range(chains), range(draws)], names=["chain", "draw"])
    rows = np.stack([chain.run(draws, _THIN) for chain in running])
    for extension in range(1, _EXTENSIONS + 2):
        sample = sampler.name_draws(np.concatenate(rows), model, observed, covariates, seed)
        summary = summarise(sample, chains)
        if extension > _EXTENSIONS or not convergence_problems(observed.stock, summary):
            break
        more = np.stack([chain.run(draws // 2, _THIN * 2**extension) for chain in running])
        rows = np.hstack([rows[:, ::2], more])
    return sample.set_axis(index), summary


def _binding_bounds(stock: str, draws: pd.DataFrame, priors: Priors) -> list[str]:
    """Say where the posterior is piled against the end of a uniform prior."""
    ranges = {"lnalpha": priors.lnalpha, "beta": priors.beta}
    effects = draws.filter(regex=r"^effect\[").drop(columns="effect[rho]")
    ranges.update({name: priors.effect for name, v in effects.items() if (v != 0).mean() > 0.5})
    problems = []
    for name, bounds in ranges.items():
        values = draws[name][draws[name] != 0]
        for bound in bounds:
            if ((values - bound).abs() < 0.1 * values.std()).mean() <= _BINDING_SHARE:
                continue
            consequence = (
                "Density dependence is weak, so S_msy and S_eq have no firm upper limit."
                if (name, bound) == ("beta", 0)
                else "Its interval ends there because the prior does."
            )
            problems.append(
                f"{stock}: {name} reaches its prior's bound of {bound:g}. {consequence}"
            )
    return problems


def _check_whole(name: str, value: object, *, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")


def _warn(messages: Sequence[str], category: type[Warning]) -> None:
    for message in messages:
        warnings.warn(message, category, stacklevel=3)
