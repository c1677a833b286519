"""Sharing a mixed-stock catch among rivers, one age class at a time."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.counts import counts
from salmonlib.describe import describe
from salmonlib.errors import InputError

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Proration", "prorate"]


@dataclass(frozen=True, repr=False)
class Proration:
    """The ``catch`` given to each river and age, and the ``run`` with that catch added."""

    catch: pd.DataFrame
    run: pd.DataFrame

    def summary(self) -> "Table":
        """Lay out each river's survivors, its share of the catch and its run, by age."""
        parts = {"Survivors": self.run - self.catch, "Share of catch": self.catch, "Run": self.run}
        return tables.table(pd.concat(parts, names=["Quantity", "River"]))

    def plot(self) -> "Plot":
        """Draw each river's share of the catch, stacked by age."""
        return plots.chart(
            plots.bars(self.catch.add_prefix("Age ")),
            y="Share of the catch",
            alt="The catch given to each river, stacked by age.",
        )

    def __repr__(self) -> str:
        catch, run = (t.sum(axis="columns").map(fmt.significant) for t in (self.catch, self.run))
        lines = {
            str(river): f"catch {catch[river]} in a run of {run[river]}" for river in run.index
        }
        return describe("Proration of a catch", lines)


def prorate(catch: pd.Series | float, survivors: pd.DataFrame) -> Proration:
    """Give each river the share of an age's catch that it has of that age's survivors.

    ``survivors`` has a row for each river and a column for each age: escapements for a
    district's catch, inshore runs for a high-seas catch (Ossiander 1967, section III).
    ``catch`` is a Series by age in the same units, or one number for a catch that was not
    aged, which is then given the survivors' age mix.

    >>> escapement = pd.DataFrame({"1.2": [30, 10], "1.3": [5, 15]}, index=["Wood", "Igushik"])
    >>> prorate(pd.Series({"1.2": 20, "1.3": 40}), escapement).run
              1.2   1.3
    Wood     45.0  15.0
    Igushik  15.0  45.0
    """
    _check_counts(survivors, "survivors")
    totals = survivors.sum()
    if isinstance(catch, Real):
        if not totals.any():
            raise InputError("No river has any survivors to share the catch by.")
        catch = catch * totals / totals.sum()
    catch = pd.Series(catch)
    _check_counts(catch.to_frame("all rivers").T, "catch")
    unclaimed = catch.index[(catch > 0) & (totals.reindex(catch.index, fill_value=0) == 0)]
    if len(unclaimed):
        raise InputError(
            f"Age {unclaimed[0]!r} was caught but no river has survivors of that age; "
            "pool it with a neighbouring age."
        )
    rate = catch.reindex(totals.index, fill_value=0) / totals.where(totals > 0, 1)
    allocated = survivors * rate
    return Proration(catch=allocated, run=survivors + allocated)


def _check_counts(table: pd.DataFrame, name: str) -> None:
    for row, column in np.argwhere(np.isnan(counts(table, name, by_year=False))):
        raise InputError(
            f"The {name} of age {table.columns[column]} for {table.index[row]} is unknown; "
            "proration needs every count."
        )
