"""The direction of imports that docs/architecture.md promises."""

import re

import pytest

from salmonlib.resources import PACKAGE, resource

LEAVES = {"describe", "errors", "fmt", "memo", "rendering", "resources", "simulated"}
# A result's summary() and plot() reach up through the lazy public names alone.
SHOWN = {"Lacking", "Plot", "Table", "plots", "tables"}
MAY_IMPORT = {
    "core": SHOWN,
    "stats": SHOWN,
    "models": {"core", "stats", *SHOWN},
    "io": {"core", "models", *SHOWN},
    "display": {"core", "io"},
    "tables": {"core", "stats", "models", "display", "io", "Ledger"},
    "plots": {"core", "stats", "models", "display", "io"},
    "sources": {"core", "stats", "models", "display", "io", "project", "doubts", *SHOWN},
}
IMPORT = re.compile(r"^ *(?:from salmonlib\.|from salmonlib import |import salmonlib\.)(\w+)", re.M)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_from_those_below(folder):
    allowed = {folder, *LEAVES, *MAY_IMPORT[folder]}
    upward = [
        (path.name, name)
        for path in (PACKAGE / folder).rglob("*.py")
        for name in IMPORT.findall(path.read_text("utf-8"))
        if name not in allowed
    ]
    assert upward == []


def test_nothing_new_uses_what_only_older_projects_need():
    old = re.compile(
        r"salmonlib\.compat|^ *from salmonlib import .*(compat|chapter)|chapter\(\"", re.M
    )
    files = [path for path in PACKAGE.rglob("*.py") if "compat" not in path.parts]
    files += [resource("index.qmd"), resource("analysis.py"), *resource("chapters").glob("*.qmd")]
    files += [path for path in resource("templates").rglob("*") if path.suffix in (".py", ".qmd")]
    assert [path.name for path in files if old.search(path.read_text("utf-8"))] == []
