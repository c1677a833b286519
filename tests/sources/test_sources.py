"""The five reports, whole. CI repeats this with public data, through `salmonlib verify`."""

import pytest

from salmonlib.book.ledger import ledger
from salmonlib.compat.built import built

NUMBERED = {
    "ossiander1967": (38, 12),
    "rogers1977": (10, 5),
    "mueller2011": (27, 16),
    "cunningham2012": (16, 23),
    "ruggerone2016": (13, 37),
}


@pytest.mark.parametrize("source", NUMBERED)
def test_every_exhibit_is_mirrored_and_no_value_is_a_mismatch(bundled_project, source):
    book = ledger(bundled_project, [source])
    names = book.exhibits["exhibit"]
    assert (names.str.contains("Table").sum(), names.str.contains("Fig").sum()) == NUMBERED[source]
    assert names.is_unique
    assert book.faults() == []
    assert (book.values["status"] == "match").any()


@pytest.mark.parametrize("source", NUMBERED)
def test_a_simulated_figure_says_so_inside(bundled_project, source):
    for label, exhibit in built(bundled_project, source).exhibits.items():
        if exhibit.status == "simulated" and label.startswith("fig-"):
            assert b"simulated" in exhibit.files[f"{label}.svg"].lower(), label
