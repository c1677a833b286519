"""The cells of the five reports' chapters."""

import shutil
from dataclasses import replace

import pytest

import salmonlib as sl
from salmonlib.compat.built import run_study
from salmonlib.display.exhibit import source_name
from salmonlib.memo import remembering
from salmonlib.resources import resource

SOURCES = ["ossiander1967", "rogers1977", "mueller2011", "cunningham2012", "ruggerone2016"]
# Today's chapter adds the largest values to these figures' alt text.
FULLER_ALT = ("fig-cunningham-returns", "fig-cunningham-recruits", "fig-cunningham-change")
# An older project's prose does not explain these, so its tables lack them.
ADDED_COLUMNS = {"tbl-ruggerone-productivity-challenges": ["Maturity varies"]}


@pytest.mark.parametrize("source", SOURCES)
def test_the_cells_give_the_exhibits_that_older_projects_get(source, chapters, bundled_project):
    shown = chapters(source).shown
    with remembering(bundled_project.root):
        older = run_study(bundled_project, source).exhibits
    assert {each.label for each in older} == set(shown)
    for each in older:
        new, old = shown[each.label], each.content
        cited = old.cite(source_name(source), *each.mirrors).source if each.mirrors else ""
        assert (new.status, new.source) == (each.status, cited), each.label
        assert new.note == (each.note or old.note), each.label
        if isinstance(new, sl.Table):
            if each.label in ADDED_COLUMNS:
                new = replace(new, frame=new.frame.drop(columns=ADDED_COLUMNS[each.label], level=0))
            assert (new.header(), new.cells()) == (old.header(), old.cells()), each.label
        elif not each.label.startswith(FULLER_ALT):
            assert new.alt == old.alt, each.label


@pytest.mark.parametrize(
    ("source", "old", "new", "labels"),
    [
        ("rogers1977", "cycles=3", "cycles=2", ["lake-forecasts", "lake-variances"]),
        ("ossiander1967", '"arithmetic"', '"log"', ["curves", "returns"]),
    ],
)
def test_one_edit_changes_a_chapter_and_its_appendix(source, old, new, labels, chapters, tmp_path):
    shutil.copytree(resource("chapters"), tmp_path / "chapters")
    calls = tmp_path / "chapters" / f"{source[:-4]}_analysis.py"
    calls.write_text(calls.read_text("utf-8").replace(old, new), "utf-8")
    before, after = chapters(source).shown, chapters(source, tmp_path).shown
    for label in (f"tbl-{source[:-4]}-{name}" for name in labels):
        assert before[label].cells() != after[label].cells()
