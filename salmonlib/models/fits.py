"""What the analyses that average over many models share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, cast

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.errors import InputError

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = [
    "SUPPORTED",
    "Averaged",
    "Fits",
    "recovered",
    "support_in_words",
    "with_limits",
    "with_truth",
]

SUPPORTED = 0.5
"""The importance, or probability of inclusion, above which a variable is called supported."""

_Key = TypeVar("_Key")
_Fit = TypeVar("_Fit")


class Averaged:
    """A result whose effects are averaged over models."""

    def summary(self: Any) -> "Table":
        """Lay out each variable's averaged effect, with its error and importance."""
        return cast("Table", tables.effects(self))

    def plot(self: Any) -> "Plot":
        """Draw each variable's averaged effect, with its error and importance."""
        return cast("Plot", plots.effects(self))


@dataclass(frozen=True, eq=False, repr=False)
class Fits(Averaged, Mapping[_Key, _Fit]):
    """Fits by name. ``unfitted`` has a sentence for each that the data could not support."""

    fits: Mapping[_Key, _Fit]
    unfitted: Mapping[_Key, str]

    def __getitem__(self, key: _Key) -> _Fit:
        if key not in self.fits:
            raise KeyError(self.unfitted.get(key, f"There is no {key!r}, only {list(self)}."))
        return self.fits[key]

    def __iter__(self) -> Iterator[_Key]:
        return iter(self.fits)

    def __len__(self) -> int:
        return len(self.fits)


def with_truth(effects: pd.DataFrame, truth: pd.Series | None) -> pd.DataFrame:
    """Add each variable's ``truth``, if it is known. One that it does not list has no effect."""
    return effects if truth is None else effects.assign(truth=truth).fillna({"truth": 0})


def recovered(effects: pd.DataFrame) -> pd.Series:
    """Count the simulated effects that an analysis recovered, and its false leads.

    ``effects`` has each variable's ``truth``, ``importance``, and ``low`` and ``high`` limits.
    """
    if "truth" not in effects:
        raise InputError("The true effects are known only for simulated data.")
    planted, found = effects["truth"] != 0, effects["importance"] > SUPPORTED
    covered = effects["truth"].between(effects["low"], effects["high"])
    kinds = {"planted": planted, "found": planted & found, "covered": planted & covered}
    return pd.DataFrame({**kinds, "idle": ~planted, "false": ~planted & found}).sum()


def with_limits(effects: pd.DataFrame) -> pd.DataFrame:
    """Add ``low`` and ``high``, two standard errors each side of the estimate."""
    reach = 2 * effects["standard_error"]
    return effects.assign(low=effects["estimate"] - reach, high=effects["estimate"] + reach)


def support_in_words(effects: pd.DataFrame) -> str:
    """List the supported variables, each with the sign of its effect."""
    strong = effects[effects["importance"] > SUPPORTED]
    return fmt.join(f"{name} ({'+' if b > 0 else '−'})" for name, b in strong["estimate"].items())
