import numpy as np
import pandas as pd
import pytest

import salmonlib as sl


def stock(change, seed, years=40):
    noise = np.random.default_rng(seed).normal(0, 0.2, years)
    fish = 5000 * (1 + change) ** (np.arange(years) / 10) * np.exp(noise)
    return sl.ReturnTable(str(seed), None, pd.Series(fish, range(1980, 1980 + years)))


def test_a_known_change_is_found_and_covered():
    trends = sl.fit_escapement_trends({str(seed): stock(-0.25, seed) for seed in range(20)})
    changes = trends.change.values()
    assert np.mean([each.estimate for each in changes]) == pytest.approx(-0.25, abs=0.015)
    assert sum(each.low < -0.25 < each.high for each in changes) >= 16
    assert set(trends.directions.values()) == {"falling"}


def test_a_short_record_has_no_trend():
    trends = sl.fit_escapement_trends({"Long": stock(0.3, 0), "Short": stock(0.3, 1, years=9)})
    assert trends.verdict == "The escapement is rising in Long."
    assert trends.summary().cells()[1][-1] == "needs 10 years"
