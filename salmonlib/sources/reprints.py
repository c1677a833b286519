"""Find the exhibits of a source that no model makes."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches

from salmonlib.display.exhibit import Exhibit
from salmonlib.errors import InputError

__all__ = ["find"]


def find(label: str, makers: Mapping[str, Callable[[], Exhibit]]) -> Exhibit:
    """Make the map, diagram or reprinted table that has this label."""
    if label not in makers:
        near = "".join(f" Did you mean {n!r}?" for n in get_close_matches(label, makers, n=1))
        raise InputError(f"This report has no map, diagram or reprint named {label!r}.{near}")
    return makers[label]()
