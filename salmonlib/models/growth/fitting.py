"""Which conditions go with growth: Ruggerone et al. 2016, equation 1."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from salmonlib import fmt
from salmonlib.core.ages import Age
from salmonlib.core.zones import years_after_spawning
from salmonlib.describe import describe
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.fits import Averaged, support_in_words, with_truth
from salmonlib.models.growth.index import measured_zones
from salmonlib.simulated import is_simulated, true_effects
from salmonlib.stats.collinearity import Screen, screen
from salmonlib.stats.mixed import mixed_subsets
from salmonlib.stats.selection import Comparison

__all__ = ["AGE", "SEX", "GrowthFit", "fit_growth"]

AGE, SEX = "Age", "Sex"

_KEYS = ["stock", "year"]


@dataclass(frozen=True, eq=False, repr=False)
class GrowthFit(Averaged):
    """Every model of one zone's growth, ranked by AICc.

    Growth is in standard deviations. An effect is per standard deviation of its variable, but
    that of ``Age`` is per year of age at maturity and that of ``Sex`` is females less males.
    ``units`` holds those divisors, and the zone's own. ``annual`` has the mean of each
    standardised variable by stock and year of growth. ``fish`` were fitted, and ``left_out`` more
    were measured but lacked a sex or a variable. ``truth`` holds the effects that made
    ``simulated`` scales, if they are known.
    """

    zone: str
    models: Comparison
    screen: Screen
    units: pd.Series
    annual: pd.DataFrame
    fish: int
    left_out: int
    simulated: bool = False
    truth: pd.Series | None = None

    @property
    def effects(self) -> pd.DataFrame:
        """Each variable's averaged ``estimate``, its ``standard_error`` and ``importance``."""
        return with_truth(self.models.averaged(), self.truth)

    def __repr__(self) -> str:
        lines = {
            "Fish": f"{fmt.number(self.fish)} ({fmt.number(self.left_out)} left out)",
            "Best model": f"{self.models.best} (of {fmt.number(len(self.models.table))})",
            "Supported": support_in_words(self.effects),
            "Screened out": ", ".join(self.screen.dropped.index),
        }
        return describe(
            f"{'Simulated growth' if self.simulated else 'Growth'} in {self.zone}", lines
        )


def fit_growth(
    scales: pd.DataFrame,
    zone: str,
    *,
    environment: pd.DataFrame | None = None,
    variables: Sequence[str] | None = None,
    interactions: Sequence[tuple[str, str]] = (),
    largest: int = 4,
    vif_limit: float = 3,
    autoregressive: bool = True,
) -> GrowthFit:
    """Fit the zone's growth to every subset of up to ``largest`` of age, sex and the variables.

    Each model has a random intercept for the stock, an AR(1) effect of the year within the stock
    and independent fish. ``environment`` has a ``year`` column, perhaps a ``stock`` column (blank
    for all stocks) and the ``variables``, by default all its other columns. A fish meets the
    values of the calendar year in which it grew the zone. Variables whose inflation factor is
    above ``vif_limit`` are dropped first, and any of the ``interactions`` with them.

    >>> import numpy as np
    >>> random = np.random.default_rng(1)
    >>> broods, warmth = np.repeat(np.arange(1980, 2010), 20), random.normal(size=30)
    >>> fish = {"stock": "Yukon", "brood_year": broods, "age": "1.3", "sex": "F"}
    >>> width = random.normal(1.2 + 0.05 * np.repeat(warmth, 20), 0.1)
    >>> sea = pd.DataFrame({"year": np.arange(1982, 2012), "SST": warmth})
    >>> fit_growth(pd.DataFrame({**fish, "SW1": width}), "SW1", environment=sea).models.best
    'SST'
    """
    fish = _measured(scales, zone)
    traits, conditions = _traits(fish), _conditions(fish, environment, variables, zone)
    data = pd.concat([fish[zone], traits, conditions], axis=1).dropna()
    if data.empty:
        raise TooFewPointsError(f"No fish with {zone} growth has every variable. Use fewer.")
    if (years := fish.loc[data.index, "year"].nunique()) < 3:
        raise TooFewPointsError(f"{zone} needs fish from three or more years, and has {years}.")
    screened = screen(data[conditions.columns], limit=vif_limit)
    data = data.drop(
        columns=[*screened.dropped.index, *traits.columns[data[traits.columns].nunique() < 2]]
    )
    units = data.std().where(~data.columns.isin(traits.columns), 1.0)
    standard = (data - data.mean()) / units.where(units > 0, 1.0)
    standard = standard.assign(**_products(standard, interactions, [*traits, *conditions]))
    stock, year = (fish.loc[data.index, key] for key in _KEYS)
    models = mixed_subsets(
        standard[zone],
        standard.drop(columns=zone),
        stock,
        year,
        largest=largest,
        autoregressive=autoregressive,
    )
    annual = standard.groupby([stock, year]).mean()
    planted = true_effects(scales).get(zone)
    truth = None if planted is None else pd.Series(planted, dtype=float) * units / units[zone]
    counts, simulated = (len(data), len(fish) - len(data)), is_simulated(scales, environment)
    return GrowthFit(zone, models, screened, units, annual, *counts, simulated, truth)


