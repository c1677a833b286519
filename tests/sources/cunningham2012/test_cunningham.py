import shutil

import pandas as pd
import pytest

from salmonlib.compat.cunningham2012.agreement import agreement
from salmonlib.compat.cunningham2012.derived import derived_reconstruction
from salmonlib.compat.cunningham2012.productivity import productivity
from salmonlib.compat.cunningham2012.tables import printed_tables
from salmonlib.display.markup import is_wide
from salmonlib.errors import InputError
from salmonlib.io.fishery import BRISTOL_BAY
from salmonlib.io.reader import read
from salmonlib.io.reconstruction import reconstruction_files
from salmonlib.project import Project
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.cunningham2012.latest import (
    _is_unchanged,
    latest_reconstruction,
    latest_returns,
)
from salmonlib.sources.mueller2011 import data as mueller


def test_the_quoted_differences_come_back_or_are_explained():
    checks = {check.quantity.split(",")[0]: check for check in productivity().checks}
    assert {r for r, c in checks.items() if c.status == "match"} == {"Wood", "Nushagak", "Egegik"}
    assert {r for r, c in checks.items() if c.status == "explained"} == {"Igushik", "Alagnak"}


def test_the_printed_tables_alone_divide_the_catch_better_than_the_traditional_rule():
    ours = derived_reconstruction().returns
    errors = {"ours": [], "traditional": []}
    for river, table in printed.return_tables().items():
        run, target = ours[river].run.dropna(), table.fish[mueller.AGES].sum(axis=1)
        errors["ours"].append((run / target - 1).abs().dropna())
        errors["traditional"].append(
            (mueller.return_table(river).run / target - 1).abs()[run.index]
        )
    assert pd.concat(errors["ours"]).median() < pd.concat(errors["traditional"]).median()


def test_without_public_data_the_latest_returns_are_the_printed_ones(bundled_project):
    assert latest_returns(bundled_project)["Wood"].fish.index[-1] == 2011


def test_the_appendix_turns_its_pages_only_once():
    turned = {(each.status, is_wide(each.content)) for each in printed_tables().exhibits}
    assert turned == {("printed", False), ("recomputed", True)}


def test_an_unknown_setting_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\[reconstruction\]: unknown setting 'weight'"):
        latest_returns(Project(tmp_path, None, {"reconstruction": {"weight": 5}}))


def test_the_chapter_copes_without_the_authors_tables(public_project, bundled_project):
    result = latest_reconstruction(public_project).result
    study = agreement(bundled_project, result, public=True, pinned=True)
    assert not study.facts["latest"]
    assert len(study.checks) == 3 * 43 + 5 * 22
    assert not [check for check in study.checks if check.status == "mismatch"]


def test_revised_inputs_are_not_held_to_the_print(public_project, public_data, tmp_path):
    inputs = tmp_path / "bristol-bay/inputs"
    shutil.copytree(public_data / "bristol-bay/inputs", inputs, copy_function=shutil.copyfile)
    fitted = latest_reconstruction(public_project)
    assert fitted.pinned and _is_unchanged(tmp_path)
    with (inputs / "offshoreCatchAdd.csv").open("a") as file:
        file.write("2026,1000\n")
    assert not _is_unchanged(tmp_path)
    study = agreement(public_project, fitted.result, public=True, pinned=False)
    assert study.facts["altered"] and not study.checks


def test_the_book_uses_the_very_tables_that_the_command_writes(public_project, tmp_path):
    files = reconstruction_files(latest_reconstruction(public_project).result)
    (tmp_path / "Wood.csv").write_text(files["return_tables/Wood.csv"])
    written, used = read(tmp_path / "Wood.csv")["Wood"], latest_returns(public_project)["Wood"]
    pd.testing.assert_frame_equal(written.fish, used.fish, rtol=1e-13, atol=0)


def test_the_alagnak_explanation_lapses_if_our_number_drifts(monkeypatch):
    broods = printed.brood_tables()
    alagnak = broods["Alagnak"]
    broods["Alagnak"] = type(alagnak)("Alagnak", 0.95 * alagnak.fish, alagnak.escapement)
    monkeypatch.setattr(printed, "brood_tables", lambda: broods)
    failed = [check.quantity for check in productivity().checks if check.status == "mismatch"]
    assert len(failed) == 1 and failed[0].startswith("Alagnak")


def test_a_fishery_with_other_districts_is_refused(public_data, tmp_path):
    (tmp_path / "own.toml").write_text(BRISTOL_BAY.read_text().replace('"west"', '"left"'))
    with pytest.raises(InputError, match="needs Bristol Bay's sides"):
        latest_returns(Project(tmp_path, public_data, {"reconstruction": {"fishery": "own.toml"}}))
