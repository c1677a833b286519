"""How a result prints: a title and a few lines."""

from collections.abc import Mapping
from textwrap import shorten

__all__ = ["describe"]

_MOST_LINES = 10
_WIDTH = 96


def describe(title: str, lines: Mapping[str, object]) -> str:
    """Lay out a result's ``repr``. Lines without a value are dropped, and a long list is cut.

    >>> print(describe("Ricker fit", {"Broods": "1963–2004", "α": "4.1", "Caution": ""}))
    Ricker fit
      Broods  1963–2004
      α       4.1
    """
    given = [(name, str(value)) for name, value in lines.items() if value not in (None, "")]
    if len(given) > _MOST_LINES:
        given[_MOST_LINES - 1 :] = [("…", f"and {len(given) - _MOST_LINES + 1} more")]
    width = max((len(name) for name, _ in given), default=0)
    rows = [f"  {name:{width}}  {shorten(value, _WIDTH, placeholder='…')}" for name, value in given]
    return "\n".join([title, *rows])
