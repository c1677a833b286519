"""The five reports, whole. CI repeats this with public data, through `salmonlib verify`."""

import re

import pytest

from salmonlib.book.ledger import ledger
from salmonlib.book.outline import read_outline
from salmonlib.compat.built import built
from salmonlib.resources import resource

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
def test_the_chapters_show_every_exhibit(bundled_project, source):
    text = "\n".join(page.text for page in read_outline(resource(".")).pages)
    shown = re.findall(r'\.show\("([\w-]+)"\)', text)
    series = tuple(re.findall(r'\.show_all\("([\w-]+)"\)', text))
    labels = built(bundled_project, source).exhibits
    assert [label for label in labels if label not in shown and not label.startswith(series)] == []


@pytest.mark.parametrize("source", NUMBERED)
def test_a_simulated_figure_says_so_inside(bundled_project, source):
    for label, exhibit in built(bundled_project, source).exhibits.items():
        if exhibit.status == "simulated" and label.startswith("fig-"):
            assert b"simulated" in exhibit.files[f"{label}.svg"].lower(), label
