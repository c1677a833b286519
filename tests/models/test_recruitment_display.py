"""One definition of each model, and how a fit shows itself."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import salmonlib as sl
from salmonlib.models.recruitment.registry import MODELS, model


@pytest.fixture(scope="module")
def table():
    return sl.example_returns()["Nushagak"]


@pytest.fixture(scope="module")
def broods(table):
    brood = table.to_brood()
    return pd.DataFrame({"S": brood.escapement, "R": brood.recruits}).dropna()


@pytest.fixture
def renamed():
    yield lambda curve: model("saturating", "Saturating", curve)(sl.fit_beverton_holt)
    del MODELS["saturating"]


def test_a_model_under_a_new_name_keeps_its_curve(table, renamed):
    renamed("beverton_holt")
    new, old = (sl.estimate_goals(table, model=m) for m in ("saturating", "beverton_holt"))
    assert np.isfinite(old.estimates["estimate"]["Smsy"])
    pd.testing.assert_frame_equal(new.estimates, old.estimates)


def test_a_model_cannot_claim_another_curve(table, renamed):
    renamed("ricker")
    with pytest.raises(TypeError, match="declares ricker but fits beverton_holt"):
        sl.estimate_goals(table, model="saturating")


@pytest.mark.parametrize("name", list(MODELS))
def test_a_fit_prints_in_a_few_lines_under_its_title(broods, name):
    fit = MODELS[name].fit(broods["S"], broods["R"])
    assert repr(fit).startswith(MODELS[name].title)
    assert len(repr(fit).splitlines()) <= 6
    assert ("φ" in repr(fit.summary())) == (name == "ricker_ar1")


def test_the_summary_has_the_least_squares_limits(broods):
    ols = sm.OLS(np.log(broods["R"] / broods["S"]), sm.add_constant(-broods["S"])).fit()
    ours = sl.fit_ricker(broods["S"], broods["R"]).summary().frame.loc[["ln α", "β, per fish"]]
    np.testing.assert_allclose(ours, np.column_stack([ols.params, ols.conf_int(0.1)]), rtol=0.04)


def test_the_drawn_curve_holds_covariates_at_their_means(broods):
    warmth = pd.DataFrame({"warmth": 40 + np.sin(broods.index)}, broods.index)
    fit = sl.fit_ricker(broods["S"], broods["R"] * np.exp(warmth["warmth"] - 40), covariates=warmth)
    line = next(x for x in fit.plot().figure().axes[0].lines if x.get_label() == "Median recruits")
    spawners = pd.Series(1e6 * line.get_xdata())
    expected = fit.predict(spawners, pd.DataFrame({"warmth": [warmth["warmth"].mean()] * 80}))
    np.testing.assert_allclose(1e6 * line.get_ydata(), expected)
