import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.errors import DataWarning, InputError
from salmonlib.models.goals import REGRESSIONS, estimate_goals, goal_table, reference_points
from salmonlib.models.goals.posteriors import _share_above_zero
from salmonlib.models.recruitment import fit_ricker
from salmonlib.models.state_space import simulate_stock

CURVES = {
    "ricker": lambda s, a, b: s * np.exp(a - b * s),
    "beverton_holt": lambda s, a, b: np.exp(a) * s / (1 + b * s),
}


def stock(log_alpha=1.5, beta=1e-5, *, sigma=0.5, phi=0.0, years=40, seed=0):
    random = np.random.default_rng(seed)
    spawners = pd.Series(random.uniform(1e4, 2e5, years), range(1950, 1950 + years))
    errors = random.normal(0, sigma, years)
    errors[0] /= np.sqrt(1 - phi**2)
    for t in range(1, years):
        errors[t] += phi * errors[t - 1]
    recruits = CURVES["ricker"](spawners, log_alpha, beta) * np.exp(errors)
    return BroodTable("Test", recruits.to_frame("5"), spawners).to_returns()


@given(st.sampled_from(list(CURVES)), st.floats(0.05, 4), st.floats(1e-7, 1e-2))
def test_reference_points_meet_their_definitions(curve, a, b):
    point = reference_points(curve, a, b).iloc[0]

    def surplus(s):
        return CURVES[curve](s, a, b) - s

    best = minimize_scalar(lambda x: -b * surplus(x / b), bounds=(0, b * point.Seq), tol=None)
    assert point.Smsy * b == pytest.approx(best.x, abs=1e-4)
    assert surplus(point.Smsy) == pytest.approx(point.MSY)
    assert point.Umsy == pytest.approx(point.MSY / (point.MSY + point.Smsy))
    assert CURVES[curve](point.Seq, a, b) == pytest.approx(point.Seq)
    assert CURVES[curve](point.Sgen, a, b) == pytest.approx(point.Smsy)
    assert point.Sgen < point.Smsy and point.S90_lower < point.Smsy < point.S90_upper
    assert surplus(point[["S90_lower", "S90_upper"]].to_numpy()) == pytest.approx(0.9 * point.MSY)


def test_reference_points_beyond_the_useful_parameters():
    points = reference_points("ricker", [1.0, -0.2, 1.0], [0.01, 0.01, -0.01])
    assert points["Smax"][0] == pytest.approx(100)
    assert points["Smsy"].tolist()[1:] == [0, np.inf]


@pytest.mark.parametrize(("model", "phi"), [("ricker", 0.0), ("ricker_ar1", 0.6)])
def test_the_correction_is_half_the_errors_whole_variance(model, phi):
    table = stock(phi=phi)
    mean, median = (
        estimate_goals(table, model=model, correction=on).estimates["estimate"]
        for on in (True, False)
    )
    variance = mean["sigma"] ** 2 / (1 - mean.get("phi", 0) ** 2)
    assert median["Seq"] == pytest.approx(np.log(median["alpha"]) / median["beta"])
    assert mean["Seq"] - median["Seq"] == pytest.approx(variance / 2 / mean["beta"])


def test_the_posterior_of_smsy_covers_a_known_truth():
    def smsy(a, b):
        return (1 - np.real(lambertw(np.exp(1 - a)))) / b

    random, ranks = np.random.default_rng(0), []
    for _ in range(400):
        spawners = pd.Series(random.uniform(1e4, 2e5, 40))
        recruits = CURVES["ricker"](spawners, 1.5, 1e-5) * random.lognormal(0, 0.5, 40)
        draws = fit_ricker(spawners, recruits).draws(400)
        values = smsy(draws["log_alpha"] + draws["sigma"] ** 2 / 2, draws["beta"])
        ranks.append(np.mean(values < smsy(1.5 + 0.125, 1e-5)))
    assert np.mean(np.abs(np.array(ranks) - 0.5) < 0.45) == pytest.approx(0.9, abs=0.04)


