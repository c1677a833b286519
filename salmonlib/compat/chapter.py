"""What a chapter's cells call."""

import re
from difflib import get_close_matches
from textwrap import dedent
from typing import TypeVar

from salmonlib.compat.built import built
from salmonlib.display import escape
from salmonlib.display.exhibit import file_link
from salmonlib.display.page import Markdown
from salmonlib.errors import InputError
from salmonlib.io.files import write_files
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["Chapter", "chapter"]

_Item = TypeVar("_Item")


class Chapter:
    """A study's exhibits and facts, ready for the cells of a chapter."""

    def __init__(self, project: Project, study: str) -> None:
        self._built = built(project, study)
        self._files = project.root / GENERATED / "files"
        self._study = study

    def __getitem__(self, fact: str) -> Markdown:
        """Give a fact, for an inline expression."""
        return Markdown(escape.markdown(str(self._find(self._built.facts, fact))))

    def show(self, label: str) -> Markdown:
        """Give a table or figure, with its status, its number in the source and its download."""
        exhibit = self._find(self._built.exhibits, label)
        write_files(self._files, exhibit.files)
        return Markdown(exhibit.markdown)

    def show_all(self, prefix: str) -> Markdown:
        """Give every exhibit whose label starts so, such as one for each stock, with captions."""
        parts = []
        for label, exhibit in self._built.exhibits.items():
            if label.startswith(prefix):
                caption = escape.markdown(exhibit.caption)
                part = f"::::: {{#{label}}}\n{self.show(label).text}\n\n{caption}\n:::::"
                parts.append(f":::::: {{.landscape}}\n{part}\n::::::" if exhibit.wide else part)
        joined = "\n\n".join(parts).replace("\n::::::\n\n:::::: {.landscape}\n", "\n\n")
        return Markdown(joined)

    def say(self, text: str, *, when: str | None = None, unless: str | None = None) -> Markdown:
        """Give Markdown with each ``{fact}`` filled in, if the fact ``when`` holds.

        ``unless`` is the opposite. A fact holds if it is true, or text that is not empty.
        """
        if (when and not self._find(self._built.facts, when)) or (
            unless and self._find(self._built.facts, unless)
        ):
            return Markdown("")
        pieces = re.split(r"(\$[^$]+\$)", dedent(text).strip())  # braces in maths are not facts
        pieces[::2] = [re.sub(r"\{(\w+)\}", lambda f: self[f[1]].text, p) for p in pieces[::2]]
        return Markdown("".join(pieces))

    def download(self, name: str, text: str) -> Markdown:
        """Give a link to one of the study's files, such as its workbook. HTML only."""
        write_files(self._files, {name: self._find(self._built.downloads, name)})
        return Markdown(file_link(text, name))

    def _find(self, items: dict[str, _Item], name: str) -> _Item:
        if name not in items:
            near = "".join(f" Did you mean {n!r}?" for n in get_close_matches(name, items, n=1))
            raise InputError(f"The study {self._study} has nothing named {name!r}.{near}")
        return items[name]


def chapter(study: str) -> Chapter:
    """Open a study for a chapter of the report project that holds the working folder."""
    return Chapter(Project.current(), study)