def _measured(scales: pd.DataFrame, zone: str) -> pd.DataFrame:
    """Keep the fish that have the zone, each with the calendar year in which it grew."""
    if zone not in (zones := measured_zones(scales)):
        raise InputError(f"The scales have no zone {zone!r}, only {', '.join(zones)}.")
    fish = scales[scales[zone].notna()].reset_index(drop=True)
    if fish.empty:
        raise TooFewPointsError(f"No fish has {zone} growth.")
    lags = {age: years_after_spawning(zone, age) for age in fish["age"].unique()}
    for age in (age for age, lag in lags.items() if lag is None):
        raise InputError(f"A fish aged {age} has no {zone} zone. Correct its age or its growth.")
    return fish.assign(year=fish["brood_year"] + fish["age"].map(lags).astype(int))


def _traits(fish: pd.DataFrame) -> pd.DataFrame:
    """Code age and sex as numbers. Sex is no candidate unless both occur."""
    totals = {age: Age.parse(age).total for age in fish["age"].unique()}
    traits = pd.DataFrame({AGE: fish["age"].map(totals), SEX: fish["sex"].map({"M": 0, "F": 1})})
    return traits.loc[:, traits.nunique() > 1].astype(float)


def _conditions(
    fish: pd.DataFrame, environment: pd.DataFrame | None, variables: Sequence[str] | None, zone: str
) -> pd.DataFrame:
    """Give each fish its stock's value of each variable, or else the value for all stocks."""
    table = pd.DataFrame({"year": []}) if environment is None else environment
    if "year" not in table:
        raise InputError("The environment needs a column named year.")
    stocks = table["stock"].fillna("") if "stock" in table else pd.Series("", table.index)
    table = table.assign(stock=stocks.astype(str).str.casefold()).set_index(_KEYS)
    if table.index.has_duplicates:
        raise InputError(
            f"The environment has {table.index[table.index.duplicated()][0][1]} twice."
        )
    names = list(dict.fromkeys(table.columns if variables is None else variables))
    for name in names:
        if name not in table:
            raise InputError(f"The environment has no {name!r}, only: {', '.join(table.columns)}.")
        if name in (AGE, SEX, zone):
            raise InputError(f"A variable cannot be named {name}. Rename it.")
    own, shared = (
        table[names].reindex(pd.MultiIndex.from_arrays([stock, fish["year"]])).set_axis(fish.index)
        for stock in (fish["stock"].astype(str).str.casefold(), [""] * len(fish))
    )
    conditions = own.fillna(shared)
    for name in conditions.columns[conditions.isna().all()]:
        raise InputError(
            f"{name} has no value for these stocks in {fish['year'].min()}–{fish['year'].max()}, "
            f"when {zone} grew. Check its years and the stocks' names, or leave it out."
        )
    return conditions


def _products(
    standard: pd.DataFrame, pairs: Sequence[tuple[str, str]], offered: Sequence[str]
) -> dict[str, pd.Series]:
    for name in {name for pair in pairs for name in pair} - set(offered):
        raise InputError(f"An interaction names {name!r}, which is not among the variables.")
    return {f"{a}:{b}": standard[a] * standard[b] for a, b in pairs if {a, b} <= set(standard)}
