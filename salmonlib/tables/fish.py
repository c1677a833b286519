"""Return tables and brood tables."""

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.core.tables import NOT_YET_RETURNED, BroodTable, ReturnTable
from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import UNKNOWN, Table
from salmonlib.errors import InputError

__all__ = ["BROOD_KEY", "broods", "returns"]

_PENDING = "·"
BROOD_KEY = f"A dash ({UNKNOWN}) was never observed; a dot ({_PENDING}) has yet to return."


def returns(
    table: ReturnTable | BroodTable,
    *,
    unit: float = 1,
    digits: int = 0,
    last: int | None = None,
    empty_ages: bool = True,
) -> Table:
    """The run by return year and age, in ``unit`` fish: 1000 for thousands.

    ``last`` shows only so many years, and ``empty_ages=False`` only the ages that have fish. The
    download has everything, in single fish.
    """
    runs = table.to_returns() if isinstance(table, BroodTable) else _checked(table)
    if not runs.ages:
        return _without_ages(runs, unit, digits, last)
    frame = runs.fish.assign(Total=runs.run).rename_axis("Year")
    shown = frame.tail(last or len(frame)) / unit
    if not empty_ages:
        shown = shown.drop(columns=runs.fish.columns[(runs.fish == 0).all()])
    return Table(
        shown,
        default=digits,
        download=frame,
        note=_assumed(runs),
        name=f"{runs.stock} returns",
        status=status_of(table),
    )


def _without_ages(runs: ReturnTable, unit: float, digits: int, last: int | None) -> Table:
    """Whatever is known of each year: its totals, and the fish of each age in its sample."""
    totals = {"Escapement": runs.escapement, "Catch": runs.yearly.get("harvest"), "Run": runs.run}
    fish = pd.DataFrame(totals, runs.fish.index, dtype=float).dropna(axis=1, how="all")
    samples = runs.samples * (100 if runs.samples.to_numpy().max(initial=0) <= 1 else 1)
    samples = samples.add_prefix("Age ").reindex(fish.index)
    shown, whole = (
        pd.concat([each, samples], axis=1).rename_axis("Year") for each in (fish / unit, fish)
    )
    note = "The ages are those of the samples, in fish or percent." * (not runs.samples.empty)
    name = f"{runs.stock} returns"
    return Table(
        shown.tail(last or len(shown)),
        default=digits,
        download=whole,
        note=note,
        name=name,
        status=status_of(runs),
    )


def _assumed(table: ReturnTable | BroodTable) -> str:
    years = fmt.spans(table.assumed_years, most=99)
    return years and f"The ages of the fish that returned in {years} are assumed, not sampled."


def broods(
    table: ReturnTable | BroodTable, *, unit: float = 1, digits: int = 0, last: int | None = None
) -> Table:
    """Returns by brood year and age, with escapement and recruits, in ``unit`` fish.

    ``last`` shows only so many broods. The download has every brood, in single fish.

    >>> import salmonlib as sl
    >>> broods(sl.example_returns()["Wood"], unit=1000, last=10).cells()[0][0]
    '2002'
    """
    brood = table if isinstance(table, BroodTable) else _checked(table).to_brood()
    counts = brood.fish.assign(Escapement=brood.escapement, Recruits=brood.recruits)
    counts = counts.rename_axis("Brood year")
    ratio = {"R/S": brood.recruits_per_spawner}
    pending = brood.state == NOT_YET_RETURNED
    unfinished = pending.any(axis=1)
    pending = pending.assign(Escapement=False, Recruits=unfinished, ratio=unfinished)
    rows = last or len(counts)
    return Table(
        (counts / unit).assign(**ratio).tail(rows),
        formats={"R/S": 2},
        default=digits,
        missing=pd.DataFrame(np.where(pending, _PENDING, UNKNOWN)).tail(rows),
        download=counts.assign(**ratio),
        note=f"{BROOD_KEY} {_assumed(brood)}".strip() if brood.ages else "",
        name=f"{brood.stock} broods",
        status=status_of(table),
    )


def _checked(table: object) -> ReturnTable:
    if not isinstance(table, ReturnTable):
        raise InputError(
            f"Expected one stock's return or brood table, not a {type(table).__name__}. "
            'Pick a stock, as in stocks["Wood"].'
        )
    return table
