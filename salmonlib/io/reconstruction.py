"""A reconstruction as a set of CSV files."""

import re

import pandas as pd

from salmonlib.io.files import csv_text
from salmonlib.models.reconstruction import Reconstruction

__all__ = ["FISH_DIGITS", "reconstruction_files"]

FISH_DIGITS = 2


def reconstruction_files(result: Reconstruction) -> dict[str, str]:
    """The text of each file by its relative name. Counts are single fish, to two decimals."""
    returns = result.returns
    long = pd.concat({stock: table.fish for stock, table in returns.items()}, names=["stock"])
    tables = {
        "returns.csv": _fish(long.rename_axis(columns="age").stack().dropna().to_frame("fish")),
        "fits.csv": result.fits.round(6),
        "totals.csv": result.totals().round(FISH_DIGITS),
        "components.csv": _fish(result.components),
        "availability.csv": result.availability.round(6),
        "selectivity.csv": result.selectivity.round(6),
    }
    for (stock, table), name in zip(returns.items(), _file_names(list(returns)), strict=True):
        brood = table.to_brood()
        counts = _fish(brood.fish.assign(escapement=brood.escapement, recruits=brood.recruits))
        ratio = brood.recruits_per_spawner.round(4).to_numpy()
        tables[f"return_tables/{name}"] = _fish(table.fish.assign(escapement=table.escapement))
        tables[f"brood_tables/{name}"] = counts.assign(recruits_per_spawner=ratio)
        if name != f"{stock}.csv":
            for folder in ("return_tables", "brood_tables"):
                tables[f"{folder}/{name}"].insert(0, "stock", stock)
    return {name: csv_text(table) for name, table in tables.items()}


def _fish(table: pd.DataFrame) -> pd.DataFrame:
    return (table.round(FISH_DIGITS) + 0.0).reset_index()  # adding zero turns -0 into 0


def _file_names(stocks: list[str]) -> list[str]:
    """Names that stay inside their folder, and apart on a file system that ignores case."""
    stems = [re.sub(r"[^\w -]", "_", stock)[:80] for stock in stocks]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{stem} {number}" for number, stem in enumerate(stems, 1)]
    return [f"{stem}.csv" for stem in stems]
