"""The report's fits and forecasts with its own settings, which the ledger checks."""

import pandas as pd

from salmonlib.models.power_ricker import PowerRickerFit, fit_power_ricker
from salmonlib.models.probability_tree import ProbabilityTree, maturity_schedule, probability_tree
from salmonlib.models.proration import prorate
from salmonlib.sources.ossiander1967.catches import high_seas_catch, runs, with_peninsula
from salmonlib.sources.ossiander1967.data import RIVERS, YEAR, adak
from salmonlib.sources.ossiander1967.parents import ages, broods, curves
from salmonlib.stats.regression import LineFit, fit_line

__all__ = ["FLOORS", "age_mix", "fits", "prorated_runs", "run", "seine_lines", "trees"]

FLOORS = {"Kvichak": 0.3}  # million fish: the least that the report allowed any brood


def prorated_runs() -> pd.DataFrame:
    """Each inshore run with its share of the high-seas catch of each age, in fish."""
    inshore, catches = runs(), high_seas_catch().iterrows()
    return with_peninsula({year: prorate(catch, inshore.loc[year]).run for year, catch in catches})


def fits() -> dict[str, PowerRickerFit]:
    """The least-squares optimum for each river that has a printed curve."""
    past = broods()
    return {r: fit_power_ricker(past[r, "E"], past[r, "R"], warn=False) for r in curves()}


def trees(returns: pd.Series) -> dict[str, ProbabilityTree]:
    """Each river's tree, from the returns expected of it by river and brood year."""
    grown = {}
    for river in RIVERS:
        past, smolts, parents = ages(river)
        schedule = maturity_schedule(past, warn=False)
        grown[river] = probability_tree(returns[river], schedule, smolts=smolts, parents=parents)
    return grown


def run(grown: dict[str, ProbabilityTree]) -> pd.DataFrame:
    """The trees' run of 1967 by river and age, in millions."""
    return pd.DataFrame({river: tree.run(YEAR) for river, tree in grown.items()}).T


def seine_lines() -> tuple[dict[str, LineFit], dict[str, float]]:
    """Each ocean age's run on the seine catch, and the catch that forecasts 1967."""
    pairs = adak()
    lines = {age: fit_line(catch, came) for age, (catch, came) in pairs.items()}
    return lines, {age: catch[YEAR] for age, (catch, _) in pairs.items()}


def age_mix() -> tuple[pd.Series, pd.Series]:
    """The younger fish's share of the seine catch, and of the run that followed."""
    (young, two_ocean), (old, three_ocean) = adak().values()
    return young / (young + old), two_ocean / (two_ocean + three_ocean)
