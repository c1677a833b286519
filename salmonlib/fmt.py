"""Number formats. Every number in the book's prose and tables goes through one of these.

Each refuses an unknown value, so that ``nan`` cannot reach a sentence.
"""

import math
from collections.abc import Iterable

from salmonlib.display import escape

__all__ = [
    "against",
    "count",
    "fish",
    "join",
    "millions",
    "number",
    "p_value",
    "percent",
    "significant",
    "some",
    "spans",
    "text",
    "thousands",
    "year",
    "years",
]

_WORDS = "no one two three four five six seven eight nine ten"


class _Text(str):
    """Words that an inline expression shows as they are, never as markup."""

    def _repr_markdown_(self) -> str:
        return escape.markdown(self) or "<!-- -->"


def text(words: object) -> str:
    """Keep a name or a sentence from being read as Markdown in an inline expression."""
    return _Text(words)


def number(value: float, digits: int = 0, *, signed: bool = False) -> str:
    """Format with thousands separators and a true minus sign.

    >>> number(-12345.678, 1), number(-0.01), number(2, signed=True)
    ('−12,345.7', '0', '+2')
    """
    if not math.isfinite(value):
        raise ValueError(f"Cannot show {value} as a number.")
    return f"{float(value):{'+' if signed else ''}z,.{digits}f}".replace("-", "−")


def significant(value: float, figures: int = 3) -> str:
    """Keep at least this many significant figures, and every whole digit.

    >>> significant(0.012345), significant(1234.5)
    ('0.0123', '1,234')
    """
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else figures
    if size < -6:
        return f"{value:.{figures - 1}e}".replace("-", "−")
    return number(value, max(0, figures - 1 - size))


def millions(value: float, digits: int = 1) -> str:
    """Show single fish in millions, without the word."""
    return number(value / 1e6, digits)


def thousands(value: float, digits: int = 0) -> str:
    """Show single fish in thousands, without the word."""
    return number(value / 1e3, digits)


def fish(value: float) -> str:
    """Round a number of fish for a sentence.

    >>> fish(45_321_000), fish(1_234_000), fish(45_321), fish(87.2)
    ('45.3 million', '1.23 million', '45,300', '87')
    """
    if abs(value) >= 999_500:
        return f"{significant(value / 1e6)} million"
    return number(float(f"{value:.3g}"))


def percent(share: float, digits: int = 0, *, signed: bool = False) -> str:
    """Show a proportion as a percentage.

    >>> percent(0.256)
    '26%'
    """
    return f"{number(100 * share, digits, signed=signed)}%"


def p_value(p: float) -> str:
    """Show a probability to three decimals, or as below 0.001."""
    return "<0.001" if p < 0.001 else number(p, 3)


def year(value: float) -> str:
    """Show a year, with no separator."""
    return str(int(value))


def years(values: Iterable[float]) -> str:
    """Show the span of some years.

    >>> years([1963, 1970, 2011])
    '1963–2011'
    """
    ordered = sorted(values)
    return "–".join(dict.fromkeys((year(ordered[0]), year(ordered[-1]))))


def spans(values: Iterable[int], most: int = 8) -> str:
    """Show years as runs, and count those past the ``most`` runs.

    >>> spans([1990, 1991, 1992, 1995])
    '1990–1992, 1995'
    """
    runs: list[list[int]] = []
    for value in sorted(set(values)):
        if runs and value == runs[-1][-1] + 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    more = sum(map(len, runs[most:]))
    return ", ".join(map(years, runs[:most])) + f" and {more} more" * bool(more)


def count(value: int, noun: str = "", plural: str = "") -> str:
    """Spell out a small count, with its noun if given.

    >>> count(1, "river"), count(8, "river"), count(1200)
    ('one river', 'eight rivers', '1,200')
    """
    text = _WORDS.split()[int(value)] if 0 <= value <= 10 else number(value)
    return f"{text} {noun if value == 1 else plural or noun + 's'}" if noun else text


def join(items: Iterable[object]) -> str:
    """List things in a sentence.

    >>> join(["Wood", "Egegik", "Ugashik"])
    'Wood, Egegik and Ugashik'
    """
    *most, last = [str(item) for item in items] or ["none"]
    return text(f"{', '.join(most)} and {last}" if most else last)


def some(names: Iterable[object], noun: str = "stock", most: int = 4) -> str:
    """Name a few things in a sentence, or count many.

    >>> some(["Wood", "Egegik"]), some("ABCDEF", "river")
    ('Wood and Egegik', 'six rivers')
    """
    listed = list(names)
    return join(listed) if len(listed) <= most else count(len(listed), noun)


def against(value: float, reference: float) -> str:
    """Compare two figures in words that go before the second.

    >>> against(80, 100), against(100.2, 100)
    ('20% below', 'level with')
    """
    if not reference:
        return "above" if value else "level with"
    change = value / reference - 1
    if abs(change) < 0.005:
        return "level with"
    return f"{percent(abs(change))} {'above' if change > 0 else 'below'}"
