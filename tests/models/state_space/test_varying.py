"""Maturity that varies by brood, and stocks of one age."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmonlib.errors import FitWarning, InputError
from salmonlib.io.observations import read_observations
from salmonlib.models.state_space import StockObservations, fit_state_space, simulate_stock


@pytest.fixture
def goal_data(public_data):
    folder = public_data.parent / "test-data/goals"
    if not folder.is_dir():
        pytest.skip("There are no test data beside the public data.")
    return folder


@pytest.fixture(scope="module")
def recoveries():
    stocks = [simulate_stock(concentration=15, age_sample=100, seed=seed) for seed in range(3)]
    options = {"maturity": "varying", "draws": 300, "warn": False}
    return [(s.truth, fit_state_space(s.observations, **options)) for s in stocks]


def test_speel_agrees_with_adfg(goal_data):
    observed = read_observations(goal_data / "speel_observations.csv")
    fit = fit_state_space(observed, maturity="varying", draws=1000)
    assert not fit.problems
    medians = fit.summary["q50"]
    assert medians["S_msy"] == pytest.approx(5911, rel=0.1)
    assert medians[["lnalpha", "beta"]].tolist() == pytest.approx([1.234, 9.36e-5], rel=0.1)
    with pytest.warns(FitWarning, match="ages scatter .*--maturity varying"):
        fit_state_space(observed, draws=1000)


def test_goals_and_state_space_agree_on_speel(cli, goal_data):
    file = goal_data / "speel_observations.csv"
    fitted = cli("state-space", file, "--maturity", "varying", "--draws", "500").out
    medians = pd.read_csv(io.StringIO(fitted), index_col="parameter")["q50"]
    goals = pd.read_csv(io.StringIO(cli("goals", file, "--model", "state_space").out))
    estimates = goals.set_index("quantity")["estimate"]
    assert estimates["beta"] == pytest.approx(medians["beta"], rel=0.03)
    assert estimates["Smsy"] == pytest.approx(medians["S_msy"], rel=0.05)
    assert estimates["Smsy"] == pytest.approx(5911, rel=0.1)


def test_intervals_cover_the_truth(recoveries):
    covered = pd.concat(
        truth.between(*fit.summary.loc[truth.index, ["q2.5", "q97.5"]].to_numpy().T)
        for truth, fit in recoveries
    )
    for family in (r"p\d", r"log_R|U\["):
        assert 0.91 < covered[covered.index.str.match(family)].mean() < 0.99
    assert all(10 < fit.summary.at["D", "q50"] < 23 for _, fit in recoveries)


def test_runs_follow_each_broods_own_maturity(recoveries):
    _, fit = recoveries[0]
    draw = fit.draws.iloc[7]
    fish = [np.exp(draw[f"log_R[{2000 - a}]"]) * draw[f"p{a}[{2000 - a}]"] for a in (4, 5, 6, 7)]
    assert fit.run[2000].iloc[7] == pytest.approx(sum(fish))
    np.testing.assert_allclose(fit.draws.filter(regex=r"^p\d\[1990").sum(axis=1), 1)
    assert "varies by brood" in repr(fit)


def test_a_brood_whose_ages_are_unseen_keeps_the_dirichlet_prior():
    observed = simulate_stock(maturity={4: 0.05, 5: 0.95}, concentration=8).observations
    unseen = {name: getattr(observed, name).drop(2015) for name in ("escapement", "harvest")}
    observed = replace(
        observed, **unseen, aged=observed.aged.mul(observed.years != 2015, axis=0) + 1e-9
    )
    draws = fit_state_space(observed, maturity="varying", draws=500, warn=False).draws
    shapes = draws[["pi[4]", "pi[5]"]].to_numpy().T * draws["D"].to_numpy()
    levels = stats.beta.cdf(draws["p4[2011]"], *shapes)
    assert np.quantile(levels, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.04)


def test_the_harvest_rates_distribution_equals_quadrature_when_they_are_known():
    precise = {"escapement_cv": 1e-3, "harvest_cv": 1e-3}
    observed = simulate_stock(years=range(2000, 2012), maturity={2: 1}, **precise).observations
    summary = fit_state_space(observed, maturity="varying", draws=500, warn=False).summary
    shares = (observed.harvest / (observed.harvest + observed.escapement) - 0.01) / 0.98
    middles = (np.arange(100) + 0.5) / 100
    mean, size = np.meshgrid(middles, (0.1 + 0.9 * middles) ** -2)
    weights = np.prod([stats.beta.pdf(u, mean * size, (1 - mean) * size) for u in shares], axis=0)
    exact = {
        "mean_U": 0.01 + 0.98 * mean,
        "sigma_U": 0.98 * (mean * (1 - mean) / (size + 1)) ** 0.5,
    }
    for name, values in exact.items():
        ours, error = summary.loc[name, ["mean", "mcse_mean"]]
        assert ours == pytest.approx(np.average(values, weights=weights), abs=4 * error)


@pytest.mark.parametrize("concentration", [None, 15])
def test_constant_maturity_warns_only_if_the_ages_scatter(concentration):
    observed = simulate_stock(concentration=concentration, age_sample=100).observations
    problems = " ".join(fit_state_space(observed, draws=250, warn=False).problems)
    assert ('maturity="varying"' in problems) == bool(concentration)


def test_bad_settings_are_named():
    with pytest.raises(InputError, match="maturity must be 'constant' or 'varying'"):
        fit_state_space(simulate_stock().observations, maturity="dirichlet")
    with pytest.raises(InputError, match="concentration must be above zero"):
        simulate_stock(concentration=0)


@pytest.mark.parametrize("maturity", ["constant", "varying"])
def test_odd_year_pinks_converge_near_the_published_values(goal_data, maturity):
    table = pd.read_csv(goal_data / "fr_pk_spw_har.csv", index_col="year")
    observed = StockObservations(
        stock="Fraser pink",
        escapement=table["spawn"],
        escapement_cv=table["spawn_cv"],
        harvest=table["harvest"],
        harvest_cv=table["harvest_cv"],
        aged=pd.DataFrame({"2": 1.0}, table.index),
    )
    fit = fit_state_space(observed, maturity=maturity, draws=1000, warn=False)
    assert fit.converged
    assert np.exp(fit.summary.at["lnalpha", "q50"]) == pytest.approx(3.94, rel=0.1)


def test_one_line_of_a_single_age_stock_is_fitted_without_the_other():
    stock = simulate_stock(years=range(1961, 2022), maturity={2: 1}, rho=0)
    both, odd = stock.observations, np.arange(1961, 2022, 2)
    line = replace(both, escapement=both.escapement[odd], harvest=both.harvest[odd])
    assert (len(both.years), list(line.years), list(line.brood_years)) == (61, [*odd], [*odd[:-1]])
    fit = fit_state_space(line, draws=500, warn=False)
    assert fit.converged
    truth = np.exp(stock.truth[[f"log_R[{year - 2}]" for year in odd]])
    np.testing.assert_allclose(fit.run.median(), truth, rtol=0.35)
    assert fit.plot().alt
