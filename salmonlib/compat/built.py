"""A study made ready for the page: text and files, with no computing left to do."""

import warnings
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from salmonlib.compat.study import Exhibit, Passage, Study
from salmonlib.display.exhibit import Status, source_name
from salmonlib.errors import InputError, RenderError
from salmonlib.memo import remembered, remembering
from salmonlib.project import Project

__all__ = ["Built", "Shown", "built", "run_study"]


@dataclass(frozen=True)
class Shown:
    """An exhibit as Markdown, with the files that it refers to."""

    markdown: str
    files: dict[str, bytes]
    status: Status
    mirrors: tuple[str, ...]
    caption: str
    wide: bool


@dataclass(frozen=True)
class Built:
    """A study's exhibits by label, its facts, and its downloads by name."""

    exhibits: dict[str, Shown]
    facts: dict[str, str | bool]
    downloads: dict[str, bytes]


def built(project: Project, name: str) -> Built:
    """Run a study and draw its exhibits, once. A warning that it lets out is an error."""
    with remembering(project.root):
        return _built(project, name)


@remembered
def _built(project: Project, name: str) -> Built:
    with warnings.catch_warnings(record=True) as leaked:
        warnings.simplefilter("always")
        # These concern a library's next release, not this result.
        for kind in (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning):
            warnings.simplefilter("ignore", kind)
        study = run_study(project, name)
        exhibits = {exhibit.label: _shown(name, exhibit) for exhibit in study.exhibits}
    for warning in leaked:
        raise RenderError(
            f"The study {name} leaked a warning at {warning.filename}:{warning.lineno}: "
            f"{warning.message}"
        )
    if len(exhibits) < len(study.exhibits):
        raise RenderError(f"The study {name} gives two exhibits the same label.")
    return Built(
        exhibits,
        {key: str(v) if isinstance(v, str) else bool(v) for key, v in _facts(name, study).items()},
        {download.name: download.content for download in study.downloads},
    )


def run_study(project: Project, name: str) -> Study:
    """Return what ``salmonlib.compat.<name>.build`` makes of the project."""
    module = f"salmonlib.compat.{name}"
    if not (name.isidentifier() and find_spec(module) and hasattr(import_module(module), "build")):
        raise InputError(f"There is no study named {name!r}. Check the call of chapter().")
    return import_module(module).build(project)


def _facts(name: str, study: Study) -> dict[str, str | bool]:
    for key, value in study.facts.items():
        if not isinstance(value, str) and repr(bool(value)) != str(value):
            raise RenderError(f"The fact {key!r} of {name} is {value!r}: format it with fmt.")
    return dict(study.facts)


def _shown(study: str, exhibit: Exhibit) -> Shown:
    content, mirrors = exhibit.content, tuple(exhibit.mirrors)
    if isinstance(content, Passage):
        return Shown(content.markdown, {}, exhibit.status, mirrors, exhibit.caption, False)
    content = content.marked(exhibit.status)
    if exhibit.note:
        content = content.noted(exhibit.note, html_only=content.html_only)
    if mirrors:
        content = content.cite(source_name(study), *mirrors, status=exhibit.status)
    text, files = content.markdown(exhibit.label)
    return Shown(text, files, content.status, mirrors, exhibit.caption, content.is_wide())
