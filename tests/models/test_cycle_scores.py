import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from salmonlib import forecast_cycle_lines, score_cycle_lines
from salmonlib.errors import InputError, TooFewPointsError

YEARS = np.arange(1960, 1997)


def cyclic(growth=1.0):
    fish = pd.DataFrame({"1.2": 1 + YEARS % 4, "1.3": 1 + YEARS % 5}, index=YEARS) * 1e6
    return fish.mul(growth ** (YEARS - YEARS[0]), axis="index")


def scored(fish, runs=None, **options):
    forecasts = {
        name: [forecast_cycle_lines(fish, year, cycles=cycles) for year in range(1977, 1997)]
        for name, cycles in {"All": None, "Three": 3}.items()
    }
    return score_cycle_lines(forecasts, fish.sum(axis=1) if runs is None else runs, **options)


def test_a_perfectly_cyclic_stock_is_always_forecast_closely():
    record = scored(cyclic())
    assert record.scores.loc[["All", "Three"], "close"].tolist() == [1, 1]
    assert (len(record.years), record.chance(0.8)) == (20, 1)


def test_a_growing_stock_is_always_forecast_too_low():
    record = scored(cyclic(1.1))
    assert (record.best, record.scores.at["All", "too_low"]) == (0, 1)
    assert record.chance(0.8) == pytest.approx(0.2**20)


def test_a_scored_forecast_is_the_mean_of_its_lines():
    fish = cyclic(1.1)
    expected = (
        fish.loc[[1978, 1982, 1986], "1.2"].mean() + fish.loc[[1975, 1980, 1985], "1.3"].mean()
    )
    assert scored(fish).table.at[("Three", 1990), "forecast"] == pytest.approx(expected)


def test_an_error_is_a_share_of_the_run_and_is_held_to_the_given_standard():
    runs = cyclic().sum(axis=1)
    runs.loc[1992:] *= 1.5  # a third too low, in five years of twenty
    assert scored(cyclic(), runs, within=0.34).best == 1
    record = scored(cyclic(), runs, within=0.33)
    assert record.scores.loc["All", ["close", "error"]].tolist() == pytest.approx([0.75, 1 / 12])
    assert record.chance(0.9) == pytest.approx(binom.cdf(15, 20, 0.9))
    assert "Within 33%" in record.summary().frame


def test_years_without_a_run_are_left_out_and_last_year_is_the_calendar_year():
    runs = pd.Series({1979: 100.0, 1980: 110.0, 1985: 1000.0, 1986: 0.0, 1987: np.nan})
    record = scored(cyclic(), runs)
    assert list(record.years) == [1979, 1980, 1985]
    assert record.scores.at["Last year's run", "error"] == pytest.approx(1 / 11)


def test_bad_requests_are_refused():
    forecast, runs = forecast_cycle_lines(cyclic(), 1990), cyclic().sum(axis=1)
    with pytest.raises(TooFewPointsError, match="whose run is known"):
        score_cycle_lines([forecast], runs.loc[:1980])
    with pytest.raises(InputError, match="two forecasts for one year"):
        score_cycle_lines([forecast, forecast], runs)
    with pytest.raises(InputError, match="within"):
        score_cycle_lines([forecast], runs, within=0)
