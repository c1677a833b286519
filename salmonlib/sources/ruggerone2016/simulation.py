"""Simulated scales and broods, with effects that we choose, in place of data that are not public.

The variables borrow the report's names, but their values are random numbers. Nothing here is a
fact about salmon.
"""

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from salmonlib.core.tables import BroodTable
from salmonlib.core.zones import years_after_spawning
from salmonlib.models.growth import AGE, SEX
from salmonlib.simulated import mark_simulated
from salmonlib.sources.ruggerone2016 import appendices
from salmonlib.sources.ruggerone2016.settings import Sample

__all__ = ["DECOY", "GROWTH_EFFECTS", "broods", "sample", "truth"]

SEED = 2016
PHI = 0.5
DECOY = "Decoy"
"""A blend of three other variables, there for the collinearity screen to find."""

GROWTH_EFFECTS = {
    "FW1": {AGE: -0.006, SEX: 0.004},
    "SW1": {AGE: -0.03, "SST (sum)": 0.027, "Ice breakup": -0.015},
    "SW2": {AGE: -0.05, SEX: 0.02, "SST (win)": 0.018},
    "SW3": {AGE: -0.07, SEX: 0.04, "Pinks": -0.03, "Wind": -0.018},
    "SW4": {SEX: 0.05, "Pinks": -0.022, "Chinook": -0.018},
}
"""Millimetres of scale for a unit of each variable."""

MATURITY_EFFECTS = {
    "Kuskokwim": {"SW2": -0.12, "Temp (Win SW2)": -0.03},
    "Nushagak": {"Pinks": -0.05},
    "Yukon": {"SW2": -0.08, "Pinks": -0.05},
}
"""The change in the share of older recruits for a unit of each variable."""

EVEN_BROODS = -0.35
"""What an even brood year adds to ln(R/S)."""

# Each zone's mean width and its standard deviation among fish, in millimetres.
_WIDTHS = {
    "FW1": (0.3, 0.04),
    "SW1": (1.2, 0.14),
    "SW2": (1.1, 0.14),
    "SW3": (1.1, 0.14),
    "SW4": (0.9, 0.14),
}
_STOCK_SD, _YEAR_SD = 0.3, 0.25  # as shares of the standard deviation among fish
_RIVERS = ["Yukon", "Kuskokwim", "Nushagak"]
_YEARS = pd.RangeIndex(1958, 2014, name="year")
_BROODS = pd.RangeIndex(1970, 2008, name="brood_year")


def truth() -> pd.Series:
    """Return two settings of the simulations that stand in for data that are not public.

    ``phi`` is the correlation of successive years, and ``even_broods`` the proportion by which an
    even brood year changes recruits per spawner.
    """
    return pd.Series({"phi": PHI, "even_broods": np.expm1(EVEN_BROODS)})


def sample(*, seed: int = SEED) -> Sample:
    """Simulate every fish of Table 2, and the candidate variables of Tables B1 to B5.

    As in the report, the Nushagak catch is shown but not fitted.
    """
    random = np.random.default_rng(seed)
    design = appendices.sample_sizes()
    fish = design.loc[design.index.repeat(design.pop("fish"))].reset_index(drop=True)
    environment = _environment(random)
    widths = {zone: _widths(fish, zone, environment, random) for zone in _WIDTHS}
    variables = {zone: [*_candidates(zone), *([DECOY] * (zone != "FW1"))] for zone in _WIDTHS}
    scales = mark_simulated(fish.assign(**widths), GROWTH_EFFECTS)
    return Sample(scales, mark_simulated(environment.reset_index()), list(_RIVERS), variables)


def broods(stock: str, growth: pd.DataFrame) -> tuple[BroodTable, pd.DataFrame]:
    """Simulate a stock's brood table and its conditions by brood year, given its growth index."""
    random = np.random.default_rng([SEED, _RIVERS.index(stock)])
    names = [name for name in appendices.candidates(stock) if name not in _WIDTHS]
    conditions = pd.DataFrame({name: _wander(random, len(_BROODS), 0.3) for name in names}, _BROODS)
    effects = pd.Series(MATURITY_EFFECTS[stock])
    causes = conditions.join(growth).fillna(0)[effects.index]
    older = 0.5 + causes @ effects + 0.05 * _wander(random, len(_BROODS), PHI)
    spawners = pd.Series(random.lognormal(np.log(100_000), 0.4, len(_BROODS)), _BROODS)
    luck = EVEN_BROODS * (_BROODS % 2 == 0) + 0.35 * _wander(random, len(_BROODS), PHI)
    recruits = spawners * np.exp(1.5 - spawners / 100_000 + luck)
    fish = pd.DataFrame({"1.3": recruits * (1 - older), "1.4": recruits * older})
    table = BroodTable(stock, fish, spawners)
    mark_simulated(table.fish, MATURITY_EFFECTS[stock])
    mark_simulated(table.escapement)
    return table, mark_simulated(conditions)


def _candidates(zone: str) -> list[str]:
    return [name for name in appendices.candidates(zone) if name not in (AGE, SEX)]


def _wander(random: np.random.Generator, years: int, phi: float) -> np.ndarray:
    """Draw an AR(1) series with a standard deviation of one."""
    return np.linalg.cholesky(toeplitz(phi ** np.arange(years))) @ random.normal(size=years)


def _environment(random: np.random.Generator) -> pd.DataFrame:
    """Give each river its own freshwater conditions, and all of them one ocean."""

    def draw(names: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: _wander(random, len(_YEARS), 0.3) for name in names}, _YEARS)

    fresh = _candidates("FW1")
    ocean = draw(sorted({name for zone in _WIDTHS for name in _candidates(zone)} - set(fresh)))
    ocean[DECOY] = ocean[["AOI", "Pollock", "Wind"]].sum(axis=1) + draw([DECOY])[DECOY] / 2
    return pd.concat({river: draw(fresh).join(ocean) for river in _RIVERS}, names=["stock"])


def _widths(
    fish: pd.DataFrame, zone: str, environment: pd.DataFrame, random: np.random.Generator
) -> pd.Series:
    """Draw from equation 1. A fish too young for the zone gets no width."""
    lags = {age: years_after_spawning(zone, age) for age in fish["age"].unique()}
    year = fish["brood_year"] + fish["age"].map(lags).astype(float)
    cells = pd.MultiIndex.from_arrays([fish["stock"].str.removesuffix(" catch"), year])
    shared = [
        _STOCK_SD * random.normal() + _YEAR_SD * _wander(random, len(_YEARS), PHI) for _ in _RIVERS
    ]
    met = environment.assign(shared=np.concatenate(shared)).reindex(cells).set_axis(fish.index)
    met[AGE], met[SEX] = 1.0 * (fish["age"] == "1.4"), 1.0 * (fish["sex"] == "F")
    (mean, spread), effects = _WIDTHS[zone], pd.Series(GROWTH_EFFECTS[zone])
    noise = met["shared"] + random.normal(size=len(fish))
    return mean + met[effects.index] @ effects + spread * noise
