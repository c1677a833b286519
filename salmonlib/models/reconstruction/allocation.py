"""From fitted runs to total returns: the catches that were kept out of the fit."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmonlib.errors import InputError
from salmonlib.models.reconstruction.fishery import Fishery
from salmonlib.models.reconstruction.fit import SeasonFit
from salmonlib.models.reconstruction.observations import FisheryObservations
from salmonlib.models.reconstruction.season import Array, shares

__all__ = ["COMPONENTS", "DISTRICT", "ESCAPEMENT", "components"]

ESCAPEMENT = "escapement"
DISTRICT = "district catch"
SUBDISTRICT = "subdistrict catch"
OFFSHORE = "offshore catch"
COMPONENTS = (ESCAPEMENT, DISTRICT, SUBDISTRICT, OFFSHORE)


def components(
    observations: FisheryObservations, fishery: Fishery, fits: Mapping[tuple[str, int], SeasonFit]
) -> pd.DataFrame:
    """Fish by age, indexed by stock, year, component and place, from the fits of each season."""
    rows: dict[tuple[str, int, str, str], Array] = {}
    for year in sorted({year for _, year in fits}):
        by_side = {side: fit for (side, fitted), fit in fits.items() if fitted == year}
        parts = _allocate(observations, fishery, year, by_side)
        rows |= {(stock, year, kind, place): fish for (stock, kind, place), fish in parts.items()}
    order = {stock: position for position, stock in enumerate(fishery.stocks)}
    keys = sorted(rows, key=lambda key: order[key[0]])
    index = pd.MultiIndex.from_tuples(keys, names=["stock", "year", "component", "place"])
    return pd.DataFrame(np.array([rows[key] for key in keys]), index, fishery.age_labels)


def _allocate(
    observations: FisheryObservations, fishery: Fishery, year: int, fits: Mapping[str, SeasonFit]
) -> dict[tuple[str, str, str], Array]:
    """Fish by age for each stock, kind of component and place, given each side's fit.

    Sub-district catches come already split among stocks. The offshore catch is shared in
    proportion to the fitted runs. The escapement is the counted one at the fitted ages,
    which reallocates its residual; the catch has none.
    """
    inshore = sum(fit.parameters.run.sum() for fit in fits.values())
    inshore += observations.other_inshore_run.get(year, 0.0)
    offshore_rate = observations.offshore_catch.get(year, 0.0) / inshore
    if offshore_rate > 0 and len(fits) < len(fishery.sides):
        raise InputError(
            f"The offshore catch of {year} cannot be shared, since a side lacks that year's counts."
        )
    parts: dict[tuple[str, str, str], Array] = {}
    for side in (side for side in fishery.sides if side.name in fits):
        fit = fits[side.name]
        fitted_ages = shares(np.maximum(fit.prediction.escapement, 0))
        for row, stock in enumerate(side.stocks):
            sampled = (stock, year) in observations.escapement_ages.index
            upriver = shares(fit.season.escapement_ages[row]) if sampled else fitted_ages[row]
            nearby = _subdistricts(observations, fishery, year, stock, upriver)
            run = fit.parameters.run[row]
            parts[stock, ESCAPEMENT, ""] = fit.season.escapement[row] * fitted_ages[row]
            for district, caught in zip(side.districts, fit.prediction.catch, strict=True):
                parts[stock, DISTRICT, district.name] = caught[row]
            parts |= {(stock, SUBDISTRICT, name): fish for name, fish in nearby.items()}
            offshore_ages = shares(run + sum(nearby.values()))
            parts[stock, OFFSHORE, ""] = offshore_rate * run.sum() * offshore_ages
    return parts


def _subdistricts(
    observations: FisheryObservations, fishery: Fishery, year: int, stock: str, upriver: Array
) -> dict[str, Array]:
    """A catch with no age sample takes the ages of the stock's escapement."""
    catches, ages = observations.subdistrict_catch, observations.subdistrict_ages
    if catches.empty:
        return {}
    own = (catches["year"].to_numpy() == year) & (catches["stock"].to_numpy() == stock)
    places, counts = catches["subdistrict"].to_numpy()[own], catches["fish"].to_numpy()[own]
    return {
        name: fish * (_row(ages, (name, year), fishery) if (name, year) in ages.index else upriver)
        for name, fish in zip(places, counts, strict=True)
    }


def _row(ages: pd.DataFrame, key: tuple[str, int], fishery: Fishery) -> Array:
    return ages.loc[key].reindex(fishery.age_labels).fillna(0.0).to_numpy(float)
