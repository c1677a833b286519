"""A study made ready for the page: text and files, with no computing left to do."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from itertools import groupby

from salmonlib.book.cache import cached
from salmonlib.display import escape
from salmonlib.errors import InputError, RenderError
from salmonlib.project import Project
from salmonlib.studies.study import Check, Exhibit, Lacking, Passage, Plot, Status, Study

__all__ = ["GENERATED", "Built", "Shown", "built", "link", "run_study", "source_name"]

GENERATED = "_generated"

_BADGES = {
    "recomputed": "Recomputed",
    "printed": "As printed",
    "updated": "Updated",
    "simulated": "Simulated",
    "drawn": "Drawn",
    "computed": "Computed",
}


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
    """A study's exhibits by label, its facts, its checks and its downloads by name."""

    exhibits: dict[str, Shown]
    facts: dict[str, str | bool]
    checks: list[Check]
    downloads: dict[str, bytes]


@cached
def built(project: Project, name: str) -> Built:
    """Run a study and draw its exhibits. A warning that it lets out is an error."""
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
        [_plain(check) for check in study.checks],
        {download.name: download.content for download in study.downloads},
    )


def run_study(project: Project, name: str) -> Study:
    """Return what ``salmonlib.studies.<name>.build`` makes of the project."""
    module = f"salmonlib.studies.{name}"
    if not (name.isidentifier() and find_spec(module) and hasattr(import_module(module), "build")):
        raise InputError(f"There is no study named {name!r}. Check the call of chapter().")
    return import_module(module).build(project)


def source_name(study: str) -> str:
    """Name a source by its first author and year.

    >>> source_name("rogers1977")
    'Rogers 1977'
    """
    return re.sub(r"(\d{4})$", r" \1", study).capitalize()


def link(text: str, name: str) -> str:
    """Link to a generated file. The PDF travels without those files, so it has no such link."""
    target = f"/{GENERATED}/files/{name}"
    return (
        f'[[{escape.markdown(text)}]({target}){{.download}}]{{.content-visible when-format="html"}}'
    )


def _facts(name: str, study: Study) -> dict[str, str | bool]:
    for key, value in study.facts.items():
        if not isinstance(value, str) and repr(bool(value)) != str(value):
            raise RenderError(f"The fact {key!r} of {name} is {value!r}: format it with fmt.")
    return dict(study.facts)


def _plain(check: Check) -> Check:
    """Drop numpy's types, so that reading the cache does not import it."""
    return replace(
        check,
        printed=float(check.printed),
        computed=float(check.computed),
        tolerance=float(check.tolerance),
    )


def _shown(study: str, exhibit: Exhibit) -> Shown:
    from salmonlib.display.figures import picture
    from salmonlib.display.markup import is_wide, table_markdown
    from salmonlib.io.files import csv_text

    content, files, wide = exhibit.content, {}, False
    if isinstance(content, Lacking):
        text = f"::: {{.lacking}}\n{escape.markdown(content.reason)}\n:::"
    elif isinstance(content, Passage):
        text = content.markdown
    elif isinstance(content, Plot):
        name = f"{exhibit.label}.svg"
        files[name] = picture(content.draw)
        alt = " ".join(content.alt.split()).translate(str.maketrans('"\\{}`&', "”/()’＆"))
        text = f'![](/{GENERATED}/files/{name}){{fig-alt="{alt}" width=100% tabindex=0}}'
        text += _note(study, exhibit)
    else:
        name = f"{exhibit.label}.csv"
        files[name] = csv_text(content.data()).encode("utf-8-sig")  # the mark tells Excel
        text = table_markdown(content) + _note(study, exhibit, link("CSV", name))
        wide = is_wide(content)
    return Shown(text, files, exhibit.status, tuple(exhibit.mirrors), exhibit.caption, wide)


def _note(study: str, exhibit: Exhibit, download: str = "") -> str:
    """Write the line under an exhibit: its status, its number in the source, and any note."""
    badge = _BADGES[exhibit.status]
    source = f"{source_name(study)}, {_listed(exhibit.mirrors)}." if exhibit.mirrors else ""
    words = escape.markdown(f"{source} {exhibit.note}".strip())
    return (
        "\n\n```{=typst}\n#exhibit-note[\n```\n\n::: {.exhibit-note}\n"
        f"`#badge({escape.typst(badge)})`{{=typst}}"
        f'`<span class="status {exhibit.status}">{badge}</span>`{{=html}} {words} {download}\n'
        ":::\n\n```{=typst}\n]\n```"
    )


def _listed(exhibits: Sequence[str]) -> str:
    """Name several printed exhibits briefly.

    >>> _listed(["Table 1", "Table 2", "Table 3", "Table 7", "Figure 2a", "Figure 2b"])
    'Tables 1–3, 7; Figures 2a, 2b'
    """
    phrases = []
    for kind, names in groupby(exhibits, key=lambda name: name.rpartition(" ")[0]):
        numbers = [name.rpartition(" ")[2] for name in names]
        runs: list[list[str]] = []
        for number in numbers:
            if runs and _next_number(runs[-1][-1]) == number:
                runs[-1].append(number)
            else:
                runs.append([number])
        spans = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)
        phrases.append(f"{kind}{'s' * (len(numbers) > 1)} {', '.join(spans)}")
    return "; ".join(phrases)


def _next_number(number: str) -> str:
    if digits := re.search(r"\d+$", number):
        return f"{number[: digits.start()]}{int(digits[0]) + 1}"
    return number[:-1] + chr(ord(number[-1]) + 1)
