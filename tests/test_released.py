"""What a release promised still holds. The lists in released/ may grow, but never shrink."""

import dataclasses
import inspect
import re
import shutil
from pathlib import Path

import typer

import salmonlib
from salmonlib.cli import app
from salmonlib.compat.built import built
from salmonlib.project import Project
from salmonlib.resources import resource
from salmonlib.sources.bristol_bay.settings import Settings

RELEASED = Path(__file__).with_name("released")


def released(name):
    return [line.split() for line in (RELEASED / name).read_text(encoding="utf-8").splitlines()]


def python_names(name):
    """A function's parameters, those that may be given by position numbered; a class's members."""
    item = getattr(salmonlib, name)
    if inspect.isfunction(item):
        parameters = enumerate(inspect.signature(item).parameters.values())
        return [p.name if p.kind is p.KEYWORD_ONLY else f"{i}:{p.name}" for i, p in parameters]
    if not inspect.isclass(item):
        return []
    fields = [f.name for f in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    return [member for member in dict.fromkeys([*fields, *vars(item)]) if member[0] != "_"]


def options(command):
    parameters = typer.main.get_command(app).commands[command].params
    return [flag for p in parameters for flag in (*p.opts, *p.secondary_opts) if flag[0] == "-"]


def chapter_names():
    """The labels and facts that the shipped chapters use, by study. A render proves they exist."""
    used = {}
    folders = (resource("chapters"), resource("templates"))
    for path in [resource("index.qmd"), *(p for f in folders for p in f.rglob("*.qmd"))]:
        text = path.read_text(encoding="utf-8")
        for name, study in re.findall(r'(\w+) = chapter\("(\w+)"\)', text):
            names = re.findall(rf'\b{name}(?:\[|\.(?:show|show_all|download)\()"([^"]+)"', text)
            for said in re.findall(rf"\b{name}\.say\((.*?)^```", text, re.S | re.M):
                names += re.findall(r'(?:when|unless)="(\w+)"', said)
                names += re.findall(r"\{(\w+)\}", re.sub(r"\$[^$]+\$", "", said))
            used.setdefault(study, set()).update(names)
    return used


def test_python_names_and_arguments_remain():
    for name, *parts in released("api.txt"):
        assert name in salmonlib.__all__
        assert set(parts) <= set(python_names(name)), name


def test_every_public_name_is_listed_and_documented():
    assert {name for name, *_ in released("api.txt")} == set(salmonlib.__all__)
    items = [getattr(salmonlib, name) for name in salmonlib.__all__]
    assert [item for item in items if callable(item) and not item.__doc__] == []


def test_commands_keep_their_options():
    for command, *flags in released("commands.txt"):
        assert set(flags) <= set(options(command)), command


def test_stored_chapters_still_find_their_labels_and_facts(bundled_project):
    shipped = chapter_names()
    for study, *names in released("chapters.txt"):
        for name in set(names) - shipped.get(study, set()):
            results = built(bundled_project, study)
            assert name in {*results.facts, *results.exhibits, *results.downloads}, (study, name)


def test_a_stored_report_toml_still_opens(tmp_path):
    shutil.copy(RELEASED / "book.toml", tmp_path / "report.toml")
    settings = Settings.read(Project.open(tmp_path).section("outlook"))
    assert settings.goals["Wood"] == (700_000, 3_000_000)
