import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError
from salmonlib.models.age_composition import (
    compare_age_models,
    durbin_watson_p,
    effective_sample_size,
    fit_age_composition,
    hindcast_age_composition,
    one_age,
    residual_checks,
)

TRUTH = np.array([[0.5, 0.8, 0.0], [-0.3, -0.6, 0.0]])


def simulate(years=30, size=40, seed=1):
    random = np.random.default_rng(seed)
    x = pd.DataFrame(random.normal(size=(years, 2)), range(1970, 1970 + years), ["old", "wind"])
    logits = np.pad(sm.add_constant(x).to_numpy() @ TRUTH.T, ((0, 0), (0, 1)))
    counts = random.multinomial(size, special.softmax(logits, axis=1))
    return pd.DataFrame(counts, x.index, ["1.2", "1.3", "2.2"]), x


FISH, X = simulate()


def test_agrees_with_mnlogit_on_single_fish():
    fit = fit_age_composition(FISH, X, terms=["old", "wind", "old:wind"], sample_size=40)
    ages = np.repeat(np.tile([1, 2, 0], len(FISH)), FISH.to_numpy().ravel())
    design = np.repeat(sm.add_constant(X.assign(both=X["old"] * X["wind"])).to_numpy(), 40, axis=0)
    other = sm.MNLogit(ages, design).fit(disp=False)
    np.testing.assert_allclose(fit.coefficients, other.params.T, atol=1e-7)
    np.testing.assert_allclose(fit.standard_errors, other.bse.T, rtol=1e-6)
    np.testing.assert_allclose(fit.p_values, other.pvalues.T, atol=1e-6)
    assert fit.log_likelihood == pytest.approx(
        stats.multinomial.logpmf(FISH.to_numpy(), 40, fit.fitted).sum()
    )
    pd.testing.assert_frame_equal(fit.predict(X), fit.fitted)


def test_one_age_agrees_with_a_binomial_glm():
    fish = one_age(FISH, "1.3")
    fit = fit_age_composition(fish, X, sample_size=40)
    other = sm.GLM(fish, sm.add_constant(X), sm.families.Binomial()).fit()
    np.testing.assert_allclose(fit.coefficients.loc["1.3"], other.params, atol=1e-7)
    assert fit.log_likelihood == pytest.approx(other.llf)


def test_recovers_a_known_truth_and_sample_size():
    fish, x = simulate(years=2000, size=25)
    fit = fit_age_composition(fish * 1000, x)
    assert fit.sample_size == pytest.approx(25, rel=0.07)
    assert (np.abs(fit.coefficients - TRUTH) < 3.5 * fit.standard_errors).all(axis=None)
    assert effective_sample_size(fish, x, whole_fish=True) == pytest.approx(25, rel=0.07)


@settings(max_examples=15)
@given(scale=st.floats(1e-6, 1e9), shift=st.floats(-1e3, 1e3))
def test_units_do_not_change_the_fit(scale, shift):
    plain = fit_age_composition(FISH, X, sample_size=10)
    scaled = fit_age_composition(FISH * scale, (X + shift) * scale, sample_size=10)
    np.testing.assert_allclose(scaled.fitted, plain.fitted, atol=1e-7)


def test_comparison_finds_the_real_predictor_on_shared_years():
    gappy = X.assign(wind=X["wind"].where(X.index > 1974))
    ranked = compare_age_models(FISH, gappy)
    assert ranked.importance["old"] > 0.999
    pd.testing.assert_frame_equal(ranked.table, compare_age_models(FISH.loc[1975:], X).table)


@pytest.mark.parametrize("delay", [1, 6])
def test_a_hindcast_sees_nothing_inside_its_delay(delay):
    forecasts = hindcast_age_composition(FISH, X, delay=delay)
    assert forecasts.index[0] == 1984 + delay
    earlier = fit_age_composition(FISH.loc[: 1995 - delay], X)
    np.testing.assert_allclose(forecasts.loc[[1995]], earlier.predict(X.loc[[1995]]), atol=1e-7)


def test_durbin_watson_p_against_simulated_errors():
    design = sm.add_constant(X).to_numpy()
    errors = np.random.default_rng(0).normal(size=(30, 40_000))
    residuals = errors - design @ np.linalg.lstsq(design, errors)[0]
    statistics = sm.stats.durbin_watson(residuals)
    for low_or_high in np.quantile(statistics, [0.05, 0.95]):
        assert durbin_watson_p(low_or_high, design) == pytest.approx(0.1, abs=0.008)


def test_residual_checks_notice_a_missing_trend():
    drifting = FISH.assign(**{"1.3": FISH["1.3"] * np.exp(np.linspace(-2, 2, 30))})
    sound, wrong = (residual_checks(fit_age_composition(fish, X)) for fish in (FISH, drifting))
    assert (sound.loc["1.3", ["trend_p", "autocorrelation_p"]] > 0.05).all()
    assert (wrong.loc["1.3", ["trend_p", "autocorrelation_p"]] < 0.001).all()


def test_a_missing_predictor_gives_an_unknown_prediction():
    assert fit_age_composition(FISH, X).predict(X.assign(old=np.nan)).isna().all(axis=None)


SEPARATED = pd.DataFrame({"1.2": X["old"] > 0, "1.3": X["old"] <= 0}).astype(float)


@pytest.mark.parametrize(
    ("fish", "x", "error", "message"),
    [
        (FISH[:4], X, TooFewPointsError, "needs 5 years"),
        (FISH, X.set_axis(range(30)), TooFewPointsError, "there are 0"),
        (FISH.assign(**{"2.3": 0}), X, DegenerateFitError, "Age 2.3 has no fish"),
        (FISH, X.assign(flat=2), DegenerateFitError, "flat is the same"),
        (FISH, X.assign(twin=2 * X["old"]), DegenerateFitError, "follows from"),
        (SEPARATED, X, DegenerateFitError, "separate"),
        (-FISH, X, InputError, "in row 1970.*never negative"),
        (FISH[["1.2"]], X, InputError, "two ages"),
        (pd.concat([FISH, FISH]), X, InputError, "1970 twice"),
        (FISH, X["old"], InputError, "must be a DataFrame"),
        (FISH, X.assign(wind="calm"), InputError, "wind must hold numbers"),
        (FISH, X.assign(wind=np.inf), InputError, "wind has an infinite"),
    ],
)
def test_bad_tables(fish, x, error, message):
    with pytest.raises(error, match=message):
        fit_age_composition(fish, x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_age_composition(FISH, X, terms=["old:rain"]), "no predictor"),
        (lambda: fit_age_composition(FISH, X, sample_size=0), "positive"),
        (lambda: compare_age_models(FISH, X, models=["old"]), "lists of terms"),
        (lambda: hindcast_age_composition(FISH, X, delay=0), "delay"),
        (lambda: hindcast_age_composition(FISH, X, training_years=30), "no test"),
        (lambda: one_age(FISH, "9.9"), "no age"),
    ],
)
def test_bad_options(call, message):
    with pytest.raises(InputError, match=message):
        call()
