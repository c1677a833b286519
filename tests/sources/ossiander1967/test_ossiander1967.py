import numpy as np
import pytest

from salmonlib.book.ledger import ledger
from salmonlib.compat.built import built
from salmonlib.compat.ossiander1967 import ages, curves, runs, summary
from salmonlib.io import bundled
from salmonlib.models.power_ricker import fit_power_ricker
from salmonlib.sources.ossiander1967.data import (
    MAJOR_AGES,
    PENINSULA,
    RIVER_TABLES,
    SOURCE,
    printed,
    spawner_ages,
)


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
    combined = printed("combined_runs", "year", "river")
    misprinted = bundled.load(SOURCE, "inshore_runs", corrected=False).set_index(["year", "river"])
    gaps = (runs.prorated_runs(misprinted, combined) - combined).drop(PENINSULA, level="river")
    # A wrong cell throws out every river's share of its age and year, but its own the most.
    cells = gaps[MAJOR_AGES].abs().stack()
    worst = cells[cells > 100].groupby(level=[0, 2]).idxmax()
    assert set(worst) == {(1960, "Wood", "1.3"), (1960, "Branch", "2.2"), (1964, "Branch", "2.3")}


def test_the_north_peninsula_has_the_age_mix_of_the_bay():
    combined = printed("combined_runs", "year", "river")
    ours = runs.prorated_runs(printed("inshore_runs", "year", "river"), combined)
    ratios = (ours / combined).xs(PENINSULA, level="river")[MAJOR_AGES]
    assert (ratios.max(axis=1) - ratios.min(axis=1)).max() < 1e-4


def test_refitted_curves_are_never_worse_and_more_starts_find_no_better():
    broods, fits = printed("escapement_return", "river"), curves.refit()
    for river, curve in curves.printed_curves().items():
        data = broods.loc[river, "escapement"], broods.loc[river, "return"]
        thorough = fit_power_ricker(*data, starts=30, warn=False)
        assert fits[river].squared_error <= curve.squared_error(*data)
        assert fits[river].squared_error == pytest.approx(thorough.squared_error)
    doubtful = {river for river, fit in fits.items() if fit.problems}
    assert doubtful == {"Togiak", "Branch", "Egegik", "Ugashik"}


def test_the_trees_use_the_spawners_and_lose_no_fish():
    returns = curves.expected_returns(curves.printed_curves())
    with_spawners, without = ages.trees(returns, spawner_ages()), ages.trees(returns, {})
    for tree in with_spawners.values():
        np.testing.assert_allclose(tree.shares.sum(axis=1), 1)
    assert not np.allclose(with_spawners["Egegik"].shares, without["Egegik"].shares, atol=1e-3)
    np.testing.assert_allclose(with_spawners["Snake"].shares, without["Snake"].shares)


def test_the_forecast_adds_to_the_two_published_totals():
    rivers = summary.by_river(ages.printed_cells())
    assert rivers.sum(axis=None) == pytest.approx(15.726)
    assert summary.after_immature_catch(rivers).sum(axis=None) == pytest.approx(14.989)


def test_the_score_leaves_out_the_rivers_that_were_not_reconstructed(bundled_project):
    totals = printed("front_summary", "river")["total"]
    scored = totals["Total"] - totals[["Togiak", "Snake", PENINSULA]].sum()
    assert built(bundled_project, SOURCE).facts["scored"] == f"{scored:.1f}"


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
