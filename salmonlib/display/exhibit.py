"""What tables and figures share: a note, a source, and a way to show themselves anywhere."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from types import ModuleType
from typing import Any, Literal, Self

from salmonlib.display import escape
from salmonlib.errors import InputError
from salmonlib.io.files import write_files
from salmonlib.rendering import GENERATED, rendered_root
from salmonlib.simulated import is_simulated

__all__ = [
    "Exhibit",
    "Files",
    "Lacking",
    "Status",
    "file_link",
    "publish",
    "source_name",
    "status_of",
]

Status = Literal["recomputed", "printed", "updated", "simulated", "drawn", "computed"]
Files = dict[str, bytes]

_BADGES = {
    "recomputed": "Recomputed",
    "printed": "As printed",
    "updated": "Updated",
    "simulated": "Simulated",
    "drawn": "Drawn",
    "computed": "",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exhibit:
    """A table or a figure. ``note`` and ``source`` are plain text; ``name`` starts its file's."""

    note: str = ""
    html_only: str = ""
    source: str = ""
    status: Status = "computed"
    name: str = ""

    def noted(self, text: str = "", *, html_only: str = "", add: bool = False) -> Self:
        """Put this note under the exhibit, in place of any that it has, or with ``add`` after it.

        ``html_only`` is a further sentence about the download, which only the HTML has.
        """
        if add:
            text, html_only = f"{self.note} {text}".strip(), f"{self.html_only} {html_only}".strip()
        return replace(self, note=text, html_only=html_only)

    def cite(self, source: ModuleType | str, *printed: str, status: Status = "recomputed") -> Self:
        """Say which of a report's tables or figures this one stands for, and how closely.

        ``source`` is one of ``salmonlib.sources``, or any name. ``status`` is "recomputed" (from
        the report's own data), "printed" (its data or results as they stand), "updated" (its
        method on other real data), "simulated" or "drawn" (a map or diagram).
        """
        name = source if isinstance(source, str) else source_name(source.__name__.split(".")[-1])
        words = f"{name}, {_listed(printed)}." if printed else f"{name}."
        return replace(self.marked(status), source=words)

    def marked(self, status: Status) -> Self:
        """Give the exhibit a status, such as "simulated", without citing a report.

        One that is simulated stays so.
        """
        if status not in _BADGES:
            raise InputError(f"Unknown status {status!r}. Choose from {', '.join(_BADGES)}.")
        return self if self.status == "simulated" else replace(self, status=status)

    def markdown(self, stem: str = "") -> tuple[str, Files]:
        """Return the exhibit for a chapter, and the files that it refers to."""
        raise NotImplementedError

    def is_wide(self) -> bool:
        """Say whether it wants a landscape page."""
        return False

    def _notebook(self) -> dict[str, Any]:
        raise NotImplementedError

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if rendered_root():
            return {"text/markdown": publish(*self.markdown()), "text/plain": type(self).__name__}
        return self._notebook()

    def _file_name(self, stem: str, content: bytes, suffix: str) -> str:
        """Without a stem, the content's hash keeps two exhibits' files apart."""
        name = re.sub(r"[^a-z0-9]+", "-", self.name.lower())[:40].strip("-")
        unique = f"{name or type(self).__name__.lower()}-{hashlib.sha256(content).hexdigest()[:10]}"
        return f"{stem or unique}.{suffix}"

    def _footer(self) -> str:
        badge = _BADGES[self.status]
        return " ".join(filter(None, [badge and f"[{badge}]", self.source, self.note]))

    def _html_footer(self) -> str:
        return self._footer() and f"<p><small>{escape.html(self._footer())}</small></p>"

    def _markdown_footer(self, download: str = "") -> str:
        """Write the line under an exhibit: its status, its number in the source, and any note."""
        name = _BADGES[self.status]
        badge = name and (
            f"`#badge({escape.typst(name)})`{{=typst}}"
            f'`<span class="status {self.status}">{name}</span>`{{=html}}'
        )
        words = escape.markdown(f"{self.source} {self.note}".strip())
        aside = self.html_only and f"[{escape.markdown(self.html_only)}]{{.html-only}}"
        line = " ".join(filter(None, [badge, words, aside, download]))
        return line and f"\n\n::: {{.exhibit-note}}\n{line}\n:::"


@dataclass(frozen=True, eq=False, repr=False)
class Lacking(Exhibit):
    """Stands in for a table or figure that the data cannot support, and says what they lack."""

    reason: str

    def __repr__(self) -> str:
        return self.reason

    def markdown(self, stem: str = "") -> tuple[str, Files]:
        return f"::: {{.lacking}}\n{escape.markdown(self.reason)}\n:::", {}

    def _notebook(self) -> dict[str, Any]:
        return {"text/html": f"<p>{escape.html(self.reason)}</p>"}


def status_of(*data: object) -> Status:
    """The status of an exhibit that is made of these data."""
    return "simulated" if is_simulated(*data) else "computed"


def publish(markdown: str, files: Files) -> str:
    """Write the files of some Markdown where the report under way will find them."""
    if root := rendered_root():
        write_files(root / GENERATED / "files", files)
    return markdown


def file_link(text: str, name: str) -> str:
    """Link to a generated file. The PDF travels without those files, so it has no such link."""
    target = f"/{GENERATED}/files/{name}"
    return (
        f'[[{escape.markdown(text)}]({target}){{.download}}]{{.content-visible when-format="html"}}'
    )


def source_name(study: str) -> str:
    """Name a source by its first author and year.

    >>> source_name("rogers1977")
    'Rogers 1977'
    """
    return re.sub(r"(\d{4})$", r" \1", study).capitalize()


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
