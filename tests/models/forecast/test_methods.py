"""Each method against statsmodels, a closed form or a simulated truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.errors import SalmonlibError
from salmonlib.models.forecast import LABELS, METHODS, History, dynamic, time_series
from salmonlib.models.forecast.history import as_peers


def predict(method, table, year=2011, **options):
    history = History.before(table, year, **options)
    result = METHODS[method](history)
    return result if isinstance(result, pd.Series) else pd.Series(result, history.labels)


def test_every_method_has_a_label():
    assert set(LABELS) == {"ensemble", *METHODS}


@pytest.mark.parametrize(("method", "years"), [("last_year", 1), ("mean_4", 4), ("mean_5", 5)])
def test_recent_means(simulate, method, years):
    table = simulate()
    assert predict(method, table).tolist() == pytest.approx(table.fish.tail(years).mean().tolist())


def test_smoothing_follows_a_trend_and_averages_noise():
    fish = pd.DataFrame({"4": 100.0 * np.arange(1, 31), "5": [900.0, 1100.0] * 15})
    forecast = predict("exponential_smoothing", ReturnTable("Creek", fish), 30)
    assert forecast["4"] == pytest.approx(fish["4"].ewm(alpha=0.95).mean().iloc[-1])
    assert forecast["5"] == pytest.approx(fish["5"].ewm(alpha=0.05).mean().iloc[-1])


@pytest.mark.parametrize(
    ("order", "ar", "ma"), [((1, 0, 0), 0.7, 0), ((1, 0, 1), 0.6, 0.4), ((0, 1, 1), 1, -0.5)]
)
def test_arima_agrees_with_statsmodels(order, ar, ma):
    series = 10 + lfilter([1, ma], [1, -ar], np.random.default_rng(1).normal(0, 0.3, 300))
    expected = sm.tsa.ARIMA(series, order=order).fit().forecast()[0]
    assert time_series._fit_arima(series, *order)[1] == pytest.approx(expected, abs=0.03)


def test_arima_finds_a_four_year_cycle():
    runs = np.tile([1e6, 1e5, 5e4, 2e5], 10) * np.random.default_rng(0).lognormal(0, 0.05, 40)
    table = ReturnTable("Creek", pd.DataFrame({"4": runs}))
    assert predict("arima", table, 40)["4"] == pytest.approx(1e6, rel=0.15)


def test_sibling_regression_is_least_squares_within_a_brood(simulate):
    table = simulate()
    broods = table.to_brood().fish
    fit = sm.OLS(broods["1.3"], sm.add_constant(broods["1.2"]), missing="drop").fit()
    forecast = predict("sibling", table)
    assert forecast["1.3"] == pytest.approx(fit.predict([1, broods.loc[2006, "1.2"]])[0])
    assert np.isnan(forecast["2.2"])  # there is no 2.1


def test_log_sibling_is_least_squares_on_padded_logs(simulate):
    fish = simulate().fish
    logs = np.log(fish + 0.1 * fish.mean())
    fit = sm.OLS(logs["2.3"], sm.add_constant(logs["2.2"].shift()), missing="drop").fit()
    expected = np.exp(fit.predict([1, logs["2.2"].iloc[-1]])[0]) - 0.1 * fish["2.3"].mean()
    assert predict("log_sibling", simulate())["2.3"] == pytest.approx(expected)


def test_a_covariate_acts_in_the_year_of_ocean_entry(simulate):
    fish = simulate(last=2011, brood_sd=0.05, age_sd=0.02).fish.copy()
    warmth = pd.Series(np.random.default_rng(2).normal(0, 0.4, 40), range(1975, 2015))
    warmth[2008] = 0.5
    fish["1.3"] *= np.exp(warmth.shift(3))
    table, truth = ReturnTable("Creek", fish), fish.loc[2011, "1.3"]
    informed = predict("covariate_sibling", table, covariates=warmth.to_frame("warmth"))
    assert informed["1.3"] == pytest.approx(truth, rel=0.1)
    assert predict("log_sibling", table)["1.3"] < 0.8 * truth


def test_kalman_filter_agrees_with_statsmodels_across_a_gap():
    random = np.random.default_rng(3)
    design = np.column_stack([np.ones(30), random.normal(size=(30, 2))])
    response = design @ [1, 0.6, -0.2] + random.normal(size=30)
    response[[7, 20]] = np.nan
    drift = np.diag(dynamic._YEARLY_DRIFT)
    model = KalmanFilter(1, 3, obs_cov=[[1]], transition=np.eye(3), selection=np.eye(3))
    model.bind(response.copy())
    model["design"], model["state_cov"] = design.T[None], drift
    model.initialize_known(dynamic._PRIOR_MEAN, np.diag(dynamic._PRIOR_VARIANCE) + drift)
    ours = dynamic.kalman_coefficients(response[:, None], design[:, None])
    assert ours[0] == pytest.approx(model.filter().filtered_state[:, -1])


@pytest.mark.parametrize("method", ["pooled_sibling", "dynamic_sibling", "dynamic_parents"])
def test_siblings_explain_most_of_what_a_mean_misses(simulate, method):
    table = simulate(first=1960, age_sd=0.05)

    def error(name):
        made = [predict(name, table, year)["1.3"] for year in range(1995, 2011)]
        return np.abs(np.log(made / table.fish.loc[1995:, "1.3"])).mean()

    assert error(method) < 0.5 * error("mean_5")


def test_pooling_lets_a_short_record_learn_from_a_long_one():
    def cyclic(name, first):
        years = pd.RangeIndex(first, 2012)
        runs = np.where(years % 4 == 0, 9e5, 1e5)
        return History.before(ReturnTable(name, pd.DataFrame({"4": runs}, years)), 2012)

    short, long = cyclic("Short", 2005), cyclic("Long", 1950)
    alone, pooled = (METHODS["pooled_sibling"](h)[0] for h in (short, as_peers([short, long])[0]))
    assert abs(pooled - 9e5) < 0.6 * abs(alone - 9e5)


@pytest.mark.parametrize(("method", "ages"), [("ricker", ["1.2", "2.3"]), ("ossiander", ["1.3"])])
def test_curves_recover_a_stock_without_noise(simulate, method, ages):
    """The tree leans towards the parents' ages, so it is exact only for a stock of one age."""
    whole = simulate(last=2011, brood_sd=0, age_sd=0)
    table = ReturnTable("Creek", whole.fish[ages], whole.escapement)
    assert predict(method, table).tolist() == pytest.approx(table.fish.loc[2011].tolist(), 1e-3)


