import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from salmonlib.errors import (
    DataWarning,
    DegenerateFitError,
    InputError,
    NonPositiveError,
    TooFewPointsError,
)
from salmonlib.models.probability_tree import maturity_schedule, probability_tree, rake

AGES = ["1.2", "1.3", "2.2", "2.3"]
SCHEDULE = pd.Series([0.3, 0.3, 0.3, 0.1], AGES)
RETURNS = pd.Series({1961: 100.0, 1962: 200.0, 1963: 700.0})


def broods(rows):
    return pd.DataFrame(rows, columns=AGES, dtype=float)


def test_the_schedule_is_built_from_geometric_mean_ratios():
    fish = broods(np.random.default_rng(0).lognormal(5, 1, (9, 4)))
    fish.iloc[-1, -1] = np.nan
    shares = maturity_schedule(fish)
    freshwater = (fish["1.2"] + fish["1.3"]) / (fish["2.2"] + fish["2.3"])
    assert shares.sum() == pytest.approx(1)
    assert shares["1.2"] / shares["1.3"] == pytest.approx(stats.gmean(fish["1.2"] / fish["1.3"]))
    assert shares[:2].sum() / shares[2:].sum() == pytest.approx(stats.gmean(freshwater.dropna()))


def test_a_zero_is_left_out_with_a_warning():
    with pytest.warns(DataWarning, match=r"1 brood\(s\) with a zero among ages 2\.2, 2\.3"):
        shares = maturity_schedule(broods([[1, 1, 3, 1], [1, 1, 4, 0]]))
    assert shares["2.2"] / shares["2.3"] == pytest.approx(3)


def test_an_age_never_seen_has_no_share():
    assert maturity_schedule(broods([[1, 3, 0, 0]])).tolist() == pytest.approx([0.25, 0.75, 0, 0])


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ([[1, 0, 1, 1], [0, 1, 1, 1]], NonPositiveError),
        ([[1, 1, 1, np.nan]], TooFewPointsError),
        ([[1, 1, 1, -1]], InputError),
    ],
)
def test_broods_without_a_ratio_are_refused(rows, error):
    with pytest.raises(error):
        maturity_schedule(broods(rows))


def test_a_run_takes_each_age_from_its_own_brood_and_smolts_replace_beta():
    smolts = pd.DataFrame({1: [20, np.nan], 2: [80, np.nan]}, index=[1962, 1963])
    run = probability_tree(RETURNS, SCHEDULE, smolts=smolts).run(1967)
    assert run.tolist() == pytest.approx([700 * 0.3, 200 * 0.2 * 0.5, 200 * 0.8 * 0.75, 100 * 0.1])


def test_total_ages_make_a_tree_with_one_freshwater_branch():
    schedule = maturity_schedule(pd.DataFrame({"4": [1, 2], "5": [2, 4], "6": [1, 2]}))
    assert probability_tree(RETURNS, schedule).run(1967).tolist() == pytest.approx([175, 100, 25])


@given(arrays(float, (3, 4), elements=st.integers(0, 1000)), st.floats(0, 1))
def test_the_twigs_are_products_of_the_branches_and_sum_to_one(parents, heredity):
    parents = pd.DataFrame(parents, RETURNS.index, AGES)
    tree = probability_tree(RETURNS, SCHEDULE, parents=parents, heredity=heredity)
    product = tree.gamma.fillna(0) * tree.beta[[1, 1, 2, 2]].to_numpy()
    np.testing.assert_allclose(product.mul(tree.alpha, axis=0), tree.probabilities, atol=1e-12)
    assert tree.probabilities.to_numpy().sum() == pytest.approx(1)


def test_parents_pull_the_margins_their_way_by_the_heredity():
    parents = pd.DataFrame([[1, 0, 0, 0]], [1963], AGES)
    tree = probability_tree(RETURNS, SCHEDULE, parents=parents, heredity=0.25)
    assert tree.beta.loc[1963, 1] == pytest.approx(0.75 * 0.6 + 0.25)
    assert tree.shares.loc[1963, ["1.2", "2.2"]].sum() == pytest.approx(0.75 * 0.6 + 0.25)
    assert tree.shares.loc[1962].tolist() == pytest.approx(SCHEDULE.tolist())


@pytest.mark.parametrize("heredity", [0.5, 1])
def test_rare_ages_and_parents_that_lack_some_still_make_a_tree(heredity):
    ages, rng = ["0.3", "1.2", "1.3", "1.4", "2.2", "2.3"], np.random.default_rng(4)
    for _ in range(20):
        schedule = pd.Series(rng.dirichlet([0.5] * 6), ages)
        parents = pd.DataFrame(rng.integers(0, 3, (3, 6)), RETURNS.index, ages)
        tree = probability_tree(RETURNS, schedule, parents=parents, heredity=heredity)
        np.testing.assert_allclose(tree.shares.sum(axis=1), 1)


def test_raking_agrees_with_a_log_linear_model():
    rng = np.random.default_rng(2)
    seed, target = rng.uniform(1, 9, (2, 3, 4))
    design = np.hstack([np.repeat(np.eye(3), 4, axis=0), np.tile(np.eye(4), (3, 1))[:, 1:]])
    model = sm.GLM(target.ravel(), design, sm.families.Poisson(), offset=np.log(seed).ravel())
    raked = rake(seed, target.sum(axis=1), target.sum(axis=0))
    np.testing.assert_allclose(raked.ravel(), model.fit().fittedvalues, rtol=1e-6)


def test_margins_that_cannot_be_met_are_an_error():
    with pytest.raises(DegenerateFitError, match="margins"):
        rake(np.eye(2), np.array([1.0, 3.0]), np.array([3.0, 1.0]))


def test_what_the_tree_lacks_is_named():
    with pytest.raises(TooFewPointsError, match="brood year 1964"):
        probability_tree(RETURNS, SCHEDULE).run(1968)
    with pytest.raises(InputError, match="brood year 1962 is missing"):
        probability_tree(RETURNS.replace(200, np.nan), SCHEDULE)
    with pytest.raises(InputError, match=r"parents has no column for age 2\.3"):
        probability_tree(RETURNS, SCHEDULE, parents=pd.DataFrame(1, [1961], AGES[:3]))
    with pytest.raises(InputError, match="same twig"):
        probability_tree(RETURNS, pd.Series({"0.3": 0.5, "4": 0.5}))
    with pytest.raises(InputError, match="heredity"):
        probability_tree(RETURNS, SCHEDULE, heredity=50)
