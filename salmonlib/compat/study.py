"""What a study hands to the book: exhibits, facts and downloads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from salmonlib.display import exhibit
from salmonlib.display.exhibit import Status

__all__ = ["Download", "Exhibit", "Passage", "Study"]


@dataclass(frozen=True)
class Passage:
    """Generated Markdown, shown as it is. Never build one from a user's text."""

    markdown: str


@dataclass(frozen=True)
class Exhibit:
    """One table or figure of the book.

    ``label`` is its cross-reference (``tbl-...`` or ``fig-...``). ``mirrors`` names the source's
    exhibits that it stands for, as printed. ``status`` is:

    - recomputed: from the source's own data
    - printed: input data, or a result that cannot be recomputed
    - updated: the source's method on other real data
    - simulated: from simulated data
    - drawn: a map or diagram
    - computed: our own analysis of real data, mirroring nothing

    ``note`` is plain text under it. ``caption`` is only for a series shown by ``show_all``.
    """

    label: str
    content: exhibit.Exhibit | Passage
    status: Status
    mirrors: Sequence[str] = ()
    note: str = ""
    caption: str = ""


@dataclass(frozen=True)
class Download:
    """A file offered beside a chapter, such as a workbook."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Study:
    """All that a chapter shows. A fact is plain text from ``fmt``, or a flag for ``say``.

    Studies add: ``first + second`` holds the parts of both.
    """

    exhibits: Sequence[Exhibit] = ()
    facts: Mapping[str, str | bool] = field(default_factory=dict)
    downloads: Sequence[Download] = ()

    def __add__(self, other: "Study") -> "Study":
        for name in self.facts.keys() & other.facts.keys():
            if self.facts[name] != other.facts[name]:
                raise ValueError(f"Two parts of a study disagree on the fact {name!r}.")
        return Study(
            [*self.exhibits, *other.exhibits],
            {**self.facts, **other.facts},
            [*self.downloads, *other.downloads],
        )
