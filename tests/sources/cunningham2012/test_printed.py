import pandas as pd
import pytest

from salmonlib.io import bundled
from salmonlib.sources.cunningham2012 import data as printed

MAJOR = ["1.2", "1.3", "2.2", "2.3"]
ROUNDING = 4  # fish: each printed cell is rounded, and a brood has about a dozen that hold any
WITH_TOTALS = [river for river in printed.RIVERS if river != "Igushik"]


@pytest.fixture(scope="module")
def broods():
    return {river: table.to_brood() for river, table in printed.printed_returns().items()}


def test_every_river_has_every_year_and_age():
    for table in printed.printed_returns().values():
        assert table.fish.shape == (49, 18)
        assert table.fish.notna().all().all()


@pytest.mark.parametrize("river", WITH_TOTALS)
def test_ages_add_to_the_printed_recruits(broods, river):
    recruits = printed.printed_broods(river)["recruits"].dropna()
    assert len(recruits) >= 40
    assert (broods[river].recruits[recruits.index] - recruits).abs().max(skipna=False) <= ROUNDING


@pytest.mark.parametrize("river", [river for river in WITH_TOTALS if river != "Nushagak"])
def test_escapements_give_the_printed_recruits_per_spawner(broods, river):
    ratio = printed.printed_broods(river)["recruits_per_spawner"].dropna()
    assert len(ratio) == 41
    ours = broods[river].recruits_per_spawner[ratio.index]
    assert (ours - ratio).abs().max(skipna=False) <= 0.00501


@pytest.mark.parametrize("river", printed.RIVERS)
def test_major_ages_agree_between_the_return_and_brood_tables(broods, river):
    cells = printed.printed_broods(river)[MAJOR]
    ours = broods[river].fish.loc[cells.index, MAJOR]
    pd.testing.assert_frame_equal(ours, cells, check_dtype=False, check_exact=True)


@pytest.mark.parametrize("river", ["Wood", "Egegik"])
def test_muellers_totals_are_the_same_counts_where_both_reports_have_them(broods, river):
    totals = bundled.load("mueller2011", f"spawners_{river.lower()}").set_index("year")["total"]
    assert (broods[river].escapement - 1000 * totals).abs().median() <= 500


def test_igushik_has_only_the_legible_escapements(broods):
    known = broods["Igushik"].escapement.dropna().index
    assert list(known) == [*range(1963, 1983), *range(1999, 2008)]


def test_the_manifest_and_exhibit_list_are_complete():
    tables = {f"returns_{river.lower()}" for river in printed.RIVERS} | {"broods"}
    assert tables <= set(bundled.load("cunningham2012", "manifest")["table"])
    exhibits = set(bundled.load("cunningham2012", "exhibits")["exhibit"])
    assert len(exhibits) == 16 + 23
    assert {*printed.RETURN_TABLES.values(), *printed.BROOD_TABLES.values()} <= exhibits


@pytest.mark.parametrize("river", printed.RIVERS)
def test_early_years_equal_the_authors_latest_tables(public_data, broods, river):
    path = public_data / f"bristol-bay/reference/brood_tables/{river}.csv"
    theirs = pd.read_csv(path, skiprows=1, index_col=0)
    ours = broods[river]
    assert (ours.fish - theirs[ours.fish.columns]).loc[:1976].abs().max().max() < 1
    limit = 501 if river == "Igushik" else 1  # Mueller's totals are in thousands
    assert not ((ours.escapement - theirs["Escapement"]).loc[:2005].abs() > limit).any()
