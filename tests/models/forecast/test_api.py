import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import DataWarning, InputError, TooFewPointsError
from salmonlib.models.forecast import (
    MEAN,
    MEMBERS,
    METHODS,
    forecast,
    hindcast,
    next_year,
    score_forecasts,
)

QUICK = {name: METHODS[name] for name in MEMBERS}
CLIMATE = pd.DataFrame({"pdo": np.sin(np.arange(40))}, range(1975, 2015))
OPTIONS = {"covariates": CLIMATE, "groups": {"West": ["A", "B"]}}


@pytest.fixture(scope="module")
def stocks(simulate):
    return [
        simulate("A", first=1988),
        simulate("B", seed=1, first=1988),
        simulate("C", seed=2, first=1995),
    ]


@pytest.fixture(scope="module")
def past(stocks):
    return hindcast(stocks, [2003, 2004, 2005, 2006, 2011], **OPTIONS)


def test_later_data_leave_earlier_forecasts_unchanged(stocks, past, simulate):
    def rewritten(table):
        fish, spawners = table.fish.copy(), table.escapement.copy()
        fish.loc[2005:] *= np.random.default_rng(0).uniform(0, 9, fish.loc[2005:].shape)
        fish.loc[2006:, "1.4"] = 5e6  # an age never seen before
        spawners.loc[2005:] *= 7
        return ReturnTable(table.stock, fish, spawners)

    climate = CLIMATE.copy()
    climate.loc[2005:] = 99
    changed = [*map(rewritten, stocks), simulate("New", first=2005)]
    again = hindcast(changed, range(2003, 2007), **{**OPTIONS, "covariates": climate})
    assert set(again.table.query("year == 2005")["method"]) == {"ensemble", *METHODS}
    for name in ("table", "ages", "groups", "weights"):
        before, after = (
            getattr(each, name).query("year <= 2005").drop(columns="observed", errors="ignore")
            for each in (past, again)
        )
        pd.testing.assert_frame_equal(before.reset_index(drop=True), after.reset_index(drop=True))
    assert again.forecast(2006).totals.loc["A"].ne(past.forecast(2006).totals.loc["A"]).all()


def test_a_hindcast_year_is_the_forecast_made_the_autumn_before(stocks, past):
    year = 2006
    then = forecast([table.through(year - 1) for table in stocks], **OPTIONS)
    assert then.year == year
    for name in ("table", "groups", "methods", "dropped"):
        pd.testing.assert_frame_equal(getattr(then, name), getattr(past.forecast(year), name))


def test_ages_add_to_stocks_and_stocks_to_the_total(past):
    result = past.forecast(2011)
    fish = result.table.pivot(index="stock", columns="age", values="forecast")
    assert fish.drop(columns="total").sum(axis=1).equals(fish["total"])
    assert fish.drop("total").sum().equals(fish.loc["total"])
    assert result.groups.set_index("age")["forecast"].equals(fish.loc[["A", "B"]].sum())
    assert result.table.eval("low < forecast < high").all()


def test_the_ensemble_is_the_weighted_mean_times_the_year_effect(past):
    result = past.forecast(2011)
    members = result.methods.dropna().query("stock == 'A'")
    assert set(members["method"]) == set(MEMBERS)
    assert members["weight"].sum() == pytest.approx(1)
    expected = members["forecast"] @ members["weight"] * result.year_effect
    assert result.totals.loc["A", "forecast"] == pytest.approx(expected, abs=3)


def test_a_method_that_misses_a_stock_has_a_reason_and_no_total(past):
    reason = past.dropped.query("stock == 'C' and year == 2003 and method == 'arima'")["reason"]
    assert reason.item() == "It needs 15 earlier runs and has 8."
    assert past.table.query("year == 2003 and method == 'arima'")["stock"].tolist() == ["A", "B"]


def test_results_survive_the_cache(past):
    assert pickle.loads(pickle.dumps(past)).table.equals(past.table)


def test_a_method_of_ones_own_earns_its_weight(simulate):
    table = simulate(last=2011)

    def informed(history):
        return 1.02 * table.fish.loc[history.year]

    def hopeless(history):
        return 10 * history.run[-1]

    result = forecast(table, year=2011, methods={**QUICK, "good": informed, "bad": hopeless})
    weights = result.methods.dropna().set_index("method")["weight"]
    assert weights["good"] > 0.99 and weights["bad"] < 1e-6


@pytest.mark.parametrize(
    ("answer", "reason"), [(np.nan, "no finite"), (np.inf, "no finite"), (1e12, "50 times")]
)
def test_a_useless_answer_drops_out(stocks, answer, reason):
    result = forecast(stocks[2], methods={**QUICK, "mine": lambda history: answer})
    assert reason in result.dropped.set_index("method").loc["mine", "reason"]
    assert result.table.equals(forecast(stocks[2], methods=QUICK).table)


def test_ages_that_a_method_leaves_out_take_their_recent_mean(stocks):
    result = forecast(stocks[0], methods={"mine": lambda history: {"5_2": 7.0}})
    fish = result.methods.query("stock == 'A' and method == 'mine'")["forecast"].item()
    assert fish == pytest.approx(7 + stocks[0].fish.drop(columns="1.3").tail(5).mean().sum(), abs=3)


