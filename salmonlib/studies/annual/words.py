"""Comparisons for the sentences of an annual report."""

from salmonlib.display import fmt

__all__ = ["against"]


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
    return f"{fmt.percent(abs(change))} {'above' if change > 0 else 'below'}"
