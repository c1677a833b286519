import pytest

from salmonlib.compat.ruggerone2016 import printed
from salmonlib.io import bundled
from salmonlib.stats.selection import subsets


@pytest.fixture(scope="module")
def study():
    return printed.build()


def test_the_arithmetic_holds_but_for_the_stray_marks_of_table_b5(study):
    unmatched = [
        (c.exhibit, c.quantity.split(",")[0], c.status) for c in study.checks if c.status != "match"
    ]
    assert unmatched == [("Table B5", f"model {rank}", "explained") for rank in (2, 7, 10)]
    assert len(study.checks) == 15 + 7 * 9 + 8 * 9 + 3 * 2


@pytest.mark.parametrize("column", ["log_likelihood", "delta_aicc", "weight"])
def test_a_slip_in_transcription_would_be_caught(monkeypatch, column):
    def load(source, name):
        table = bundled.load(source, name)
        if name == "top_models":
            table.loc[(table["table"] == "E1") & (table["rank"] == 2), column] += 0.05
        return table

    monkeypatch.setattr(printed, "load", load)
    assert {c.exhibit for c in printed.build().checks if c.status == "mismatch"} == {"Table E1"}


def test_the_base_run_is_the_same_in_all_three_of_its_columns():
    base = bundled.load("ruggerone2016", "inclusion").filter(like=" 1x")
    assert base.shape == (42, 3)
    assert (base.nunique(axis=1) == 1).all()


def test_a_slip_in_table_d_would_be_caught(monkeypatch):
    def load(source, name):
        table = bundled.load(source, name)
        if name == "inclusion":
            table.loc[0, "age_sample 1x"] += 0.01
        return table

    monkeypatch.setattr(printed, "load", load)
    assert [c.exhibit for c in printed.build().checks if c.status == "mismatch"] == ["Table D1"]


def test_few_of_the_reports_links_hold_at_every_precision(study):
    # Kuskokwim SW1 and NPGO, Nushagak SW1, SW4 and NPGO, Yukon pinks; the first and last hold.
    assert (study.facts["printed_supported"], study.facts["printed_robust"]) == ("six", "two")


def test_pasted_columns_are_pointed_out(study):
    notes = {exhibit.mirrors[0]: exhibit.note for exhibit in study.exhibits}
    assert "repeats" not in notes["Table D1"]
    assert "Escapement CV 2× repeats Table D2's Escapement CV 0.5×" in notes["Table D2"]
    assert "Escapement CV 2× repeats Table D1's Harvest CV 2×" in notes["Table D3"]


def test_the_broods_implied_by_table_e1_are_those_of_1976_to_2007(study):
    note = next(exhibit.note for exhibit in study.exhibits if "Table E1" in exhibit.mirrors)
    assert note.endswith(f"imply {len(range(1976, 2008))}.")


def test_the_first_ocean_year_has_3214_models():
    assert len(subsets(printed.candidates("SW1"), largest=printed.LARGEST)) == 3214
