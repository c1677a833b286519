"""A reconstruction from printed tables alone, for a book without the agency's files.

Mueller (2011) prints each river's spawners and returns for the four major ages. Those returns
give every fish to a river of the district that caught it, so returns less spawners, summed over
a district's rivers, is that district's catch. None of Cunningham's returns goes into the fit.
"""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import FitWarning
from salmonlib.io.fishery import Layout, read_fishery
from salmonlib.models.reconstruction import FisheryObservations, Reconstruction, Side, reconstruct
from salmonlib.models.reconstruction.fit import fit_season
from salmonlib.models.reconstruction.simulate import resample
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.mueller2011 import data as mueller

__all__ = ["derived_reconstruction", "with_simulated_genetics"]

_SIMULATED_YEARS = 9
_SEED = 2012


def derived_reconstruction() -> Reconstruction:
    """Fit each side in the years for which all its rivers' ages are legible."""
    fishery, layout = read_fishery()
    fishery = replace(fishery, ages=tuple(map(Age.parse, mueller.AGES)))
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # `fits` keeps them
        sides = [
            reconstruct(_observations(side, layout), replace(fishery, sides=(side,)))
            for side in fishery.sides
        ]
    return Reconstruction(
        fishery=fishery,
        seasons={key: fit for side in sides for key, fit in side.seasons.items()},
        components=pd.concat(side.components for side in sides),
    )


def with_simulated_genetics(result: Reconstruction) -> Reconstruction:
    """Take each side's last fits as the truth, draw every sample afresh with genetics, and refit.

    Only ``seasons`` describes the simulation.
    """
    rng, seasons = np.random.default_rng(_SEED), {}
    for side in result.fishery.sides:
        keys = [key for key in result.seasons if key[0] == side.name]
        for key in keys[-_SIMULATED_YEARS:]:
            truth = result.seasons[key]
            sizes = np.full(len(side.districts), result.fishery.weight)
            season = resample(replace(truth.season, genetic_weight=sizes), truth.prediction, rng)
            seasons[key] = fit_season(season, truth.parameters.availability)
    return replace(result, seasons=seasons, components=result.components.iloc[:0])


def _observations(side: Side, layout: Layout) -> FisheryObservations:
    spawners = {river: mueller.spawner_table(river) for river in side.stocks}
    caught = {r: mueller.return_table(r).fish - table.fish for r, table in spawners.items()}
    years = pd.concat(caught, axis=1).dropna().loc[layout.first_year :].index
    home = {river: layout.districts[code.split("/")[0]] for code, river in layout.stocks.items()}
    catch = pd.concat({r: fish.loc[years] for r, fish in caught.items()}).rename(home, level=0)
    catch = catch.groupby(level=[0, 1]).sum().clip(lower=0)  # thousands round to below zero
    upriver = pd.concat({river: table.fish.loc[years] for river, table in spawners.items()})
    # The report's Alagnak and Nushagak escapements are larger than Mueller's in many years.
    counts = printed.return_tables()
    scale = {r: counts[r].escapement / table.escapement for r, table in spawners.items()}
    return FisheryObservations(
        catch=catch.sum(axis=1).unstack(0),
        escapement=upriver.sum(axis=1).unstack(0) * pd.DataFrame(scale).reindex(years).fillna(1),
        catch_ages=_shares(catch),
        escapement_ages=_shares(upriver),
    )


def _shares(fish: pd.DataFrame) -> pd.DataFrame:
    return fish.div(fish.sum(axis=1), axis=0).dropna()
