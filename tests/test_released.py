"""What a release promised still holds. The lists in released/ may grow, but never shrink."""

import dataclasses
import inspect
import json
import re
import shutil
from pathlib import Path

import pytest
import typer

import salmonlib
from salmonlib.cli import app
from salmonlib.compat.built import built
from salmonlib.project import Project
from salmonlib.sources.bristol_bay.settings import Settings

RELEASED = Path(__file__).with_name("released")
BOOK = json.loads((RELEASED / "book.json").read_text(encoding="utf-8"))  # without public data


def released(name):
    return [line.split() for line in (RELEASED / name).read_text(encoding="utf-8").splitlines()]


def public(module=salmonlib, prefix=""):
    """Every exported name, such as "forecast" and "tables.broods", with what it names."""
    found = {}
    for name in module.__all__:
        item = found[prefix + name] = getattr(module, name)
        if inspect.ismodule(item):
            found |= public(item, f"{prefix}{name}.")
    return found


def python_names(item):
    """A function's parameters, those that may be given by position numbered; a class's members."""
    if inspect.isfunction(item):
        parameters = enumerate(inspect.signature(item).parameters.values())
        return [p.name if p.kind is p.KEYWORD_ONLY else f"{i}:{p.name}" for i, p in parameters]
    if not inspect.isclass(item):
        return []
    fields = [f.name for f in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    ours = [base for base in item.__mro__ if base.__module__.startswith("salmonlib")]
    members = dict.fromkeys([*fields, *(member for base in ours for member in vars(base))])
    return [member for member in members if member[0] != "_"]


def options(command):
    parameters = typer.main.get_command(app).commands[command].params
    return [flag for p in parameters for flag in (*p.opts, *p.secondary_opts) if flag[0] == "-"]


def chapter_names():
    """The labels and facts that the stored projects use, by study. A render proves they exist."""
    used = {}
    for path in (RELEASED / "projects").rglob("*.qmd"):
        text = path.read_text(encoding="utf-8")
        for name, study in re.findall(r'(\w+) = chapter\("(\w+)"\)', text):
            names = re.findall(rf'\b{name}(?:\[|\.(?:show|show_all|download)\()"([^"]+)"', text)
            for said in re.findall(rf"\b{name}\.say\((.*?)^```", text, re.S | re.M):
                names += re.findall(r'(?:when|unless)="(\w+)"', said)
                names += re.findall(r"\{(\w+)\}", re.sub(r"\$[^$]+\$", "", said))
            used.setdefault(study, set()).update(names)
    return used


def test_python_names_and_arguments_remain():
    items = public()
    for name, *parts in released("api.txt"):
        assert set(parts) <= set(python_names(items[name])), name


def test_every_public_name_is_listed_and_documented():
    items = public()
    assert {name for name, *_ in released("api.txt")} == set(items)
    assert [name for name, item in items.items() if callable(item) and not item.__doc__] == []


def test_commands_keep_their_options():
    for command, *flags in released("commands.txt"):
        assert set(flags) <= set(options(command)), command


def test_stored_chapters_still_find_their_labels_and_facts(bundled_project):
    shipped = chapter_names()
    for study, *names in released("chapters.txt"):
        for name in set(names) - shipped.get(study, set()):
            results = built(bundled_project, study)
            assert name in {*results.facts, *results.exhibits, *results.downloads}, (study, name)


@pytest.mark.parametrize("study", BOOK)
def test_a_stored_book_gets_every_label_and_the_same_facts(bundled_project, study):
    results, promised = built(bundled_project, study), BOOK[study]
    assert set(promised["labels"]) <= set(results.exhibits)
    assert set(promised["facts"]) <= set(results.facts)
    # A Markov chain's last digits depend on the processor.
    exact = {k: v for k, v in promised["facts"].items() if not k.startswith("productivity_")}
    assert {name: str(results.facts[name]) for name in exact} == exact


def test_a_stored_report_toml_still_opens(tmp_path):
    shutil.copy(RELEASED / "book.toml", tmp_path / "report.toml")
    settings = Settings.read(Project.open(tmp_path).section("outlook"))
    assert settings.goals["Wood"] == (700_000, 3_000_000)