def test_limits_are_the_posterior_s_percentiles():
    goals = estimate_goals(stock(phi=0.5), model="ricker_ar1", level=0.8)
    smax = (1 / goals.draws["beta"]).quantile([0.1, 0.9])
    assert goals.estimates.loc["Smax", ["low", "high"]].tolist() == pytest.approx(smax, rel=1e-3)


def test_profiles_of_a_well_known_curve_follow_its_range():
    goals = estimate_goals(stock(sigma=0.01))
    lower, upper = goals.estimates["estimate"][["S90_lower", "S90_upper"]]
    profiles = goals.profiles([0.9 * lower, 1.1 * lower, 0.9 * upper, 1.1 * upper])
    assert profiles["optimal_yield"].tolist() == [0, 1, 1, 0]
    assert profiles["overfishing"].tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize("model", REGRESSIONS)
def test_no_density_dependence_gives_no_goal(model):
    goals = estimate_goals(stock(beta=-1e-6), model=model)
    smsy = goal_table([goals]).query("quantity == 'Smsy'").iloc[0]
    assert smsy[["estimate", "low", "high"]].isna().all()
    assert "no density dependence" in smsy["note"]
    with pytest.raises(InputError, match="no yield profile"):
        goals.profiles()


def test_the_state_space_model_recovers_a_known_smsy():
    stock = simulate_stock(seed=1)
    seen = stock.observations
    shares = seen.aged.div(seen.aged.sum(axis=1), axis=0)
    table = ReturnTable("Test", shares.mul(seen.escapement + seen.harvest, axis=0), seen.escapement)
    goals = estimate_goals(table, model="state_space", correction=False)
    truth = reference_points("ricker", stock.truth["lnalpha"], stock.truth["beta"])["Smsy"][0]
    _, low, high = goals.estimates.loc["Smsy"]
    assert low < truth < high < 2.5 * low


@pytest.mark.parametrize("z", [0.0, 1.0, 2.0])
def test_a_prior_that_cuts_beta_off_at_zero_is_undone(z):
    draws = pd.Series(np.random.default_rng(0).normal(z, 1, 200_000))
    assert _share_above_zero(draws[draws > 0]) == pytest.approx((draws > 0).mean(), abs=0.02)


def test_other_reasons_and_cautions():
    assert "there are 5" in estimate_goals(stock(years=5)).reason
    assert "does not replace" in estimate_goals(stock(log_alpha=-1)).reason
    assert "above every" in estimate_goals(stock(beta=1e-6, sigma=0.01)).cautions[0]


def test_a_brood_without_recruits_is_left_out_with_a_warning():
    table = stock()
    table.fish.loc[1960] = 0
    with pytest.warns(DataWarning, match="1955"):
        assert len(estimate_goals(table).broods) == 39


def test_the_command_gives_the_library_s_numbers(cli, tmp_path):
    table = stock()
    path = tmp_path / "Test.csv"
    table.fish.reindex(table.escapement.index).assign(escapement=table.escapement).to_csv(path)
    done = cli("goals", path, "--year-kind", "return", "--model", "ricker")
    header, smsy = (line.split(",") for line in done.out.splitlines()[:2])
    assert header[:6] == ["stock", "model", "quantity", "estimate", "low", "high"]
    assert list(map(float, smsy[3:6])) == pytest.approx(estimate_goals(table).estimates.loc["Smsy"])
    assert (
        "overfishing"
        in cli("goals", path, "--year-kind", "return", "--model", "ricker", "--profiles").out
    )
    aligned = cli("goals", path, "--year-kind", "return", "--model", "ricker", "--format", "table")
    assert max(map(len, aligned.out.splitlines())) <= 80 and "note" not in aligned.out
    assert cli("goals", path, "--year-kind", "return", "--model", "hockey").code == 2
    table.fish.to_csv(path)
    assert "no escapement" in cli("goals", path, "--year-kind", "return").err
