"""Made-up stocks, and a quick way to run a project's chapters in this process."""

import ast
import csv
import re
import sys

import numpy as np
import pytest

from salmonlib.book.outline import read_outline
from salmonlib.book.portable.syntax import split
from salmonlib.display import escape, page
from salmonlib.rendering import GENERATED, RENDER_VARIABLE


@pytest.fixture
def simulated():
    def rows(years=24, drift=0.0, seed=0):
        """Broods of a Ricker stock whose share of five-year-olds changes by ``drift`` a year."""
        rng = np.random.default_rng(seed)
        spawners = rng.uniform(5e3, 6e4, years)
        recruits = spawners * np.exp(1.6 - spawners / 3e4 + rng.normal(0, 0.2, years))
        old = 0.6 + drift * np.arange(years) + rng.normal(0, 0.02, years)
        columns = [1990 + np.arange(years), spawners, recruits * (1 - old), recruits * old]
        table = np.column_stack(columns).round().astype(int).tolist()
        table[-1][3] = ""
        return [["Brood year", "Spawners", "1.2", "1.3"], *table]

    return rows


@pytest.fixture
def start(cli, tmp_path):
    def new(rows, *options):
        with (path := tmp_path / "brood.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        assert cli("new", tmp_path / "kenai", "--stock", path, *options).code == 0
        return tmp_path / "kenai"

    return new


@pytest.fixture
def edit():
    def replace(path, old, new):
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    return replace


@pytest.fixture
def pages(monkeypatch):
    """Give the words of each page whose file name starts so, without Markdown's escapes."""

    def run(root, only=""):
        (root / GENERATED).mkdir(exist_ok=True)
        monkeypatch.setenv(RENDER_VARIABLE, str(root))
        monkeypatch.syspath_prepend(root)
        monkeypatch.setattr(sys, "dont_write_bytecode", True)
        sys.modules.pop("analysis", None)
        chosen = [p for p in read_outline(root).pages if p.file.split("/")[-1].startswith(only)]
        return {p.file.split("/")[-1][:-4]: _executed(p, monkeypatch) for p in chosen}

    yield run
    sys.modules.pop("analysis", None)


class Page(str):
    """A page's words, with its Markdown in ``raw``."""


def _executed(source, monkeypatch):
    shown, names = [], {}
    monkeypatch.setattr(page, "_display", lambda *items: shown.extend(map(_markdown, items)))
    for piece in split(source):
        if isinstance(piece, str):
            shown.append(piece)
            continue
        tree = ast.parse(piece.source)
        last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, piece.place, "exec"), names)
        value = last and eval(compile(ast.Expression(last.value), piece.place, "eval"), names)
        shown.append(_markdown(value) + "\n" * (piece.options is not None))
    words = Page(" ".join(re.sub(r"\\(\W)", r"\1", "".join(shown)).split()))
    words.raw = "".join(shown)
    return words


def _markdown(value):
    if hasattr(value, "_repr_mimebundle_"):
        return value._repr_mimebundle_()["text/markdown"]
    if hasattr(value, "_repr_markdown_"):
        return value._repr_markdown_()
    return "" if value is None else escape.markdown(str(value))
