import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import anova_lm

from salmonlib.errors import DegenerateFitError, TooFewPointsError
from salmonlib.stats.odd_even import odd_even_anova

RANDOM = np.random.default_rng(1)
SERIES = {
    name: pd.Series(RANDOM.normal(level, 1, len(years)), years).drop([1991, 1993])
    for name, level, years in [
        ("a", 0, range(1976, 2008)),
        ("b", 2, range(1981, 2000)),
        ("c", 1, range(1966, 2007)),
    ]
}


def test_unbalanced_series_match_statsmodels_type_two():
    data = pd.concat(SERIES, names=["stock", "year"]).reset_index(name="y")
    theirs = anova_lm(smf.ols("y ~ stock * odd", data.eval("odd = year % 2")).fit(), typ=2)
    ours = odd_even_anova(SERIES)
    assert [ours.f, ours.p_value] == pytest.approx(list(theirs.loc["odd", ["F", "PR(>F)"]]))
    assert ours.interaction_p == pytest.approx(theirs.at["stock:odd", "PR(>F)"])
    assert ours.degrees == theirs.at["Residual", "df"]


def test_one_series_is_a_t_test():
    y = SERIES["a"]
    ours, even = odd_even_anova({"a": y}), y.index % 2 == 0
    assert ours.p_value == pytest.approx(stats.ttest_ind(y[even], y[~even]).pvalue)
    assert ours.difference == pytest.approx(ours.means.at["a", "even"] - y[~even].mean())
    assert np.isnan(ours.interaction_p)


def test_series_that_cannot_be_tested_are_refused():
    with pytest.raises(TooFewPointsError, match="both odd and even"):
        odd_even_anova({"pinks": pd.Series([1.0, 2, 3], [2001, 2003, 2005])})
    with pytest.raises(DegenerateFitError):
        odd_even_anova({"flat": pd.Series(0.0, range(2000, 2010))})
