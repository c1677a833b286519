from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess

from salmonlib.models.reconstruction.fit import fit_season
from salmonlib.models.reconstruction.newton import minimise
from salmonlib.models.reconstruction.problem import Problem
from salmonlib.models.reconstruction.season import Parameters, Season, predict
from salmonlib.models.reconstruction.simulate import resample

OCEAN_AGES = np.array([1, 2, 3, 2, 3])
seeds = st.integers(0, 10_000)


def known(seed, districts=2, stocks=3):
    """Random parameters, their prediction, and a season that observes it without error."""
    rng = np.random.default_rng(seed)
    selectivity, availability = rng.uniform(0.6, 1.4, 3), rng.uniform(0.4, 2, (districts, stocks))
    truth = Parameters(
        rng.uniform(5e4, 1e6, (stocks, len(OCEAN_AGES))),
        selectivity / selectivity.mean(),
        availability / availability.mean(axis=1, keepdims=True),
    )
    catch = truth.run.sum() * rng.uniform(0.2, 0.45, districts) / districts
    prediction = predict(truth, catch, OCEAN_AGES)
    season = Season(
        ocean_ages=OCEAN_AGES,
        catch=catch,
        escapement=prediction.escapement.sum(axis=1),
        catch_ages=prediction.catch_ages,
        escapement_ages=prediction.escapement_ages,
        genetics=prediction.genetics,
        catch_weight=np.full(districts, 100.0),
        escapement_weight=np.full(stocks, 100.0),
        genetic_weight=np.full(districts, 100.0),
        sigma_catch=0.5,
        sigma_escapement=0.1,
    )
    return truth, prediction, season


@given(seeds, st.integers(1, 3), st.integers(1, 4))
def test_the_catch_equation_conserves_fish(seed, districts, stocks):
    truth, prediction, season = known(seed, districts, stocks)
    assert prediction.catch.sum(axis=(1, 2)) == pytest.approx(season.catch, rel=1e-12)
    assert prediction.catch.sum(axis=0) + prediction.escapement == pytest.approx(truth.run)


def test_a_catch_larger_than_the_run_has_no_prediction():
    truth, _, _ = known(0, districts=1)
    assert predict(truth, np.array([truth.run.sum() + 1]), OCEAN_AGES) is None


@pytest.mark.parametrize("case", ["genetics", "mixed", "at the wall", "under the floor"])
def test_derivatives_agree_with_finite_differences(case):
    (_, _, season), (start, _, _) = known(1), known(2)
    problem = Problem(season, start, season.present, np.array([True, case != "mixed"]))
    point = problem.start.copy()
    if case == "at the wall":
        problem.wall = np.full(start.run.shape, 0.7)
        assert 0 < (problem.breach(point) > 0).sum() < start.run.size
    if case == "under the floor":
        point[0] = 5e-4
    gradient, hessian = problem.derivatives(point)
    sizes = 1e-5 * point

    def central(function):
        pairs = zip(np.diag(sizes), sizes, strict=True)
        return np.array([(function(point + d) - function(point - d)) / (2 * h) for d, h in pairs])

    assert gradient == pytest.approx(central(problem.value), rel=1e-5, abs=1e-5)
    assert hessian == pytest.approx(central(lambda x: problem.derivatives(x)[0]), 1e-5, 1e-3)


@given(seeds, st.integers(1, 3), st.integers(1, 4), st.booleans())
def test_exact_data_give_back_the_truth(seed, districts, stocks, genetics):
    truth, _, season = known(seed, districts, stocks)
    season = replace(season, genetic_weight=season.genetic_weight * genetics)
    fit = fit_season(season, np.ones((districts, stocks)) if genetics else truth.availability)
    assert fit.converged
    assert fit.unique.all()
    assert fit.parameters.run == pytest.approx(truth.run, rel=1e-5)
    assert fit.parameters.selectivity == pytest.approx(truth.selectivity, rel=1e-4)
    assert fit.parameters.availability == pytest.approx(truth.availability, rel=1e-4)


def test_noisy_data_give_unbiased_runs_and_honest_errors():
    truth, prediction, season = known(3)
    rng = np.random.default_rng(3)
    fits = [fit_season(resample(season, prediction, rng), truth.availability) for _ in range(150)]
    errors = np.array([fit.parameters.run.sum(axis=1) for fit in fits]) - truth.run.sum(axis=1)
    scores = errors / np.array([fit.run_se for fit in fits])
    assert all(fit.converged for fit in fits)
    assert np.abs(errors.mean(axis=0) / truth.run.sum(axis=1)).max() < 0.02
    assert (np.abs(scores) < 1.645).mean() == pytest.approx(0.9, abs=0.04)


def test_doubt_about_availability_adds_what_refitting_would_show():
    truth, _, season = known(4)
    season = replace(season, genetic_weight=np.zeros(2))
    other = truth.availability + np.array([[0.02, -0.02, 0], [-0.01, -0.02, 0.03]])
    plain, moved = fit_season(season, truth.availability), fit_season(season, other)
    wide = fit_season(season, truth.availability, other_availabilities=other[None])
    shift = np.abs((moved.parameters.run - plain.parameters.run).sum(axis=1))
    assert np.sqrt(wide.run_se**2 - plain.run_se**2) == pytest.approx(shift, rel=0.05)


def test_two_unsampled_stocks_have_no_unique_ages():
    truth, _, season = known(5, districts=1)
    fit = fit_season(replace(season, escapement_weight=np.array([100.0, 0, 0])), truth.availability)
    assert fit.converged
    assert not fit.unique[1:].any()


def test_an_age_seen_only_in_the_catch_is_not_overdrawn():
    truth, _, season = known(6, districts=3)
    upriver = season.escapement_ages * (OCEAN_AGES > 1)
    season = replace(season, escapement_ages=upriver / upriver.sum(axis=1, keepdims=True))
    fit = fit_season(season, truth.availability)
    assert fit.converged
    assert -1e-4 < fit.prediction.escapement.min() < 1e-3
    assert fit.parameters.run[:, 0].sum() > 1e4


def test_a_closed_district_changes_nothing():
    truth, _, season = known(7, districts=1)

    def with_closed(values):
        return np.concatenate([values, 0 * values])

    names = ("catch", "catch_ages", "genetics", "catch_weight", "genetic_weight")
    season = replace(season, **{name: with_closed(getattr(season, name)) for name in names})
    assert fit_season(season, np.ones((2, 3))).parameters.run == pytest.approx(truth.run, rel=1e-5)


class Function:
    def __init__(self, value, gradient, hessian):
        self.value, self.derivatives = value, lambda x: (gradient(x), hessian(x))


def test_the_optimiser_agrees_with_scipy():
    start = np.array([-1.2, 1.0, 0.5])
    found = minimise(Function(rosen, rosen_der, rosen_hess), start)
    assert found.converged
    assert found.unknowns == pytest.approx(minimize(rosen, start, jac=rosen_der).x, abs=1e-4)


def test_the_optimiser_leaves_a_saddle():
    wells = Function(
        lambda x: float(((x**2 - 1) ** 2).sum()),
        lambda x: 4 * x * (x**2 - 1),
        lambda x: np.diag(12 * x**2 - 4),
    )
    assert np.abs(minimise(wells, np.array([0.0, 1.0])).unknowns) == pytest.approx([1, 1])


def test_the_optimiser_admits_failure():
    slope = Function(lambda x: float(x[0]), lambda x: np.ones(1), lambda x: np.zeros((1, 1)))
    assert not minimise(slope, np.zeros(1)).converged
