"""What a study hands to the book: exhibits, facts and checks of printed values."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from salmonlib.display.tables import Table

__all__ = [
    "Check",
    "Download",
    "Exhibit",
    "Lacking",
    "Passage",
    "Plot",
    "Status",
    "Study",
    "compare",
]

Status = Literal["recomputed", "printed", "updated", "simulated", "drawn", "computed"]


@dataclass(frozen=True)
class Plot:
    """A figure, drawn only when the book needs it, and its description for screen readers."""

    draw: Callable[[], "Figure"]
    alt: str


@dataclass(frozen=True)
class Lacking:
    """Stands in for a table or figure that the data cannot support, and says what they lack."""

    reason: str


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
    content: "Table | Plot | Lacking | Passage"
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
class Check:
    """A printed value beside ours. ``explanation`` is the evidence for a known difference."""

    exhibit: str
    quantity: str
    printed: float
    computed: float
    tolerance: float
    explanation: str = ""

    @property
    def status(self) -> Literal["match", "explained", "mismatch"]:
        """Whether the two agree within the tolerance, allowing for binary rounding."""
        gap = abs(self.printed - self.computed)
        if gap <= self.tolerance or math.isclose(gap, self.tolerance, rel_tol=1e-9, abs_tol=1e-12):
            return "match"
        return "explained" if self.explanation else "mismatch"


@dataclass(frozen=True)
class Study:
    """All that a chapter shows. A fact is plain text from ``fmt``, or a flag for ``say``.

    Studies add: ``first + second`` holds the parts of both.
    """

    exhibits: Sequence[Exhibit] = ()
    facts: Mapping[str, str | bool] = field(default_factory=dict)
    checks: Sequence[Check] = ()
    downloads: Sequence[Download] = ()

    def __add__(self, other: "Study") -> "Study":
        for name in self.facts.keys() & other.facts.keys():
            if self.facts[name] != other.facts[name]:
                raise ValueError(f"Two parts of a study disagree on the fact {name!r}.")
        return Study(
            [*self.exhibits, *other.exhibits],
            {**self.facts, **other.facts},
            [*self.checks, *other.checks],
            [*self.downloads, *other.downloads],
        )


def compare(
    exhibit: str,
    printed: "pd.Series | pd.DataFrame",
    computed: "pd.Series | pd.DataFrame",
    tolerance: float,
    *,
    prefix: str = "",
) -> list[Check]:
    """Check every printed cell against the computed one with the same labels.

    Empty printed cells are skipped; one that we did not compute is a mismatch.

    >>> import pandas as pd
    >>> printed, ours = pd.Series({"mean": 1.2}), pd.Series({"mean": 1.23})
    >>> [(c.quantity, c.status) for c in compare("Table 1", printed, ours, 0.05, prefix="Wood")]
    [('Wood, mean', 'match')]
    """
    ours = _cells(computed)
    return [
        Check(
            exhibit,
            ", ".join(filter(None, [prefix, *_words(key)])),
            float(value),
            float(ours.get(key, math.nan)),
            tolerance,
        )
        for key, value in _cells(printed).items()
    ]


def _cells(table: "pd.Series | pd.DataFrame") -> dict[Any, float]:
    if table.ndim == 1:
        return dict(table.dropna().items())
    return {(row, c): v for row, cells in table.iterrows() for c, v in cells.dropna().items()}


def _words(key: Any) -> list[str]:
    return [word for part in key for word in _words(part)] if isinstance(key, tuple) else [str(key)]
