"""Tell years, comments, summaries and data rows apart."""

import re
from collections.abc import Sequence

from salmonlib.io.numbers import is_missing, is_number, without_marks

__all__ = ["JUNK", "SUMMARY", "is_comment", "is_data", "parse_year"]

SUMMARY = re.compile(
    r"\b(totals?|subtotals?|sum|means?|averages?|avg|ave|median|min|max|minimum|maximum|sd|std|"
    r"stdev|cv|percent|count|all|forecast|projected|goal|geomean)\b|%|^\d{4} ?(-|–|to) ?\d\d",
    re.IGNORECASE,
)
_YEAR = re.compile(
    r"(?:[BR]Y ?|X|')?([1-9])[,. ]?(\d{3})(?:[.,]0+)?"
    r" ?(?:[a-z](?:, ?[a-z])*/?|\([^()]*\)|prelim\w*\.?|est\.?)?"
)
JUNK = re.compile(r"(v|column ?|unnamed: |field|col|\.\.\.)\d+|[-=:_ ]*", re.IGNORECASE)


def parse_year(text: str) -> int | None:
    """The year in a cell, with any footnote mark dropped.

    >>> parse_year("2023 a"), parse_year("2019-2023")
    (2023, None)
    """
    if len(text) == 4 and text.isdecimal():
        return int(text)
    found = _YEAR.fullmatch(without_marks(text)) if 4 < len(text) < 40 else None
    return int(found[1] + found[2]) if found and not SUMMARY.search(text) else None


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row starts with a comment mark, and not with a stock such as "#2 Creek"."""
    if not cells or not cells[0].startswith(("#", "//")) or is_missing(cells[0]):
        return False
    return is_number(cells[0].lstrip("#/ ")) or not _has_year_and_value(cells[1:])


def is_data(cells: Sequence[str]) -> bool:
    """Whether a row has a year and some other value."""
    return _has_year_and_value(cells) and not is_comment(cells)


def _has_year_and_value(cells: Sequence[str]) -> bool:
    for position, cell in enumerate(cells):
        if parse_year(cell):
            others = (other for i, other in enumerate(cells) if other and i != position)
            return any(is_number(other) or is_missing(other) for other in others)
    return False
