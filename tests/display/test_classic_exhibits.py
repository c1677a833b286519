"""The tables and figures of the methods of Ossiander and Rogers."""

import numpy as np
import pandas as pd
import pytest

import salmonlib as sl

WOOD = sl.example_returns()["Wood"]
BROODS, AGES = WOOD.to_brood(), ["1.2", "2.2", "1.3", "2.3"]
RUNS = pd.DataFrame({"1.2": [1.0, 10, 3, 20, 8]}, range(2001, 2006))
X, Y = pd.Series([1.0, 2, 3, 4], name="Fry"), pd.Series([2.1, 3.9, 6.2, 7.8], name="Run")
RESULTS = {
    "cycle lines": lambda: sl.forecast_cycle_lines(WOOD.fish, 2012),
    "scores": lambda: sl.score_cycle_lines([sl.forecast_cycle_lines(WOOD.fish, 2011)], WOOD.run),
    "curve": lambda: sl.fit_power_ricker(BROODS.escapement, BROODS.recruits, warn=False),
    "line": lambda: sl.fit_line(BROODS.escapement, BROODS.recruits),
    "proration": lambda: sl.prorate(1e6, WOOD.fish[AGES].tail(3)),
    "tree": lambda: sl.probability_tree(
        BROODS.recruits.loc[1990:1992], sl.maturity_schedule(BROODS.fish[AGES], warn=False)
    ),
    "tree by total age": lambda: sl.probability_tree(
        pd.Series({1990: 5.0}), pd.Series({"4": 0.4, "5": 0.6})
    ),
}


def drawn(plot, label):
    panels = plot.figure().axes
    return [line.get_xydata() for p in panels for line in p.lines if line.get_label() == label]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_prints_briefly_and_has_a_table_and_a_figure(name):
    result = RESULTS[name]()
    assert 2 < len(repr(result).splitlines()) <= 11
    assert result.summary().cells()
    assert result.plot().alt
    assert result.plot().figure().axes


def test_a_line_is_laid_out_with_its_mean_and_sd():
    assert sl.tables.cycle_lines(RUNS, 2, digits=1).cells() == [
        ["1.2", "2001", "1.0", "3.0", "8.0", "4.0", "3.6"],
        ["1.2", "2002", "10.0", "20.0", "", "15.0", "7.1"],
    ]
    [means] = drawn(sl.plots.cycle_lines(RUNS, 2), "Mean of the year's line")
    assert means[:, 1].tolist() == [4, 15, 4, 15, 4]
    with pytest.raises(sl.InputError, match=r"periods names '1\.3'"):
        sl.tables.cycle_lines(RUNS, {"1.3": 5})


def test_each_brood_is_drawn_in_the_panel_of_its_line():
    panels = drawn(sl.plots.cycle_broods(RUNS["1.2"], 2 * RUNS["1.2"], 4), "Brood year")
    assert [points[:, 1].tolist() for points in panels] == [[2, 16], [20], [6], [40]]


def test_the_parts_of_a_sum_are_pooled_by_age():
    one = sl.forecast_cycle_lines(RUNS, 2006, periods={"1.2": 2})
    forecasts = {"One": [one], "Both": [one + one]}
    assert sl.tables.cycle_forecasts(forecasts).frame["Forecast", "1.2"].tolist() == [15, 30]
    assert sl.tables.cycle_forecasts(forecasts, variances=True).frame["Total"].tolist() == [25, 50]


def test_correlations_agree_with_numpy_in_each_block():
    fits = {"All": {"Fry": sl.fit_line(X, Y)}, "Kept": {"Fry": sl.fit_line(X, Y, omit=[3])}}
    row = sl.tables.correlations(fits).frame.loc["Fry"]
    assert row["All", "r"] == pytest.approx(np.corrcoef(X, Y)[0, 1])
    assert row["Kept", "r"] == pytest.approx(np.corrcoef(X[:3], Y[:3])[0, 1])


def test_a_regression_figure_shows_the_forecast_the_printed_line_and_what_was_left_out():
    printed = pd.DataFrame({"Intercept": 1.0, "Slope": 0.0}, ["Wood"])
    fits = {"Wood": sl.fit_line(X, (2 * X).mask(X == 4, 1), omit=[3])}
    plot = sl.plots.regressions(fits, at={"Wood": 6}, printed=printed)
    np.testing.assert_allclose(drawn(plot, "Forecast"), [[[6, 12]]])
    np.testing.assert_allclose(drawn(plot, "Left out"), [[[4, 1]]])
    assert set(drawn(plot, "Printed line")[0][:, 1]) == {1}


def test_a_curve_in_single_fish_keeps_its_small_parameter_and_its_doubts():
    spawners = np.array([1, 2, 3, 4, 5]) * 1e5
    fit = sl.fit_power_ricker(spawners, 3 * spawners * np.exp(2e-6 * spawners), warn=False)
    assert fit.summary().cells() == [["5", "3.00", "1.000", "−0.00000200"]]
    assert "grow without limit" in fit.summary().note
