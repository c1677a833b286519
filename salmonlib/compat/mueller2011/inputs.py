"""The thesis's variables for any of its stocks, and the figures quoted in its text."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import pandas as pd

from salmonlib.core.seasons import WINTER, lag_mean, seasonal_mean, stage_lags
from salmonlib.models.age_composition import (
    CompositionFit,
    age_shares,
    fit_age_composition,
)
from salmonlib.models.spawner_measures import spawner_measures
from salmonlib.sources.checks import Check
from salmonlib.sources.mueller2011 import data

__all__ = [
    "FULL",
    "MODELLED",
    "STEP",
    "UGASHIK",
    "YEARS",
    "Stock",
    "fecundity",
    "full_fit",
    "stated_size",
    "stock",
    "text_checks",
    "three_ocean",
]

UGASHIK = "Ugashik"
MODELLED = (UGASHIK, data.BAYWIDE)
YEARS = range(1966, 2006)  # of return
FULL = ["M", "S", "AT", "PDO"]
STEP = 0.1  # in M, to put its effect in words


@dataclass(frozen=True, eq=False)
class Stock:
    """One stock's major ages, in fish.

    ``spawners``, their ``measures`` and ``brood`` are by brood year. ``returns`` and
    ``predictors`` are by year of return: M and M2 are shares, S is in millions, AT and ATS in °F.
    """

    spawners: pd.DataFrame
    measures: pd.DataFrame
    brood: pd.DataFrame
    returns: pd.DataFrame
    predictors: pd.DataFrame

    @property
    def studied(self) -> pd.DataFrame:
        """The returns of the years that the thesis modelled."""
        return self.returns.reindex(YEARS)

    @property
    def recruits(self) -> pd.Series:
        """The returns of each complete brood."""
        return self.brood.sum(axis=1, skipna=False)


@cache
def stock(name: str) -> Stock:
    """Load a stock and work out its predictors."""
    spawners, brood = data.spawner_table(name).fish, data.brood_table(name)
    measures, shares = spawner_measures(spawners, fecundity()), age_shares(spawners)
    parents = {"M": measures["M"], "M2": shares["2.2"] + shares["2.3"], "S": measures["S"] / 1e6}
    lags = stage_lags(data.AGES, "spawning")
    predictors = pd.DataFrame({key: lag_mean(series, lags) for key, series in parents.items()})
    return Stock(
        spawners, measures, brood.fish, brood.to_returns().fish, predictors.join(_climate())
    )


@cache
def _climate() -> pd.DataFrame:
    """Average the climate over the years in which each run's fish felt it.

    "ATS inferred" is not in the text. Found by search, it is the window that gives Table 2.
    """
    air, pdo = data.monthly_temperature(), data.monthly_pdo()
    lake, sea = stage_lags(data.AGES, "first lake winter"), stage_lags(data.AGES, "ocean winters")
    return pd.DataFrame(
        {
            "AT": lag_mean(seasonal_mean(air, WINTER), lake),
            "PDO": lag_mean(seasonal_mean(pdo, WINTER), sea),
            "ATS": lag_mean(seasonal_mean(air, (5, 6, 7)), lake),
            "ATS inferred": lag_mean(seasonal_mean(air, (4, 5, 6, 7)), (5, 6, 7)),
        }
    )


@cache
def fecundity() -> dict[int, float]:
    """Return eggs per female, by ocean age."""
    return data.printed("fecundity")["eggs"].to_dict()


def three_ocean(shares: pd.DataFrame) -> pd.Series:
    """Add the two ages that spend three winters at sea."""
    return shares["1.3"] + shares["2.3"]


def stated_size(name: str) -> float:
    """Return the effective sample size that the thesis states, in fish a year."""
    return float(_text().at[f"effective sample size, {name}", "value"])


@cache
def full_fit(name: str) -> CompositionFit:
    """Fit all four predictors as the thesis did: its sample size, rounded to whole fish."""
    fish, predictors = stock(name).studied, stock(name).predictors
    return fit_age_composition(
        fish, predictors, terms=FULL, sample_size=stated_size(name), whole_fish=True
    )


def text_checks(computed: Mapping[str, float]) -> list[Check]:
    """Check figures quoted in the text, by their names in ``printed_text``."""
    return [
        Check("Text", name, value, float(computed[name]), tolerance)
        for name, value, tolerance in _text().loc[list(computed)].itertuples()
    ]


@cache
def _text() -> pd.DataFrame:
    return data.printed("printed_text")
