"""Several stocks' brood tables as one flat table, which the reader takes back unchanged."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.core.tables import BroodTable

__all__ = ["long_broods", "wide_broods"]


def long_broods(broods: Sequence[BroodTable]) -> pd.DataFrame:
    """A row for each stock, brood year and age: stock, brood_year, age, fish, spawners."""
    return pd.concat(map(_long, broods), ignore_index=True)


def _long(brood: BroodTable) -> pd.DataFrame:
    years = brood.fish.index.repeat(brood.fish.shape[1])
    columns = {
        "stock": brood.stock,
        "brood_year": years,
        "age": np.tile(brood.fish.columns, len(brood.fish)),
        "fish": brood.fish.to_numpy().ravel(),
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
