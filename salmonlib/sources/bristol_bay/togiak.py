"""Add Togiak's hindcast to that of the other rivers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from salmonlib.models.forecast import TOTAL, Hindcast
from salmonlib.sources.bristol_bay.settings import TOGIAK

__all__ = ["joined"]

_VALUES = ["forecast", "low", "high", "observed"]


def joined(
    main: Hindcast, alone: Hindcast, run: pd.Series, districts: Mapping[str, Sequence[str]]
) -> Hindcast:
    """Add Togiak to every sum. Its limits are added too, which errs a little on the wide side."""
    table, ages = (rows[rows["stock"] == TOGIAK].copy() for rows in (alone.table, alone.ages))
    table["observed"] = table["year"].map(run)
    ages["observed"] = ages["observed"].mask(ages["age"] == TOTAL, ages["year"].map(run))
    homes = [name for name, rivers in districts.items() if TOGIAK in rivers and main.grouping]
    groups = [ages.rename(columns={"stock": "group"}).assign(group=name) for name in homes]
    grouping = {**main.grouping, **{name: [*main.grouping.get(name, ()), TOGIAK] for name in homes}}
    return replace(
        main,
        table=_with_total(main.table, table, "method"),
        ages=_with_total(main.ages, ages, "age"),
        groups=_added(pd.concat([main.groups, *groups]), ["group", "year", "age"]),
        weights=pd.concat([main.weights, alone.weights], ignore_index=True),
        dropped=pd.concat([main.dropped, alone.dropped], ignore_index=True),
        runs=main.runs.assign(**{TOGIAK: run}),
        grouping={name: grouping[name] for name in [*districts, *grouping] if name in grouping},
    )


def _with_total(rows: pd.DataFrame, more: pd.DataFrame, key: str) -> pd.DataFrame:
    is_total = rows["stock"] == TOTAL
    total = pd.concat([rows[is_total], more.assign(stock=TOTAL)])
    if key == "method":  # a method that missed either part has no total
        total = total[total.duplicated(["year", key], keep=False)]
    total = _added(total, ["stock", "year", key])
    return pd.concat([rows[~is_total], more, total], ignore_index=True)


def _added(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add the rows that share their keys. A sum with an unknown part is unknown."""
    by = [rows[key] for key in keys]
    sums = rows[_VALUES].groupby(by, sort=False).sum()
    return sums.mask(rows[_VALUES].isna().groupby(by, sort=False).any()).reset_index()
