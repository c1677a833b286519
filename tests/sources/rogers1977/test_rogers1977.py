import numpy as np
import pandas as pd
import pytest

from salmonlib.compat.built import built
from salmonlib.compat.rogers1977 import forecasts, hindsight
from salmonlib.core.tables import ReturnTable
from salmonlib.sources.rogers1977.data import AGES, lake_runs, printed, system_runs

YEARS = np.arange(1960, 1997)


def cyclic_stock(growth=1.0):
    fish = pd.DataFrame({"1.2": 1 + YEARS % 4, "1.3": 1 + YEARS % 5}, index=YEARS) * 1e6
    return ReturnTable("Wood", fish.mul(growth ** (YEARS - YEARS[0]), axis="index"))


def test_age_percentages_add_to_a_hundred():
    percent = printed("system", "brood_year")[AGES].dropna()
    assert percent.sum(axis=1).between(99, 101).all()


def test_the_lakes_add_up_to_the_system_in_the_same_years():
    four, five = lake_runs(4), lake_runs(5)
    lakes = sum(four.values()) + five["Aleknagik"]
    gaps = (lakes / 1e3 - system_runs())[["1.2", "1.3"]].abs().dropna()
    assert len(gaps) > 20
    assert gaps.median().max() < 0.02


def test_limits_for_a_run_enclose_those_for_the_mean():
    for forecast in forecasts.system_forecasts().values():
        of_mean, of_run = forecasts.limits(forecast)
        assert of_run.low < of_mean.low < of_mean.high < of_run.high


def test_a_perfectly_cyclic_stock_bears_the_claim_out():
    facts = hindsight.claim({"Wood": cyclic_stock()}).facts
    assert (facts["close_A"], facts["close_B"], facts["later_count"]) == ("100%", "100%", "20")


def test_a_growing_stock_is_always_forecast_too_low():
    facts = hindsight.claim({"Wood": cyclic_stock(1.1)}).facts
    assert (facts["close_best"], facts["low_A"], facts["claim_p"]) == ("0%", "100%", "below 0.001")


def test_a_replayed_forecast_is_the_mean_of_its_lines():
    stock = cyclic_stock(1.1)
    expected = stock.fish.loc[[1978, 1982, 1986], "1.2"].mean()
    expected += stock.fish.loc[[1975, 1980, 1985], "1.3"].mean()
    assert hindsight.replay(stock, 3).at[1990, "forecast"] == pytest.approx(expected)


def test_a_figure_printed_twice_is_in_the_ledger_only_if_it_differs(bundled_project):
    repeats = [c for c in built(bundled_project, "rogers1977").checks if "as in" in c.quantity]
    assert {check.status for check in repeats} == {"explained"}
