"""Age classes of Pacific salmon."""

import re
from dataclasses import dataclass
from functools import lru_cache, total_ordering

from salmonlib.errors import InputError

__all__ = ["Age"]

_OLDEST = 12
_SUBSCRIPTS = {ord(small): f"_{digit}" for digit, small in enumerate("₀₁₂₃₄₅₆₇₈₉")}


@total_ordering
@dataclass(frozen=True)
class Age:
    """An age class: ``total`` years from spawning to return, ``freshwater`` winters if known.

    The total is freshwater winters + ocean winters + 1, the first winter being in the gravel.
    Ages sort as brood tables list them: by freshwater age, then by ocean age.

    >>> age = Age.parse("5_2")
    >>> str(age), age.total, age.ocean, age.gilbert_rich
    ('1.3', 5, 3, '5₂')
    """

    total: int
    freshwater: int | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.total <= _OLDEST:
            raise InputError(f"A total age of {self.total} is outside 1 to {_OLDEST} years.")
        if self.freshwater is not None and not 0 <= self.freshwater < self.total:
            raise InputError(
                f"A fish of total age {self.total} cannot have spent "
                f"{self.freshwater} winters in fresh water."
            )

    @staticmethod
    def parse(text: "str | Age") -> "Age":
        """Read European (``1.3``), Gilbert-Rich (``5_2``, ``5₂``) or total age (``5``)."""
        return text if isinstance(text, Age) else _parse(str(text))

    @property
    def ocean(self) -> int | None:
        """Winters at sea, or None when only the total age is known."""
        return None if self.freshwater is None else self.total - self.freshwater - 1

    @property
    def gilbert_rich(self) -> str:
        """Total age, with the year of life at seaward migration as a subscript."""
        if self.freshwater is None:
            return str(self.total)
        return f"{self.total}{chr(ord('₁') + self.freshwater)}"

    def __str__(self) -> str:
        return str(self.total) if self.freshwater is None else f"{self.freshwater}.{self.ocean}"

    def __lt__(self, other: "Age") -> bool:
        return self._rank() < other._rank()

    def _rank(self) -> tuple[int, int]:
        return (_OLDEST if self.freshwater is None else self.freshwater, self.total)


@lru_cache(maxsize=512)
def _parse(text: str) -> Age:
    plain = text.strip().translate(_SUBSCRIPTS)
    if found := re.fullmatch(r"([0-9])\.([0-9])", plain):
        return Age(int(found[1]) + int(found[2]) + 1, int(found[1]))
    if found := re.fullmatch(r"([0-9]{1,2})_([0-9])", plain):
        return Age(int(found[1]), int(found[2]) - 1)
    if re.fullmatch(r"[0-9]{1,2}", plain):
        return Age(int(plain))
    raise InputError(f"{text!r} is not an age. Write it as 1.3, 5_2 or a total age such as 5.")