def test_stocks_that_end_early_get_wider_limits_and_then_leave_the_total(stocks):
    ended = [stocks[0], stocks[1].through(2008), stocks[2].through(2003)]
    with pytest.warns(
        DataWarning, match="B's last run is that of 2008.*3 years ahead.*--year 2009"
    ):
        result = forecast(ended, methods=QUICK)
    assert (result.year, result.stocks) == (2011, ("A", "B"))
    assert "last known run is that of 2003" in result.left_out["C"]
    sooner = forecast(ended, year=2009, methods=QUICK)
    late, timely = (each.totals.eval("high / low")["B"] for each in (result, sooner))
    assert late > 1.2 * timely


def test_a_run_is_observed_only_if_its_unknown_ages_are_rare(stocks):
    fish = stocks[0].fish.copy()
    fish.loc[2009, "1.1"] = fish.loc[2010, "2.3"] = np.nan
    table = ReturnTable("A", fish)
    observed = hindcast(table, [2009, 2010], methods=QUICK).table.groupby("year")["observed"].max()
    assert observed[2009] == fish.loc[2009].sum() and np.isnan(observed[2010])
    assert next_year(table) == 2011
    fish.loc[2010, ["1.2", "1.3"]] = np.nan
    assert next_year(ReturnTable("A", fish)) == 2010


def test_odd_year_pink_salmon():
    years = pd.RangeIndex(1980, 2011)
    runs = (years % 2) * np.random.default_rng(0).lognormal(13, 0.2, len(years))
    table = ReturnTable("Pink", pd.DataFrame({"0.1": runs}, years))
    made = hindcast(table, [2010, 2011], methods=QUICK).ages.groupby("year")["forecast"].max()
    assert made[2011] == pytest.approx(np.exp(13), rel=0.3)
    assert made[2010] < 0.05 * made[2011]


def test_limits_cover_about_eight_runs_in_ten(simulate):
    stocks = [simulate(str(seed), first=1960, seed=seed) for seed in range(8)]
    scores = score_forecasts(hindcast(stocks, range(1970, 2011), methods=QUICK)).set_index("stock")
    ensemble = scores[scores["method"] == "ensemble"]
    assert 75 <= ensemble.loc[MEAN, "coverage"] <= 87
    assert ensemble.loc[MEAN, "mase"] < 0.8


def test_stocks_that_err_together_widen_the_total(simulate):
    def width(seeds):
        stocks = [simulate(name, seed=seed) for name, seed in zip("ABCD", seeds, strict=True)]
        widths = np.log(forecast(stocks, methods=QUICK).totals.eval("high / low"))
        return widths["total"] / widths.drop("total").mean()

    assert width([0, 0, 0, 0]) > 0.95
    assert width([0, 1, 2, 3]) < 0.7


@settings(max_examples=15)
@given(
    ages=st.sampled_from([["4"], ["3", "4", "5"], ["0.1"], ["1.1", "1.2", "1.3", "2.2"]]),
    years=st.integers(1, 22),
    gaps=st.sampled_from([0, 0.1, 0.5]),
    zeros=st.sampled_from([0, 0.2, 0.9]),
    spread=st.sampled_from([0, 0.5, 3]),
    seed=st.integers(0, 99),
)
def test_any_record_gives_ordered_limits_or_a_reason(ages, years, gaps, zeros, spread, seed):
    random = np.random.default_rng(seed)
    counts = 100 + random.lognormal(9, spread, (years, len(ages) + 1))
    counts[random.random(counts.shape) < zeros] = 0
    counts[random.random(counts.shape) < gaps] = np.nan
    frame = pd.DataFrame(counts, range(2000, 2000 + years), [*ages, "spawners"])
    try:
        result = forecast(ReturnTable("Creek", frame[ages], frame["spawners"]), year=2000 + years)
    except TooFewPointsError as error:
        assert "Creek: " in str(error)
        return
    assert result.table.eval("0 <= low <= forecast <= high < inf").all()
    assert {*result.methods["method"], *result.dropped["method"]} == {"ensemble", *METHODS}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"year": 1989}, "needs 3 earlier runs"),
        ({"year": 2030}, "at most 5 years ahead"),
        ({"year": 2011.5}, "whole years"),
        ({"level": 80}, "between 0 and 1"),
        ({"members": ["oracle"]}, "cannot average oracle"),
        ({"methods": {}}, "at least one method"),
        ({"methods": {"mine": lambda history: [1, 2]}}, "returned 2 values"),
        ({"methods": {"mine": lambda history: "many"}}, "must return numbers"),
        ({"groups": {"West": ["A", "Z"]}}, "The group 'West'"),
        ({"covariates": pd.DataFrame({"pdo": ["warm"]}, [2000])}, "must be numbers"),
    ],
)
def test_bad_requests_name_their_cause(stocks, options, message):
    with pytest.raises(InputError, match=message):
        forecast(stocks[0], **options)


def test_bad_stocks_name_their_cause(stocks):
    for tables, message in [
        ([], "no stock"),
        ([stocks[0], stocks[0]], "Two stocks are named 'A'"),
        ({"Total": stocks[0]}, "like the sum"),
        (stocks[0].to_brood(), "to_returns"),
    ]:
        with pytest.raises(InputError, match=message):
            forecast(tables)


def test_counts_in_millions_are_queried(stocks):
    with pytest.warns(DataWarning, match="thousands or millions"):
        forecast(ReturnTable("A", stocks[2].fish / 1e5), methods=QUICK)
