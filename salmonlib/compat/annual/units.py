"""The unit in which a report counts fish."""

from dataclasses import dataclass

from salmonlib.display import figures

__all__ = ["Unit"]


@dataclass(frozen=True)
class Unit:
    """A divisor, its name for captions and axes, and the decimals that tables show.

    >>> Unit.for_size(45e6)
    Unit(size=1000000.0, name='millions of fish', digits=2)
    """

    size: float
    name: str
    digits: int

    @classmethod
    def for_size(cls, largest: float) -> "Unit":
        """Choose the unit for counts up to this size."""
        size, name = figures.fish_unit(largest)
        return cls(size, name, {1e6: 2, 1e3: 1}.get(size, 0))
