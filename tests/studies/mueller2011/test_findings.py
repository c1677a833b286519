"""The printed values that must match, and the findings that the chapter's prose rests on."""

import pytest

from salmonlib.studies.mueller2011 import (
    binomial,
    fits,
    hindcast,
    multinomial,
    record,
    ricker,
    rivers,
)


def frame(study, label):
    return next(exhibit.content.frame for exhibit in study.exhibits if exhibit.label == label)


def unmatched(study):
    assert all(check.status != "mismatch" for check in study.checks)
    return {check.quantity: check.computed for check in study.checks if check.status != "match"}


def test_correlations_and_trends_match():
    assert unmatched(record.study()) == pytest.approx(
        {"lowest share of 3-ocean returns, %": 2.84}, abs=0.01
    )


def test_table_2_matches_and_only_ugashik_survives_the_smaller_sample():
    study = multinomial.study()
    assert unmatched(study) == pytest.approx(
        {
            "effective sample size, Ugashik": 7.5,
            "effective sample size, Baywide": 9.9,
            "interactions that improve the fit, Ugashik": 4,
            "interactions that improve the fit, Baywide": 2,
        },
        abs=0.05,
    )
    assert float(study.facts["ugashik_formula_drop"]) > 10
    assert float(study.facts["baywide_formula_drop"]) < 2
    assert study.facts["ugashik_formula_best"] == "M, AT, PDO"


def test_signs_and_pseudo_r_squared_match():
    study = fits.study()
    assert all("direction of AT" in quantity for quantity in unmatched(study))
    assert sum(check.quantity.startswith("sign") for check in study.checks) == 12


def test_table_4_matches_and_models_without_parent_age_come_last():
    study = binomial.study()
    assert list(unmatched(study)) == ["p of M, age 2.2"]
    for _, deltas in frame(study, "tbl-mueller-binomial").items():
        assert set(deltas.nlargest(2).index) == {"S, AT", "S, PDO"}


def test_table_5_matches_but_for_three_values():
    assert sorted(unmatched(ricker.study()).values()) == pytest.approx([0, 2.76, 32.98], abs=0.01)


def test_every_river_passes_age_on_and_none_needs_eggs():
    study = rivers.study()
    assert (frame(study, "tbl-mueller-rivers")["Brood by brood", "Slope"] > 0).all()
    assert float(study.facts["ricker_rivers_gain"]) < 2


def test_parent_age_predicts_a_brood_but_not_a_run():
    facts = {key: text.replace("−", "-") for key, text in hindcast.study().facts.items()}
    assert float(facts["run_gain_low"]) < 0 < float(facts["run_gain_high"])
    assert float(facts["run_error_full"]) > float(facts["run_error_mean"])
    assert float(facts["brood_gain_low"]) > 0
