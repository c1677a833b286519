import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import salmonlib as sl
from salmonlib import memo
from salmonlib.memo import store
from salmonlib.memo.digest import digest
from salmonlib.project import Project

CALLS = []


def as_if_ours(source):
    """Only the package's own functions are cached."""
    names = {"__name__": "salmonlib.slow", "CALLS": CALLS, "warnings": warnings, "sl": sl}
    exec(source, names)
    return memo.remembered(names["slow"])


slow = as_if_ours("def slow(*arguments):\n    CALLS.append(1)\n    return len(CALLS)")


@pytest.fixture
def project(tmp_path):
    CALLS.clear()
    (tmp_path / "public").mkdir()
    (tmp_path / "public" / "catch.csv").write_text("1")
    (tmp_path / "mine.csv").write_text("1")
    with memo.remembering(tmp_path):
        yield Project(tmp_path, tmp_path / "public", {"stocks": {"files": ["mine.csv"]}})


def entry(project):
    (found,) = (p for p in project.root.glob(".cache/results/*/*") if not p.suffix)
    return found


def test_a_result_is_computed_once_for_each_argument(project):
    assert [slow("a"), slow("a"), slow("b")] == [1, 1, 2]


def test_nothing_is_stored_outside_a_render(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert slow("a") + 1 == slow("a")
    assert list(tmp_path.iterdir()) == []


def test_a_call_on_a_users_function_is_always_computed(project):
    def method(history):
        return 1

    method.__module__ = "salmonlib.models"
    assert [slow({"mine": method}), slow({"mine": method}), slow(partial(method))] == [1, 2, 3]
    assert [slow(sl.METHODS), slow(sl.METHODS)] == [4, 4]


def test_a_stored_result_repeats_its_warning(project):
    doubtful = as_if_ours(
        "def slow():\n    CALLS.append(1)\n    warnings.warn('odd', sl.FitWarning)"
    )
    for _ in range(2):
        with pytest.warns(sl.FitWarning, match="odd"):
            doubtful()
    assert len(CALLS) == 1


@pytest.mark.parametrize("file", ["public/catch.csv", "public/new.csv", "mine.csv"])
def test_changed_data_are_computed_again(project, file):
    slow(project)
    (project.root / file).write_text("2")
    assert slow(project) == 2


def test_changed_data_in_the_projects_own_folder_are_computed_again(project):
    here = Project(project.root, None, {"stocks": {"files": ["."]}})
    assert [slow(here), slow(here)] == [1, 1]
    (project.root / "mine.csv").write_text("2")
    assert slow(here) == 2


def test_changed_settings_are_computed_again(project):
    slow(project)
    assert slow(Project(project.root, project.data, {**project.settings, "title": "x"})) == 2


def test_changed_source_is_computed_again_and_the_old_is_pruned(project, monkeypatch):
    monkeypatch.setattr(store, "PACKAGE", project.root / "package")
    monkeypatch.setattr(store, "package_hash", store.package_hash.__wrapped__)
    store.PACKAGE.mkdir()
    results = []
    for source in ("x = 1", "x = 1", "x = 2"):
        (store.PACKAGE / "model.py").write_text(source)
        results.append(slow("a"))
    memo.prune(project.root)
    assert [*results, slow("a")] == [1, 1, 2, 2]
    assert len(list(project.root.glob(".cache/results/*"))) == 1


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-2], lambda b: b[:-2] + b"\7."])
def test_a_damaged_entry_is_rebuilt(project, damage):
    slow("a")
    entry(project).write_bytes(damage(entry(project).read_bytes()))
    assert [slow("a"), slow("a")] == [2, 2]


def test_another_users_entry_is_not_trusted(project, monkeypatch):
    slow("a")
    monkeypatch.setattr(store, "_key", lambda: b"someone else")
    assert slow("a") == 2


FRAME = pd.DataFrame({"1.2": [1.0, 2.0], "1.3": [3.0, np.nan]}, index=[2001, 2002])


def test_every_change_to_a_table_changes_its_digest():
    tables = [
        FRAME,
        FRAME.fillna(0),
        sl.mark_simulated(FRAME.copy()),
        FRAME + 1e-12,
        FRAME.set_axis([2002, 2003]),
        FRAME.set_axis(["1.3", "1.2"], axis=1),
        FRAME.rename_axis("year"),
        FRAME.astype(object),
        FRAME.astype(str),
        FRAME.to_numpy(),
        FRAME["1.2"],
        sl.ReturnTable("Wood", FRAME),
        sl.BroodTable("Wood", FRAME),
        sl.ReturnTable("Naknek", FRAME),
        sl.ReturnTable("Wood", FRAME, pd.Series({2001: 1})),
    ]
    digests = [digest(table) for table in tables]
    assert len(set(digests) - {None}) == len(tables)
    assert digest(FRAME.T.T.copy()) == digests[0]


def test_stocks_as_read_can_be_cached_and_follow_their_file(tmp_path):
    digests = []
    for factor in (1, 1, 2):
        (1000 * factor * FRAME.fillna(4)).rename_axis("return year").to_csv(tmp_path / "Wood.csv")
        digests.append(digest(sl.read(tmp_path / "Wood.csv")))
    assert None is not digests[0] == digests[1] != digests[2]


def test_every_setting_of_a_plot_changes_its_digest():
    plots = [
        sl.plots.chart(sl.plots.lines(FRAME)),
        sl.plots.chart(sl.plots.lines(FRAME * 2)),
        sl.plots.chart(sl.plots.lines(FRAME, dashed=True)),
        sl.plots.chart(sl.plots.bars(FRAME)),
        sl.plots.chart(sl.plots.lines(FRAME), log="y"),
    ]
    assert len({digest(plot.draw) for plot in plots} - {None}) == len(plots)


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 2) | st.sampled_from(["", "1", ",", b"1", 1.0]),
    lambda inner: st.lists(inner, max_size=3) | st.tuples(inner, inner),
)


@given(VALUES, VALUES)
def test_values_share_a_digest_only_if_they_are_written_alike(first, second):
    assert (digest(first) == digest(second)) == (repr(first) == repr(second))
