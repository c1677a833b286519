"""The unit in which a table or figure counts fish."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from salmonlib import fmt
from salmonlib.errors import InputError

__all__ = ["Unit", "range_name"]


@dataclass(frozen=True)
class Unit:
    """A divisor, its name for captions and axes, and the decimals that tables show.

    ``note`` names a unit that the caller did not choose, and so cannot have put in the caption.

    >>> Unit.for_size(45e6).name, Unit.of(None, [45e6, 45e3]).note
    ('millions of fish', 'Counts are thousands of fish.')
    """

    size: float
    name: str
    digits: int
    note: str = ""

    @classmethod
    def for_size(cls, largest: float) -> "Unit":
        """Choose the unit for counts up to this size."""
        return _UNITS[1e6 if largest >= 2e6 else 1e3 if largest >= 1e4 else 1]

    @classmethod
    def of(cls, size: float | None, largest: Iterable[float]) -> "Unit":
        """Take the unit of this ``size``, or else suit the least of the stocks' ``largest``."""
        if size is None:
            unit = cls.for_size(min((fish for fish in largest if fish > 0), default=0))
            return replace(unit, note=f"Counts are {unit.name}.")
        if size not in _UNITS:
            raise InputError(f"unit must be 1, 1e3 or 1e6 fish, not {size!r}.")
        return _UNITS[size]

    def span(self, limits: Iterable[float], digits: int | None = None) -> str | None:
        """Write limits, given in fish, as one range; None if there are none or one is unknown."""
        ends = [fish / self.size for fish in limits]
        if not ends or any(end != end for end in ends):
            return None
        return "–".join(fmt.number(end, self.digits if digits is None else digits) for end in ends)


_UNITS = {
    1: Unit(1.0, "fish", 0),
    1e3: Unit(1e3, "thousands of fish", 1),
    1e6: Unit(1e6, "millions of fish", 2),
}


def range_name(level: float) -> str:
    """Head the columns of an interval."""
    return f"{fmt.percent(level)} range"
