import pytest

from salmonlib.book import cache
from salmonlib.project import Project

CALLS = []


@cache.cached
def slow(project, argument):
    CALLS.append(argument)
    return len(CALLS)


@pytest.fixture
def project(tmp_path):
    CALLS.clear()
    (tmp_path / "public").mkdir()
    (tmp_path / "public" / "catch.csv").write_text("1")
    (tmp_path / "mine.csv").write_text("1")
    return Project(tmp_path, tmp_path / "public", {"stocks": {"files": ["mine.csv"]}})


def test_a_result_is_computed_once_for_each_argument(project):
    assert [slow(project, "a"), slow(project, "a"), slow(project, "b")] == [1, 1, 2]
    assert cache.is_cached(slow, project, "a")
    assert not cache.is_cached(slow, project, "c")


@pytest.mark.parametrize("file", ["public/catch.csv", "public/new.csv", "mine.csv"])
def test_changed_data_are_computed_again(project, file):
    slow(project, "a")
    (project.root / file).write_text("2")
    assert slow(project, "a") == 2


def test_changed_settings_are_computed_again(project):
    slow(project, "a")
    assert slow(Project(project.root, project.data, {**project.settings, "title": "x"}), "a") == 2


def test_changed_source_is_computed_again(project, monkeypatch):
    monkeypatch.setattr(cache, "PACKAGE", project.root / "package")
    monkeypatch.setattr(cache, "_package_hash", cache._package_hash.__wrapped__)
    cache.PACKAGE.mkdir()
    results = []
    for source in ("x = 1", "x = 1", "x = 2"):
        (cache.PACKAGE / "model.py").write_text(source)
        results.append(slow(project, "a"))
    assert results == [1, 1, 2]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-2], lambda b: b[:-2] + b"\7."])
def test_a_damaged_entry_is_rebuilt(project, damage):
    slow(project, "a")
    (entry,) = (p for p in project.root.glob(".cache/results/*/*") if not p.suffix)
    entry.write_bytes(damage(entry.read_bytes()))
    assert [slow(project, "a"), slow(project, "a")] == [2, 2]


def test_pruning_keeps_the_current_results(project):
    for number in range(8):
        slow(Project(project.root, None, {"title": str(number)}), "a")
    oldest = Project(project.root, None, {"title": "0"})
    cache.prune(oldest)
    assert len(list(project.root.glob(".cache/results/*"))) == 4
    assert cache.is_cached(slow, oldest, "a")
