import numpy as np
import pandas as pd
import pytest

from salmonlib.book.ledger import ledger
from salmonlib.errors import InputError
from salmonlib.io import bundled
from salmonlib.models.power_ricker import fit_power_ricker
from salmonlib.models.proration import prorate
from salmonlib.sources import ossiander1967 as report
from salmonlib.sources.ossiander1967 import catches, printed, replay
from salmonlib.sources.ossiander1967.data import PENINSULA, RIVER_TABLES, SOURCE

MAJOR_AGES = ["1.2", "1.3", "2.2", "2.3"]


def rows_that_do_not_add(name, *, corrected):
    table = bundled.load(SOURCE, name, corrected=corrected).set_index(["year", "river"]).dropna()
    return set(table.index[table.drop(columns="total").sum(axis=1) != table["total"]])


def test_corrections_mend_every_row_sum_but_two_that_have_no_known_cell():
    assert len(rows_that_do_not_add("inshore_runs", corrected=False)) == 5
    assert rows_that_do_not_add("inshore_runs", corrected=True) == {
        (1964, "Nushagak-Mulchatna"),
        (1965, "Kvichak"),
    }
    assert len(rows_that_do_not_add("combined_runs", corrected=False)) == 2
    assert not rows_that_do_not_add("combined_runs", corrected=True)


def test_proration_exposes_the_misprints_when_they_are_left_in():
    combined = report.runs(combined=True)[MAJOR_AGES]
    misprinted = bundled.load(SOURCE, "inshore_runs", corrected=False).set_index(["year", "river"])
    misprinted = misprinted.reindex_like(combined)
    catches = (combined - misprinted).groupby("Year").sum().iterrows()
    ours = {year: prorate(catch, misprinted.loc[year]).run for year, catch in catches}
    gaps = pd.concat(ours, names=["Year", "River"]) - combined
    # A wrong cell throws out every river's share of its age and year, but its own the most.
    cells = gaps[MAJOR_AGES].abs().stack()
    worst = cells[cells > 100].groupby(level=[0, 2]).idxmax()
    assert set(worst) == {(1960, "Wood", "1.3"), (1960, "Branch", "2.2"), (1964, "Branch", "2.3")}


def test_the_north_peninsula_has_the_age_mix_of_the_bay():
    combined = printed("combined_runs", "year", "river")
    ours = replay.prorated_runs().rename_axis(["year", "river"])
    ratios = (ours / combined).xs(PENINSULA, level="river")[MAJOR_AGES]
    assert (ratios.max(axis=1) - ratios.min(axis=1)).max() < 1e-4


def test_refitted_curves_are_never_worse_and_more_starts_find_no_better():
    broods, fits = printed("escapement_return", "river"), replay.fits()
    for river, curve in report.curves().items():
        data = broods.loc[river, "escapement"], broods.loc[river, "return"]
        thorough = fit_power_ricker(*data, starts=30, warn=False)
        assert fits[river].squared_error <= curve.squared_error(*data)
        assert fits[river].squared_error == pytest.approx(thorough.squared_error)
    doubtful = {river for river, fit in fits.items() if fit.problems}
    assert doubtful == {"Togiak", "Branch", "Egegik", "Ugashik"}


def test_the_trees_use_the_spawners_and_lose_no_fish():
    for tree in replay.trees(report.expected_returns(report.curves())).values():
        np.testing.assert_allclose(tree.shares.sum(axis=1), 1)
    inshore = report.runs().loc[1962]
    for river, counted in (
        ("Egegik", catches.spawners("Egegik").loc[1962]),
        ("Snake", inshore.loc["Snake"]),
    ):
        ours, counted = report.ages(river).parents.loc[1962, MAJOR_AGES], counted[MAJOR_AGES]
        np.testing.assert_allclose(ours / ours.sum(), counted / counted.sum())


def test_a_floor_lifts_only_the_broods_below_it():
    plain = report.expected_returns(report.curves())
    floored = report.expected_returns(report.curves(), floors={"Kvichak": 0.3})
    assert floored[floored != plain].to_dict() == {("Kvichak", 1963): 0.3}
    with pytest.raises(InputError, match="no 'Kvichack'"):
        report.expected_returns(report.curves(), floors={"Kvichack": 0.3})


def test_the_forecast_adds_to_the_two_published_totals():
    for after, total in ((False, 15.726), (True, 14.989)):
        rivers = report.by_river(report.age_cells(), less_immature=after)
        assert rivers.sum(axis=None) == pytest.approx(total)


def test_the_score_leaves_out_the_rivers_that_were_not_reconstructed():
    totals = printed("front_summary", "river")["total"]
    scored = totals["Total"] - totals[["Togiak", "Snake", PENINSULA]].sum()
    eight = report.as_reconstructed(report.by_river(report.age_cells(), less_immature=True))
    assert eight.sum(axis=None) == pytest.approx(scored, abs=0.002)


def test_the_ledger_claims_no_more_than_was_recomputed(bundled_project):
    book = ledger(bundled_project, [SOURCE])
    statuses = book.exhibits.set_index("exhibit")["status"]
    assert set(statuses[list(RIVER_TABLES.values())]) == {"updated"}
    checked = set(zip(book.values["exhibit"], book.values["quantity"], strict=True))
    assert ("Appendix Table 12", "Egegik, 2.3") in checked
    # Each of these is an input to its own recomputation.
    assert not checked & {
        ("Appendix Table 12", "Egegik, 3.2"),
        ("Appendix Table 12", "Nushagak-Mulchatna, total"),
        ("Appendix Table 30", "return, 1963"),
        ("Front summary", "Total, three_ocean"),
    }
