"""An exhibit in several parts, for more stocks than one figure can hold."""

from collections.abc import Iterable, Mapping
from typing import Any

from salmonlib.display.exhibit import Exhibit, Lacking
from salmonlib.display.page import place
from salmonlib.errors import InputError

__all__ = ["batches", "numbered", "place_all"]


def batches(items: Iterable[Any], most: int = 8) -> list[Any]:
    """Share items out evenly, at most ``most`` to a batch. A mapping gives smaller mappings.

    >>> batches("ABCDE", most=4), batches({"Wood": 1}), batches([])
    ([['A', 'B', 'C'], ['D', 'E']], [{'Wood': 1}], [])
    """
    if most < 1:
        raise InputError(f"A batch holds at least one item, not {most}.")
    each = list(items)
    count = -(-len(each) // most)
    size = -(-len(each) // max(count, 1))
    parts = [each[number * size : (number + 1) * size] for number in range(count)]
    if isinstance(items, Mapping):
        return [{key: items[key] for key in part} for part in parts]
    return parts


def place_all(exhibits: Iterable[Exhibit], label: str, caption: str) -> None:
    """`place` the parts of one exhibit as ``label-1``, ``label-2`` and so on, under one caption.

    A part that the data cannot support is left out.
    """
    for part in numbered(exhibits, label, caption):
        place(*part)


def numbered(
    exhibits: Iterable[Exhibit], label: str, caption: str
) -> list[tuple[Exhibit, str, str]]:
    """Give each part that can be shown its label and caption."""
    shown = [each for each in exhibits if not isinstance(each, Lacking)]
    return [
        (each, f"{label}-{number}", caption + f" Part {number} of {len(shown)}." * (len(shown) > 1))
        for number, each in enumerate(shown, 1)
    ]
