import numpy as np
import pandas as pd
import pytest

from salmonlib.core.tables import BroodTable, ReturnTable

SHARES = {"1.1": 0.01, "1.2": 0.39, "1.3": 0.35, "2.2": 0.15, "2.3": 0.1}


@pytest.fixture(scope="session")
def simulate():
    """A Ricker stock whose broods vary by `brood_sd`, and each of their ages by `age_sd`."""

    def stock(name="Creek", *, first=1985, last=2010, seed=0, brood_sd=0.5, age_sd=0.2):
        random = np.random.default_rng(seed)
        broods = pd.RangeIndex(first - 6, last + 1)
        spawners = pd.Series(random.uniform(4e4, 2e5, len(broods)), broods)
        luck = random.normal(0, brood_sd, len(broods))
        recruits = spawners * np.exp(1.5 - 5e-6 * spawners + luck)
        scatter = random.lognormal(0, age_sd, (len(broods), len(SHARES)))
        fish = np.outer(recruits, list(SHARES.values())) * scatter
        returns = BroodTable(name, pd.DataFrame(fish, broods, list(SHARES))).to_returns()
        return ReturnTable(name, returns.fish.loc[first:last].round(), spawners)

    return stock
