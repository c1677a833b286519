"""Printed values beside ours, and the evidence for known differences."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd

from salmonlib.io.bundled import load

__all__ = ["SOURCES", "Check", "compare", "explained"]

SOURCES = ("ossiander1967", "rogers1977", "mueller2011", "cunningham2012", "ruggerone2016")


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


def explained(source: str, checks: Iterable[Check]) -> list[Check]:
    """Give checks the evidence in ``data/<source>/differences.csv``.

    A row (``exhibit,quantity,ours,evidence``) applies only while the computed value is within
    the check's tolerance of ``ours``. If our result drifts, the check is a mismatch again.
    """
    known = {(row.exhibit, row.quantity): row for row in load(source, "differences").itertuples()}

    def with_evidence(check: Check) -> Check:
        row = known.get((check.exhibit, check.quantity))
        if row is None or not abs(check.computed - row.ours) <= check.tolerance:
            return check
        return replace(check, explanation=row.evidence)

    return [with_evidence(check) for check in checks]


def compare(
    exhibit: str,
    printed: pd.Series | pd.DataFrame,
    computed: pd.Series | pd.DataFrame,
    tolerance: float,
    *,
    prefix: str = "",
) -> list[Check]:
    """Check every printed cell against the computed one with the same labels.

    Empty printed cells are skipped; one that we did not compute is a mismatch.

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


def _cells(table: pd.Series | pd.DataFrame) -> dict[Any, float]:
    if table.ndim == 1:
        return dict(table.dropna().items())
    return {(row, c): v for row, cells in table.iterrows() for c, v in cells.dropna().items()}


def _words(key: Any) -> list[str]:
    return [word for part in key for word in _words(part)] if isinstance(key, tuple) else [str(key)]