def test_mueller_expects_old_fish_of_old_parents():
    years = pd.RangeIndex(1960, 2011)
    old = pd.Series(np.random.default_rng(4).uniform(0.1, 0.9, len(years)), years)
    for year in years[5:]:
        old[year] = 0.5 * old[year] + 0.25 * (old[year - 4] + old[year - 5])
    spawners = pd.Series(np.random.default_rng(5).uniform(3e4, 6e4, len(years)), years)

    def old_share(of_parents):
        old[[2006, 2007]] = of_parents
        table = ReturnTable("Creek", 1e5 * pd.DataFrame({"1.2": 1 - old, "1.3": old}), spawners)
        forecast = predict("mueller", table)
        return forecast["1.3"] / forecast.sum()

    assert old_share(0.7) > 0.5 > old_share(0.3)


def test_cycle_lines_average_the_last_three_turns(simulate):
    table = simulate()
    forecast = predict("cycle_lines", table)
    assert forecast["2.2"] == pytest.approx(table.fish.loc[[1999, 2003, 2007], "2.2"].mean())
    assert forecast["1.3"] == pytest.approx(table.fish.loc[[1996, 2001, 2006], "1.3"].mean())


def test_a_failed_brood_is_left_out_of_the_curves(simulate):
    broods = simulate().to_brood()
    fish = broods.fish.copy()
    fish.loc[1990] = 0
    table = BroodTable("Creek", fish, broods.escapement).to_returns()
    assert predict("ricker", table).sum() == pytest.approx(predict("ricker", simulate()).sum(), 0.1)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "last_year"])
def test_three_years_are_too_few(simulate, method):
    with pytest.raises(SalmonlibError, match=r"needs|No common age"):
        predict(method, simulate(first=2008))
