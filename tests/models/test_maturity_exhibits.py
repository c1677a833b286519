import numpy as np
import pandas as pd
import pytest

import salmonlib as sl

RANDOM = np.random.default_rng(1)
SEA = pd.DataFrame(RANDOM.normal(size=(30, 2)), range(1980, 2010), ["Pinks", "Wind"])
SHARE = RANDOM.normal(0, 0.02, 30) + 0.5 - 0.05 * SEA["Pinks"]
SETS = {"Yukon": {"ocean": SEA, "few": SEA.head(4)}, "Kenai": {"a": SEA, "b": SEA[["Wind"]]}}


@pytest.fixture(scope="module")
def fits():
    return sl.fit_maturity_stocks(dict.fromkeys(["Yukon", "Kenai", "Taku"], SHARE), SETS)


def test_a_fit_that_is_not_possible_gives_its_reason(fits):
    assert list(fits.named()) == ["Yukon", "Kenai, a", "Kenai, b"]
    assert "The Yukon fit (few) is not possible." in fits.of("Yukon").plot().note
    assert sl.tables.best_models(fits, "Taku").reason == "The Taku has no covariates to fit."
    assert fits.of("Taku").summary().reason == "The Taku has no covariates to fit."
    with pytest.raises(sl.InputError, match="no stock 'Situk'"):
        fits.of("Situk")
    with pytest.raises(sl.InputError, match="Name the covariates"):
        sl.fit_maturity_stocks({"Yukon": SHARE}, {"Yukon": SEA})


def test_effects_are_shown_in_percentage_points(fits):
    fit = fits["Yukon", "ocean"]
    points = pytest.approx(-5 * SEA["Pinks"].std(), abs=0.8)
    assert fit.summary().frame.at["Pinks", "Estimate"] == points
    assert fit.plot().figure().axes[0].collections[1].get_offsets()[0, 0] == points
    assert (
        np.polyfit(*sl.plots.relations(fit).figure().axes[0].lines[-1].get_data(), 1)[0] == points
    )
    assert "Supported       Pinks (−)" in repr(fit)
    assert len(repr(fits).splitlines()) == 6


def test_a_trend_and_a_reports_counts_stand_beside_real_fits(fits):
    printed = pd.DataFrame({"Yukon": [9, 2]}, ["Pinks", "Wind"])
    frame = fits.summary(trend=True, printed=printed).frame
    trended = sl.fit_maturity(SHARE, SEA.assign(Year=SEA.index)).models.importance
    np.testing.assert_allclose(
        frame.loc["Yukon"]["Importance", "With a trend"], trended[:2], atol=1e-5
    )
    assert frame.loc["Yukon"]["In the ten best", "Report's"].tolist() == [9, 2]
    assert frame.loc["Kenai, a"]["In the ten best", "Report's"].isna().all()


def test_simulated_broods_are_set_beside_their_truth_and_not_a_report():
    broods = sl.BroodTable("Yukon", pd.DataFrame({"1.3": 1 - SHARE, "1.4": SHARE}))
    sl.mark_simulated(broods.fish, {"Pinks": -0.05})
    fits = sl.fit_maturity_stocks({"Yukon": sl.older_share(broods)}, SETS)
    table = fits.summary(printed=pd.DataFrame({"Yukon": [9]}, ["Pinks"]))
    assert table.frame["Effect", "Truth"].tolist() == pytest.approx([-5 * SEA["Pinks"].std()])
    assert "In the ten best" not in table.frame
    shown = (table, fits.plot(), sl.plots.relations(fits), sl.tables.best_models(fits, "Yukon"))
    assert {each.status for each in shown} == {"simulated"}
    assert fits["Yukon", "ocean"].with_trend().simulated
