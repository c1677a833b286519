"""The cells of the Rogers and Ossiander chapters, run as they are written."""

import ast
import re

import pytest

from salmonlib.compat.built import run_study
from salmonlib.display.exhibit import source_name
from salmonlib.display.tables import Table
from salmonlib.project import Project
from salmonlib.resources import resource


def exhibits_of(path):
    names = {}
    for cell in re.findall(r"```\{python\}\n(.*?)```", path.read_text("utf-8"), re.S):
        if not (label := re.search(r"#\| label: (\S+)", cell)):
            exec(cell, names)
            continue
        *steps, last = ast.parse(cell).body
        exec(ast.unparse(ast.Module(steps, [])), names)
        yield label[1], eval(ast.unparse(last), names)


@pytest.mark.parametrize("source", ["rogers1977", "ossiander1967"])
def test_the_cells_give_the_exhibits_that_older_projects_get(source, bundled_project, monkeypatch):
    monkeypatch.delenv("SALMONLIB_DATA", raising=False)
    monkeypatch.setattr(Project, "current", lambda: bundled_project)
    older = {exhibit.label: exhibit for exhibit in run_study(bundled_project, source).exhibits}
    for path in resource("chapters").glob(f"{source}*.qmd"):
        for label, shown in exhibits_of(path):
            old = older.pop(label)
            cited = (
                old.content.cite(source_name(source), *old.mirrors).source if old.mirrors else ""
            )
            assert (shown.status, shown.source) == (old.status, cited), label
            assert shown.note == (old.note or old.content.note), label
            if isinstance(shown, Table):
                assert (shown.header(), shown.cells()) == (
                    old.content.header(),
                    old.content.cells(),
                )
            else:
                assert shown.alt == old.content.alt
    assert not older
