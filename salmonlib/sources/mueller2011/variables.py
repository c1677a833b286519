"""The thesis's predictors, for any of its stocks."""

from collections.abc import Sequence
from functools import cache

import pandas as pd

from salmonlib.core.seasons import WINTER, lag_mean, seasonal_mean, stage_lags
from salmonlib.models.age_composition import age_shares
from salmonlib.models.spawner_measures import spawner_measures
from salmonlib.sources.mueller2011 import data

__all__ = ["predictors"]


def predictors(
    stock: str, *, spring: Sequence[int] = (5, 6, 7), spring_lags: Sequence[int] = (3, 4, 5)
) -> pd.DataFrame:
    """Return the predictors by year of return, each a mean over the years in which a run felt it.

    M is the 3-ocean share of the parents and M2 the share that spent two winters in a lake. S is
    the parents, in millions. AT is air temperature in the first lake winter, in °F, and PDO the
    index of the winters at sea. ATS is air temperature in the months of ``spring``, ``spring_lags``
    years before the return; the defaults are those of the thesis's text.

    >>> predictors("Ugashik").loc[2005, ["M", "S"]].round(2).to_dict()
    {'M': 0.56, 'S': 1.05}
    """
    fish = data.spawners(stock).fish
    measures, shares = spawner_measures(fish, data.fecundity()), age_shares(fish)
    parents = {"M": measures["M"], "M2": shares["2.2"] + shares["2.3"], "S": measures["S"] / 1e6}
    lags = stage_lags(data.AGES, "spawning")
    felt = pd.DataFrame({name: lag_mean(series, lags) for name, series in parents.items()})
    return felt.join(_climate(tuple(spring), tuple(spring_lags)))


@cache
def _climate(spring: tuple[int, ...], spring_lags: tuple[int, ...]) -> pd.DataFrame:
    air = data.temperature()
    lake, sea = stage_lags(data.AGES, "first lake winter"), stage_lags(data.AGES, "ocean winters")
    return pd.DataFrame(
        {
            "AT": lag_mean(seasonal_mean(air, WINTER), lake),
            "PDO": lag_mean(seasonal_mean(data.pdo(), WINTER), sea),
            "ATS": lag_mean(seasonal_mean(air, spring), spring_lags),
        }
    )
