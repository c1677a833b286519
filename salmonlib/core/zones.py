"""The annual growth zones of a scale: FW1, FW2, ... in fresh water, then SW1, SW2, ... at sea."""

import re
from collections.abc import Iterable

from salmonlib.core.ages import Age
from salmonlib.errors import InputError

__all__ = ["years_after_spawning", "zones_among"]

_ZONE = re.compile(r"(FW|SW)([1-9])")


def zones_among(names: Iterable[object]) -> list[str]:
    """Pick out the names of zones, in the order that a fish lays them down.

    >>> zones_among(["SW2", "age", "FW1", "SWPL"])
    ['FW1', 'SW2']
    """
    return sorted(str(name) for name in names if _ZONE.fullmatch(str(name)))


def years_after_spawning(zone: str, age: Age | str) -> int | None:
    """Count the years from the brood year to a zone's summer; None if the age lacks the zone.

    >>> [years_after_spawning(zone, "1.3") for zone in ("FW1", "SW1", "SW3", "SW4")]
    [1, 2, 4, None]
    """
    found, age = _ZONE.fullmatch(zone), Age.parse(age)
    if not found:
        raise InputError(f"{zone!r} is not a growth zone. Write it as FW1 or SW2.")
    if age.freshwater is None:
        raise InputError(f"Age {age} does not say when the fish went to sea. Write it as 1.3.")
    before, last = (0, age.freshwater) if found[1] == "FW" else (age.freshwater, age.total - 1)
    return after if (after := before + int(found[2])) <= last else None
