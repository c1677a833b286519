import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.cycle_lines import forecast_cycle_lines, line_statistics


def random_runs(seed=0, years=range(1950, 1980)):
    values = np.random.default_rng(seed).normal(100, [5, 20], (len(years), 2))
    return pd.DataFrame(values, index=years, columns=["1.2", "1.3"])


def test_each_age_follows_its_own_period():
    years = np.arange(1950, 1980)
    fish = pd.DataFrame({"2.2": years % 4, "1.3": years % 5, "6": years % 6}, index=years)
    forecast = forecast_cycle_lines(fish, 1983)
    assert forecast.mean.to_dict() == {"2.2": 1983 % 4, "1.3": 1983 % 5, "6": 1983 % 6}
    assert forecast.prediction_limits() == (forecast.total,) * 3


def test_the_forecast_year_and_later_ones_are_not_used():
    fish = random_runs()
    changed = fish.copy()
    changed.loc[1970:] *= 10
    assert forecast_cycle_lines(changed, 1970).total == forecast_cycle_lines(fish, 1970).total


def test_cycles_keeps_the_latest_known_runs_whatever_the_row_order():
    fish = random_runs()
    fish.loc[1972, "1.2"] = np.nan
    forecast = forecast_cycle_lines(fish[::-1], 1980, cycles=3, periods={"1.3": 2})
    assert forecast.mean["1.2"] == pytest.approx(fish.loc[[1964, 1968, 1976], "1.2"].mean())
    assert forecast.mean["1.3"] == pytest.approx(fish.loc[[1974, 1976, 1978], "1.3"].mean())


def test_limits_of_one_age_are_the_textbook_t_interval():
    fish = random_runs()[["1.3"]]
    line = fish.loc[1950::5, "1.3"]
    expected = stats.t.interval(0.8, len(line) - 1, line.mean(), stats.sem(line))
    assert forecast_cycle_lines(fish, 1980).mean_limits()[1:] == pytest.approx(expected)


def test_prediction_limits_cover_four_runs_in_five_and_mean_limits_do_not():
    fish = random_runs(1, range(3000))
    hits = []
    for year in range(30, 3000, 3):
        forecast, run = forecast_cycle_lines(fish, year, cycles=5), fish.loc[year].sum()
        both = (forecast.prediction_limits(), forecast.mean_limits())
        hits.append([limits.low <= run <= limits.high for limits in both])
    predicted, mean = np.mean(hits, axis=0)
    assert predicted == pytest.approx(0.8, abs=0.04)
    assert mean < 0.5


def test_a_lower_limit_is_never_a_negative_run():
    fish = pd.DataFrame({"1.2": [0.0, 100.0]}, index=[2000, 2004])
    assert forecast_cycle_lines(fish, 2008).prediction_limits().low == 0


def test_line_statistics_skip_unknown_runs():
    runs = pd.Series({2001: 1.0, 2005: 3.0, 2009: np.nan, 2002: 7.0, 2006: 7.0})
    table = line_statistics(runs, 4)
    assert table.loc[2001].tolist() == pytest.approx([2, 2, np.sqrt(2)])
    assert table.loc[2002].tolist() == [2, 7, 0]


@pytest.mark.parametrize(
    ("year", "options", "error", "words"),
    [
        (1959, {}, TooFewPointsError, r"Age 1\.3 has 1 known run"),
        (1980, {"cycles": 1}, InputError, "at least 2"),
        (1980, {"periods": {"1.2": 0}}, InputError, "whole number"),
        (1980, {"periods": {"2.2": 5}}, InputError, "not among"),
    ],
)
def test_bad_requests_are_named(year, options, error, words):
    with pytest.raises(error, match=words):
        forecast_cycle_lines(random_runs(), year, **options)


def test_forecasts_for_parts_add_like_one_forecast_of_them_all():
    fish = pd.DataFrame(np.random.default_rng(1).gamma(9, size=(20, 2)), columns=["1.2", "1.3"])
    whole = forecast_cycle_lines(fish, 20)
    added = sum(forecast_cycle_lines(fish[[age]], 20) for age in fish)
    assert added.prediction_limits() == pytest.approx(whole.prediction_limits())
    assert whole.mean_limits(df="longest") == whole.mean_limits(df=4)
    with pytest.raises(InputError, match="20 and 19"):
        whole + forecast_cycle_lines(fish, 19)
