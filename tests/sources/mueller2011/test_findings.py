"""The findings that the chapter's prose rests on, and the evidence quoted in the ledger."""

import io

import pandas as pd
import pytest

from salmonlib.compat.built import built
from salmonlib.compat.mueller2011.inputs import full_fit, stock
from salmonlib.models.recruitment import fit_ricker
from salmonlib.models.spawner_measures import fit_spawner_measures
from salmonlib.sources.mueller2011 import data


@pytest.fixture(scope="module")
def study(bundled_project):
    return built(bundled_project, "mueller2011")


def number(study, fact):
    return float(study.facts[fact].replace("−", "-").rstrip("%"))


def table(study, label):
    return pd.read_csv(io.BytesIO(study.exhibits[label].files[f"{label}.csv"]), index_col=0)


def test_only_ugashik_survives_the_smaller_sample(study):
    assert number(study, "ugashik_formula_drop") > 10
    assert number(study, "baywide_formula_drop") < 2
    assert study.facts["ugashik_formula_best"] == "M, AT, PDO"
    assert study.facts["ugashik_formula_interactions"] == "0 of 6"
    assert study.facts["baywide_formula_interactions"] == "0 of 6"


def test_binomial_models_without_parent_age_come_last(study):
    for _, deltas in table(study, "tbl-mueller-binomial").items():
        assert set(deltas.nlargest(2).index) == {"S, AT", "S, PDO"}


def test_every_river_passes_age_on_and_none_needs_eggs(study):
    assert (table(study, "tbl-mueller-rivers")["Brood by brood Slope"] > 0).all()
    assert number(study, "ricker_rivers_gain") < 2
    assert number(study, "recruits_low") < 0 < number(study, "recruits_estimate")


def test_parent_age_predicts_a_brood_but_not_a_run(study):
    assert number(study, "run_gain_low") < 0 < number(study, "run_gain_high")
    assert number(study, "run_error_full") > number(study, "run_error_mean")
    assert number(study, "brood_gain_low") > 0


@pytest.mark.parametrize(("name", "size"), [("Ugashik", 37.1), ("Baywide", 43.3)])
def test_raw_residuals_nearly_give_the_stated_sample_size(name, size):
    variance = full_fit(name).residuals.iloc[:, :-1].to_numpy().var(ddof=1)
    assert 1 / variance == pytest.approx(size, abs=0.05)


def test_other_models_give_ugashiks_two_unmatched_ricker_values():
    late, recruits = stock("Ugashik").measures.loc[1977:2002], stock("Ugashik").recruits
    best = fit_spawner_measures(late, recruits).fits["E"]
    both = fit_ricker(late["S"], recruits, covariates=late[["M", "E"]], density=False)
    assert both.aic - best.aic == pytest.approx(1.92, abs=0.005)
    all_ages = late.assign(S=data.spawner_table("Ugashik").escapement)
    assert round(100 * fit_spawner_measures(all_ages, recruits).fits["E"].r_squared, 1) == 32.4
