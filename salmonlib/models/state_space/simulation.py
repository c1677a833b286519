"""Simulate a stock under the state-space model, to see what a data set of its size can show."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, tables
from salmonlib.errors import InputError
from salmonlib.models.state_space.observations import StockObservations

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["SimulatedStock", "simulate_stock"]

_CHINOOK_MATURITY = {4: 0.2, 5: 0.4, 6: 0.37, 7: 0.03}


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedStock:
    """Simulated observations, and the true values under the names that a fit gives them."""

    observations: StockObservations
    truth: pd.Series

    def summary(self) -> "Table":
        """Lay out the true parameters, without the yearly states."""
        parameters = self.truth.filter(regex=r"^(?!log_R\[|U\[|p\d+\[)").rename("Truth")
        return tables.table(parameters.rename_axis("Parameter"), digits=fmt.significant).marked(
            "simulated"
        )

    def plot(self) -> "Plot":
        """Draw the runs and escapements as they were observed."""
        return self.observations.to_returns().plot().marked("simulated")

    def __repr__(self) -> str:
        return repr(self.observations)


def simulate_stock(
    *,
    stock: str = "Simulated",
    years: range = range(1976, 2016),
    lnalpha: float = 1.6,
    beta: float = 1e-5,
    sigma: float = 0.3,
    rho: float = 0.5,
    maturity: Mapping[int, float] | None = None,
    concentration: float | None = None,
    effects: Mapping[str, float] | None = None,
    harvest_rates: tuple[float, float] = (0.2, 0.7),
    escapement_cv: float = 0.2,
    harvest_cv: float = 0.1,
    age_sample: int = 50,
    seed: int = 0,
) -> SimulatedStock:
    """Simulate eqs. 2 and 7-11 of Ruggerone et al. (2016). The defaults suit a Chinook stock.

    ``beta`` is per fish, and ``maturity`` is the share returning at each total age. Each entry of
    ``effects`` makes a standardised random covariate with that effect on ln(R/S). Harvest rates
    are uniform between ``harvest_rates``. With a ``concentration``, D, each brood's maturity is
    Dirichlet about ``maturity``: 10 varies much, and 100 little.

    >>> stock = simulate_stock(maturity={4: 0.5, 5: 0.5}, effects={"pinks": -0.2})
    >>> stock.observations.ages, float(stock.truth["effect[pinks]"])
    ([4, 5], -0.2)
    """
    shares = pd.Series(maturity or _CHINOOK_MATURITY, dtype=float).sort_index()
    slopes = pd.Series(effects or {}, dtype=float)
    youngest, oldest = shares.index[0], shares.index[-1]
    _check(shares, len(years) - youngest, lnalpha, beta, sigma, rho, harvest_rates)
    random = np.random.default_rng(seed)
    broods = range(years[0] - oldest, years[-1] - youngest + 1)
    maturing, varied = _maturity_by_brood(shares, broods, concentration, random)
    linked = years[:-youngest]
    covariates = pd.DataFrame(random.normal(size=(len(linked), len(slopes))), linked, slopes.index)
    covariates = (covariates - covariates.mean()) / covariates.std()
    productivity = lnalpha + covariates @ slopes + _autocorrelated(len(linked), rho, sigma, random)

    early = lnalpha / beta * random.lognormal(0, sigma, oldest)
    recruits = dict(zip(range(years[0] - oldest, years[0]), early, strict=True))
    rates = pd.Series(random.uniform(*harvest_rates, len(years)), years)
    fish = {}
    for year in years:
        fish[year] = np.array(
            [recruits[year - age] * maturing[age][year - age] for age in shares.index]
        )
        if year in linked:
            spawners = fish[year].sum() * (1 - rates[year])
            recruits[year] = spawners * np.exp(productivity[year] - beta * spawners)

    returns = pd.DataFrame(fish, shares.index).T
    run = returns.sum(axis=1)
    aged = random.multinomial(age_sample, returns.div(run, axis=0))
    observations = StockObservations(
        stock=stock,
        escapement=_measured(run * (1 - rates), escapement_cv, random),
        escapement_cv=escapement_cv,
        harvest=_measured(run * rates, harvest_cv, random),
        harvest_cv=harvest_cv,
        aged=pd.DataFrame(aged, returns.index, returns.columns),
        covariates=covariates,
        truth={**(effects or {}), "rho": rho},
    )
    scalars = pd.Series({"lnalpha": lnalpha, "beta": beta, "sigma_R": sigma, "effect[rho]": rho})
    families = {"effect": slopes, "pi": shares, "log_R": np.log(pd.Series(recruits)), "U": rates}
    named = [values.rename(f"{name}[{{}}]".format) for name, values in families.items()]
    return SimulatedStock(observations, pd.concat([scalars, *named, *varied]))


def _check(
    shares: pd.Series,
    broods: int,
    lnalpha: float,
    beta: float,
    sigma: float,
    rho: float,
    rates: tuple[float, float],
) -> None:
    rules = {
        "maturity needs positive shares that sum to 1": shares.min() > 0
        and np.isclose(shares.sum(), 1),
        "years must outlast the youngest age by at least two": broods >= 2,
        "lnalpha, beta and sigma must be above zero": min(lnalpha, beta, sigma) > 0,
        "rho must be between −1 and 1": abs(rho) < 1,
        "harvest_rates must rise, between 0 and 1": 0 <= rates[0] <= rates[1] < 1,
    }
    for rule in (rule for rule, kept in rules.items() if not kept):
        raise InputError(f"Cannot simulate this stock: {rule}.")


def _maturity_by_brood(
    shares: pd.Series, broods: range, concentration: float | None, random: np.random.Generator
) -> tuple[pd.DataFrame, list[pd.Series]]:
    """Return the shares by brood and age, and what they add to the truth."""
    if concentration is None:
        return pd.DataFrame(shares.to_dict(), broods), []
    if not 0 < concentration < np.inf:
        raise InputError("Cannot simulate this stock: concentration must be above zero.")
    table = pd.DataFrame(
        random.dirichlet(concentration * shares, len(broods)), broods, shares.index
    )
    named = [values.rename(f"p{age}[{{}}]".format) for age, values in table.items()]
    return table, [pd.Series({"D": float(concentration)}), *named]


def _autocorrelated(size: int, rho: float, sigma: float, random: np.random.Generator) -> np.ndarray:
    values = random.normal(0, sigma, size)
    values[0] /= np.sqrt(1 - rho**2)
    for t in range(1, size):
        values[t] += rho * values[t - 1]
    return values


def _measured(truth: pd.Series, cv: float, random: np.random.Generator) -> pd.Series:
    return truth * random.lognormal(0, np.sqrt(np.log1p(cv**2)), len(truth))
