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
    hindcast_age_models,
    one_age,
    residual_checks,
    weigh_predictor,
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


def scored(**options):
    fish = {"Wood": FISH, "Egegik": simulate(seed=2)[0], "Bay": simulate(seed=3)[0]}
    settings = {"ages": ["1.2"], "models": {"Old": ["old"]}, "totals": ["Bay"], **options}
    return hindcast_age_models(fish, dict.fromkeys(fish, X), **settings)


def test_scored_hindcasts_against_means_worked_by_hand():
    test, share = scored(delay=3, recent_years=4), 100 * FISH["1.2"] / 40
    model = fit_age_composition(FISH.loc[:1992], X[["old"]]).predict(X).at[1995, "1.2"]
    forecasts = np.array([share.loc[:1992].mean(), share.loc[1989:1992].mean(), 100 * model])
    np.testing.assert_allclose(test.errors["Wood"].loc[1995], abs(forecasts - share[1995]))
    pooled = (test.errors["Wood"] + test.errors["Egegik"]) / 2
    np.testing.assert_allclose(test.pooled, pooled.mean())
    limits = stats.ttest_rel(pooled["Mean"], pooled["Old"]).confidence_interval(0.8)
    np.testing.assert_allclose(test.saved("Old", level=0.8).iloc[-1, 1:], limits)


def test_the_past_mean_uses_the_years_that_the_models_can():
    gappy = X.assign(old=X["old"].drop([1975, 1990]))
    models = {"Old": ["old"], "Intercept": []}
    errors = hindcast_age_models({"a": FISH}, {"a": gappy}, ages=["1.2"], models=models).errors["a"]
    np.testing.assert_allclose(errors["Mean"], errors["Intercept"], atol=1e-6)


def test_evidence_against_single_fits():
    x = X.assign(rain=np.sin(X.index.where(X.index > 1972)))
    evidence = weigh_predictor(FISH, x, "old", rival="rain", sample_size=12)

    def aicc(*terms):
        fit = fit_age_composition(FISH.loc[1973:], x, terms=terms, sample_size=12)
        k = 2 * (len(terms) + 1)
        return 2 * k - 2 * fit.log_likelihood + 2 * k * (k + 1) / (2 * 27 - k - 1)

    rises = np.array([aicc("wind"), aicc("rain", "wind"), aicc("old", "wind", "old:wind")])
    ours = [evidence.dropped, evidence.swapped, evidence.interactions["old:wind"]]
    np.testing.assert_allclose(ours, rises - aicc("old", "wind"))
    assert evidence.findings["Interactions that lower AICc"] == "0 of 1"
    assert np.isnan(weigh_predictor(FISH, X, "old").swapped)


def test_an_effect_holds_the_others_at_their_means_and_moves_the_interaction():
    fit = fit_age_composition(FISH, X, terms=["old", "wind", "old:wind"])
    ends = pd.DataFrame({"old": X["old"].mean() + np.array([-1, 1]), "wind": X["wind"].mean()})
    low, high = fit.predict(ends).to_numpy()
    np.testing.assert_allclose(fit.effect("old", 2), high - low)


def test_a_fit_shows_its_own_numbers():
    fit = fit_age_composition(FISH, X)
    shown = fit.summary().frame.loc["1.3", "old"]
    parts = fit.coefficients, fit.standard_errors, fit.p_values
    assert shown.tolist() == [part.at["1.3", "old"] for part in parts]
    assert fit.diagnostics.at["1.3", ("p of the test for", "Trend")] == pytest.approx(
        stats.linregress(X.index, fit.pearson_residuals["1.3"]).pvalue
    )
    drawn = fit.plot().figure().axes[1].lines[1].get_xydata()
    np.testing.assert_allclose(drawn.T / 100, [fit.observed["1.3"], fit.fitted["1.3"]])
    seen = fit.plot("old", scale=10).figure().axes[1].lines[1].get_xydata()
    np.testing.assert_allclose(
        seen[-1], [10 * X["old"].max(), 2.5 * FISH["1.3"][X["old"].idxmax()]]
    )


@pytest.mark.parametrize(
    "make",
    [lambda: fit_age_composition(FISH, X), lambda: weigh_predictor(FISH, X, "old"), scored],
    ids=["fit", "evidence", "hindcast"],
)
def test_results_print_briefly_and_show_themselves(make):
    result = make()
    assert 3 < len(repr(result).splitlines()) < 10
    assert len(result.summary().cells()) > 3
    assert result.plot().figure().axes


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
        (lambda: weigh_predictor(FISH, X, "old", terms=["wind"]), "among the terms"),
        (lambda: fit_age_composition(FISH, X).plot("rain"), "no term 'rain'"),
        (lambda: scored(ages=["1.4"]), "some, but not all"),
        (lambda: scored(models={"Mean": ["old"]}), "uses the name 'Mean'"),
        (lambda: scored(totals=["Wood", "Egegik", "Bay"]), "not among the totals"),
        (lambda: scored(totals=["bay"]), "no stock 'bay'"),
        (lambda: scored().saved("rain"), "no model 'rain'"),
        (lambda: one_age(FISH, "9.9"), "no age"),
    ],
)
def test_bad_options(call, message):
    with pytest.raises(InputError, match=message):
        call()
