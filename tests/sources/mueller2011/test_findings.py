"""The findings that the chapter's prose rests on, and the evidence quoted in the ledger."""

import pytest

import salmonlib as sl


@pytest.fixture(scope="module")
def chapter(chapters):
    return chapters("mueller2011")


def test_only_ugashik_survives_the_smaller_sample(chapter):
    river, bay = chapter.by_formula["Ugashik"], chapter.by_formula["Baywide"]
    assert river.dropped > 10
    assert bay.dropped < 2
    assert river.comparison.best == "M, AT, PDO"
    assert (len(river.interactions), river.helpful_interactions) == (6, 0)
    assert (len(bay.interactions), bay.helpful_interactions) == (6, 0)


def test_binomial_models_without_parent_age_come_last(chapter):
    for _, deltas in chapter.shown["tbl-mueller-binomial"].frame.items():
        assert set(deltas.nlargest(2).index) == {"S, AT", "S, PDO"}


def test_every_river_passes_age_on_and_none_needs_eggs(chapter):
    assert min(line.slope for line in chapter.likeness.values()) > 0
    assert chapter.plain_behind < 2
    assert chapter.change.low < 0 < chapter.change.estimate


def test_parent_age_predicts_a_brood_but_not_a_run(chapter):
    run, brood = (test.saved("M").loc["All rivers"] for test in chapter.tests.values())
    assert run["low"] < 0 < run["high"]
    assert chapter.run_test.pooled["All four"] > chapter.run_test.pooled["Mean"]
    assert brood["low"] > 0


@pytest.mark.parametrize(("name", "size"), [("Ugashik", 37.1), ("Baywide", 43.3)])
def test_raw_residuals_nearly_give_the_stated_sample_size(chapter, name, size):
    variance = chapter.full[name].residuals.iloc[:, :-1].to_numpy().var(ddof=1)
    assert 1 / variance == pytest.approx(size, abs=0.05)


def test_other_models_give_ugashiks_two_unmatched_ricker_values(chapter):
    late, broods = chapter.parents["Ugashik"].loc[1977:2002], chapter.thesis.broods("Ugashik")
    best = sl.fit_spawner_measures(late, broods.recruits).fits["E"]
    both = sl.fit_ricker(late["S"], broods.recruits, covariates=late[["M", "E"]], density=False)
    assert both.aic - best.aic == pytest.approx(1.92, abs=0.005)
    all_ages = sl.fit_spawner_measures(late.assign(S=broods.escapement), broods.recruits)
    assert round(100 * all_ages.fits["E"].r_squared, 1) == 32.4
