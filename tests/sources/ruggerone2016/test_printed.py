import pytest

from salmonlib.errors import InputError
from salmonlib.io import bundled
from salmonlib.sources import ruggerone2016 as report
from salmonlib.sources.ruggerone2016 import appendices, ledger
from salmonlib.stats.selection import subsets


def test_the_arithmetic_holds_but_for_the_stray_marks_of_table_b5(bundled_project):
    checks = ledger.checks(bundled_project)
    unmatched = [
        (c.exhibit, c.quantity.split(",")[0], c.status) for c in checks if c.status != "match"
    ]
    assert unmatched == [("Table B5", f"model {rank}", "explained") for rank in (2, 7, 10)]
    assert len(checks) == 15 + 7 * 9 + 8 * 9 + 3 * 2


@pytest.mark.parametrize("column", ["log_likelihood", "delta_aicc", "weight"])
def test_a_slip_in_transcription_would_be_caught(bundled_project, monkeypatch, column):
    def load(source, name):
        table = bundled.load(source, name)
        if name == "top_models":
            table.loc[(table["table"] == "E1") & (table["rank"] == 2), column] += 0.05
        return table

    monkeypatch.setattr("salmonlib.sources.reprints.load", load)
    assert {c.exhibit for c in ledger.checks(bundled_project) if c.status == "mismatch"} == {
        "Table E1"
    }


def test_the_base_run_is_the_same_in_all_three_of_its_columns():
    base = bundled.load("ruggerone2016", "inclusion").filter(like=" 1x")
    assert base.shape == (42, 3)
    assert (base.nunique(axis=1) == 1).all()


def test_a_slip_in_table_d_would_be_caught(bundled_project, monkeypatch):
    def load(source, name):
        table = bundled.load(source, name)
        if name == "inclusion":
            table.loc[0, "age_sample 1x"] += 0.01
        return table

    monkeypatch.setattr("salmonlib.sources.reprints.load", load)
    assert [c.exhibit for c in ledger.checks(bundled_project) if c.status == "mismatch"] == [
        "Table D1"
    ]


def test_few_of_the_reports_links_hold_at_every_precision():
    assert report.robust_links().to_dict() == {
        ("SW1", "Kuskokwim"): True,
        ("npgo", "Kuskokwim"): False,
        ("SW1", "Nushagak"): False,
        ("SW4", "Nushagak"): False,
        ("npgo", "Nushagak"): False,
        ("pinks", "Yukon"): True,
    }


def test_pasted_columns_are_pointed_out():
    assert "repeats" not in report.remarks("D1")
    assert "Escapement CV 2× repeats Table D2's Escapement CV 0.5×" in report.remarks("D2")
    assert "Escapement CV 2× repeats Table D1's Harvest CV 2×" in report.remarks("D3")


def test_the_broods_implied_by_table_e1_are_those_of_1976_to_2007():
    assert report.remarks("E1").endswith(f"imply {len(range(1976, 2008))}.")


def test_the_first_ocean_year_has_3214_models():
    assert len(subsets(appendices.candidates("SW1"), largest=4)) == 3214


def test_variables_are_counted_over_the_ten_best_models():
    held = report.table("E1")["Variables"].str.split(", ")
    counts = report.times_chosen()["Kuskokwim"]
    assert counts.to_dict() == {name: sum(name in each for each in held) for name in counts.index}


@pytest.mark.parametrize("ask", [report.table, report.remarks, report.show])
def test_an_unknown_name_is_refused(ask):
    with pytest.raises(InputError, match="Kenai"):
        ask("Kenai")
