"""Run a source's chapters in this process, cell by cell, as they are written."""

import ast
import re
import sys
import warnings
from types import SimpleNamespace

import pytest

import salmonlib as sl
from salmonlib.memo import remembering
from salmonlib.project import Project
from salmonlib.resources import resource

CELL = re.compile(r"^```\{python\}\n(?:#\| label: (\S+)\n)?(.*?)^```", re.M | re.S)
INLINE = re.compile(r"`\{python\} ([^`]+)`")


@pytest.fixture(scope="session")
def chapters(bundled_project):
    """Give the variables of a source's pages, with ``shown`` holding their exhibits by label."""

    def run(source, root=None):
        root, variables, shown = root or resource("."), {}, {}
        with (
            pytest.MonkeyPatch.context() as patch,
            remembering(bundled_project.root),
            warnings.catch_warnings(action="ignore", category=sl.FitWarning),
        ):
            patch.chdir(root)
            patch.syspath_prepend(root)
            patch.setattr(sys, "dont_write_bytecode", True)
            patch.setattr(Project, "current", lambda: bundled_project)
            patch.setattr(sl, "place", lambda each, label, _: shown.update({label.lower(): each}))
            try:
                for path in sorted(root.glob(f"chapters/{source}*.qmd")):
                    variables |= _executed(path, shown)
            finally:
                for name in [name for name in sys.modules if name.split(".")[0] == "chapters"]:
                    del sys.modules[name]
        return SimpleNamespace(**variables | {"shown": shown})

    return run


def _executed(path, shown):
    names, text, end = {}, path.read_text("utf-8"), 0
    for found in CELL.finditer(f"{text}\n```{{python}}\n```"):
        for expression in INLINE.findall(text[end : found.start()]):
            eval(expression, names)
        label, cell, end = found[1], ast.parse(found[2]), found.end()
        last = cell.body.pop() if label else None
        exec(compile(cell, path.name, "exec"), names)
        if last:
            shown[label] = eval(ast.unparse(last), names)
    return names
