import numpy as np
import pandas as pd
import pytest

from salmonlib.core.tables import BroodTable
from salmonlib.errors import InputError
from salmonlib.models.maturity import fit_maturity, older_share

FISH = pd.DataFrame(
    {"1.3": [50, 0, 10], "2.3": [20, 0, 10], "1.4": [20, 0, 10], "1.5": [10, 0, None]},
    [2000, 2001, 2002],
)


def test_the_share_goes_by_total_age_and_skips_empty_or_unfinished_broods():
    assert older_share(BroodTable("A", FISH)).to_dict() == {2000: 0.5}
    assert older_share(BroodTable("A", FISH), age=7).to_dict() == {2000: 0.1}


def test_an_age_that_divides_nothing_is_refused():
    with pytest.raises(InputError, match="age 8 does not divide"):
        older_share(BroodTable("A", FISH), age=8)


def test_a_true_effect_is_found_and_sized_per_standard_deviation():
    shape = np.linalg.cholesky(0.7 ** np.abs(np.subtract.outer(range(35), range(35))))
    results = []
    for seed in range(20):
        random = np.random.default_rng(seed)
        sea = pd.DataFrame(random.normal(200, 50, (45, 3)), range(1970, 2015), list("abc"))
        share = 0.7 - 0.001 * sea["a"].loc[1975:2009] + 0.05 * shape @ random.normal(size=35)
        fit = fit_maturity(share, sea)
        results.append(fit.effects.assign(slope=fit.effects["estimate"] / fit.units))
    mean = pd.concat(results).groupby("term").mean()
    assert mean.at["a", "slope"] == pytest.approx(-0.001, rel=0.05)
    assert mean.at["a", "importance"] > 0.99
    assert mean.loc[["b", "c"], "importance"].max() < 0.5


def test_percentages_are_refused():
    with pytest.raises(InputError, match="proportion"):
        fit_maturity(pd.Series([45.0], [2000]), pd.DataFrame({"a": [1]}, [2000]))
