"""The direction of imports that docs/architecture.md promises."""

import re

import pytest

from salmonlib.resources import PACKAGE

MAY_IMPORT = {
    "core": set(),
    "stats": set(),
    "models": {"core", "stats"},
    "io": {"core", "models", "resources"},
    "display": {"core"},
}
IMPORT = re.compile(r"^ *(?:from salmonlib\.|from salmonlib import |import salmonlib\.)(\w+)", re.M)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_from_those_below(folder):
    allowed = {folder, "errors", *MAY_IMPORT[folder]}
    upward = [
        (path.name, name)
        for path in (PACKAGE / folder).rglob("*.py")
        for name in IMPORT.findall(path.read_text("utf-8"))
        if name not in allowed
    ]
    assert upward == []
