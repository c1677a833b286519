"""Several stocks as one flat table. The reader takes the brood tables back unchanged."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.core.tables import YEARLY, BroodTable, ReturnTable

__all__ = ["long_broods", "wide_broods", "yearly_table"]


def long_broods(broods: Sequence[BroodTable]) -> pd.DataFrame:
    """A row for each stock, brood year and age: stock, brood_year, age, fish, spawners.

    A stock without ages has one row for each brood, whose age is "total".
    """
    return pd.concat(map(_long, broods), ignore_index=True)


def _long(brood: BroodTable) -> pd.DataFrame:
    fish = brood.fish if brood.ages else brood.recruits.to_frame("total")
    years = fish.index.repeat(fish.shape[1])
    columns = {
        "stock": brood.stock,
        "brood_year": years,
        "age": np.tile(fish.columns, len(fish)),
        "fish": fish.to_numpy().ravel(),
        "spawners": brood.escapement.reindex(years).to_numpy(),
    }
    return pd.DataFrame(columns)


def wide_broods(broods: Sequence[BroodTable]) -> pd.DataFrame:
    """A row for each stock and brood year, with a column for each age that any stock has."""
    ages = [str(age) for age in sorted({age for brood in broods for age in brood.ages})]
    frames = [
        brood.fish.assign(
            stock=brood.stock,
            spawners=brood.escapement,
            recruits=brood.recruits,
            recruits_per_spawner=brood.recruits_per_spawner,
        ).reset_index()
        for brood in broods
    ]
    order = ["stock", "brood_year", *ages, "spawners", "recruits", "recruits_per_spawner"]
    return pd.concat(frames, ignore_index=True)[order]


def yearly_table(tables: Sequence[ReturnTable]) -> pd.DataFrame:
    """A row for each stock and year, with all that is known of it but the run by age.

    ``recruits`` are those of the year's brood, and ``sample_4`` and so on are its age sample.
    """
    rows = pd.concat(map(_by_year, tables), ignore_index=True)
    samples = sorted(name for name in rows if name.startswith("sample_"))
    return rows.reindex(columns=["stock", "year", "escapement", *YEARLY, *samples])


def _by_year(table: ReturnTable) -> pd.DataFrame:
    totals = {
        "escapement": table.escapement,
        "run": table.run,
        "recruits": table.to_brood().recruits,
    }
    samples = {f"sample_{age}": fish for age, fish in table.samples.items()}
    rows = pd.DataFrame({**table.yearly, **totals, **samples}).dropna(how="all").sort_index()
    return rows.rename_axis("year").reset_index().assign(stock=table.stock)
