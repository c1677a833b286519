"""The direction of imports that docs/architecture.md promises."""

import re

import pytest

from salmonlib.resources import PACKAGE

LEAVES = {"describe", "errors", "fmt", "memo", "rendering", "resources", "simulated"}
# A result's summary() and plot() reach up through the lazy public names alone.
SHOWN = {"Plot", "Table", "plots", "tables"}
MAY_IMPORT = {
    "core": SHOWN,
    "stats": SHOWN,
    "models": {"core", "stats", *SHOWN},
    "io": {"core", "models", *SHOWN},
    "display": {"core", "io"},
    "tables": {"core", "stats", "models", "display", "io"},
    "plots": {"core", "stats", "models", "display", "io"},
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
