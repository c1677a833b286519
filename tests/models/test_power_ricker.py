import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from salmonlib.errors import (
    DegenerateFitError,
    FitWarning,
    InputError,
    NonPositiveError,
    TooFewPointsError,
)
from salmonlib.models.power_ricker import PowerRicker, fit_power_ricker, mean_return_per_spawner


def noisy_broods(seed, n=12):
    rng = np.random.default_rng(seed)
    spawners = rng.lognormal(0, 0.6, n)
    return spawners, PowerRicker(6, 1.4, 0.8).predict(spawners) * rng.lognormal(0, 0.5, n)


@given(st.floats(0.5, 50), st.floats(0.3, 4), st.floats(0.05, 3))
def test_an_exact_curve_is_recovered(a, b, c):
    spawners = np.linspace(0.1, 3, 12)
    curve = fit_power_ricker(spawners, PowerRicker(a, b, c).predict(spawners)).curve
    assert (curve.a, curve.b, curve.c) == pytest.approx((a, b, c), rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_a_global_search_finds_nothing_better(seed):
    spawners, returns = noisy_broods(seed)

    def error(shape):
        curves = np.exp(np.outer(np.log(spawners), shape[0]) - np.outer(spawners, shape[1]))
        return returns @ returns - (returns @ curves) ** 2 / (curves**2).sum(axis=0)

    best = optimize.differential_evolution(
        error, [(-3, 15), (-3, 15)], seed=0, vectorized=True, updating="deferred", polish=False
    )
    assert fit_power_ricker(spawners, returns, warn=False).squared_error <= best.fun * (1 + 1e-9)


def test_the_unit_of_count_does_not_change_the_forecast():
    spawners, returns = noisy_broods(3, n=30)
    in_millions = fit_power_ricker(spawners, returns).curve
    in_fish = fit_power_ricker(spawners * 1e6, returns * 1e6).curve
    assert in_fish.predict(1.3e6) == pytest.approx(in_millions.predict(1.3) * 1e6, rel=1e-5)
    assert in_fish.peak == pytest.approx(in_millions.peak * 1e6, rel=1e-5)


def test_the_log_scale_agrees_with_statsmodels():
    spawners, returns = noisy_broods(3, n=30)
    design = sm.add_constant(np.column_stack([np.log(spawners), -spawners]))
    curve = fit_power_ricker(spawners, returns, scale="log").curve
    expected = sm.OLS(np.log(returns), design).fit().params
    assert [np.log(curve.a), curve.b, curve.c] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("spawners", "returns", "words"),
    [
        ([0.09, 0.12, 0.17, 0.78, 0.83, 1.2], [0.1, 0.1, 1.1, 2.4, 0.8, 0.1], "spikes"),
        ([1, 2, 3, 4, 5], [1, 3, 7, 20, 60], "c is negative"),
        ([1, 2, 3, 4, 5], [9, 4, 2.5, 1.7, 1.2], "b is not positive"),
    ],
)
def test_a_doubtful_curve_warns_and_says_why(spawners, returns, words):
    with pytest.warns(FitWarning, match=words):
        fit = fit_power_ricker(spawners, returns)
    assert words in " ".join(fit.problems)


def test_the_floor_lifts_only_small_returns():
    assert PowerRicker(2, 1, 0).predict([0.01, 1], floor=0.3).tolist() == [0.3, 2]


def test_return_per_spawner_is_the_geometric_mean():
    spawners, returns = noisy_broods(1)
    assert mean_return_per_spawner(spawners, returns) == pytest.approx(
        stats.gmean(returns / spawners)
    )
    with pytest.raises(NonPositiveError, match="return"):
        mean_return_per_spawner([1, 2], [3, 0])
    with pytest.raises(TooFewPointsError):
        mean_return_per_spawner([1], [np.nan])


@pytest.mark.parametrize(
    ("spawners", "returns", "options", "error"),
    [
        ([1, 2, 3, 4], [1, 2, 3, np.nan], {}, TooFewPointsError),
        ([0, 2, 3, 4], [1, 2, 3, 4], {}, NonPositiveError),
        ([1, 2, 3, 4], [0, 2, 3, 4], {"scale": "log"}, NonPositiveError),
        ([1, 1, 2, 2], [1, 2, 3, 4], {}, DegenerateFitError),
        ([1, 2, 3, 4], [0, 0, 0, 0], {}, DegenerateFitError),
        ([1, 2, 3, 4], [1, 2, 3, -4], {}, InputError),
        ([1, 2, 3, 4], [1, 2, 3, 4], {"scale": "root"}, InputError),
    ],
)
def test_unusable_broods_are_refused(spawners, returns, options, error):
    with pytest.raises(error):
        fit_power_ricker(spawners, returns, **options)


def test_one_brood_with_fish_cannot_shape_a_curve():
    with pytest.raises(DegenerateFitError, match="3 different escapements"):
        fit_power_ricker([1, 2, 3, 4, 5], [0, 0, 5, 0, 0])
