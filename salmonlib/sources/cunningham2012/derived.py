"""Inputs made of printed tables alone, for a book without the agency's files.

Mueller (2011) prints each river's spawners and returns for the four major ages. Those returns
give every fish to a river of the district that caught it, so returns less spawners, summed over
a district's rivers, is that district's catch. None of Cunningham's returns goes into the fit.
"""

from dataclasses import replace

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.io.agency import Inputs
from salmonlib.io.fishery import BRISTOL_BAY, Layout, read_fishery
from salmonlib.memo import remembered
from salmonlib.models.reconstruction import FisheryObservations, Side
from salmonlib.sources.cunningham2012.data import printed_returns
from salmonlib.sources.mueller2011 import data as mueller

__all__ = ["derived_inputs"]


@remembered
def derived_inputs() -> Inputs:
    """Give each side the years for which all its rivers' ages are legible."""
    fishery, layout = read_fishery()
    fishery = replace(fishery, ages=tuple(map(Age.parse, mueller.AGES)), separate_sides=True)
    sides = [_side(side, layout) for side in fishery.sides]
    catch, upriver = (pd.concat(fish) for fish in zip(*sides, strict=True))
    escapement = upriver.sum(axis=1).unstack(0)
    # The report's Alagnak and Nushagak escapements are larger than Mueller's in many years.
    scale = {r: t.escapement / mueller.spawners(r).escapement for r, t in printed_returns().items()}
    observations = FisheryObservations(
        catch=catch.sum(axis=1).unstack(0),
        escapement=escapement * pd.DataFrame(scale).reindex_like(escapement).fillna(1),
        catch_ages=_shares(catch),
        escapement_ages=_shares(upriver),
    )
    return Inputs(observations, fishery, BRISTOL_BAY)


def _side(side: Side, layout: Layout) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Fish by age in each district's catch and in each river's escapement, by place and year."""
    spawners = {river: mueller.spawners(river).fish for river in side.stocks}
    caught = {river: mueller.returns(river).fish - fish for river, fish in spawners.items()}
    years = pd.concat(caught, axis=1).dropna().loc[layout.first_year :].index
    home = {river: layout.districts[code.split("/")[0]] for code, river in layout.stocks.items()}
    catch = pd.concat({r: fish.loc[years] for r, fish in caught.items()}).rename(home, level=0)
    catch = catch.groupby(level=[0, 1]).sum().clip(lower=0)  # thousands round to below zero
    return catch, pd.concat({river: fish.loc[years] for river, fish in spawners.items()})


def _shares(fish: pd.DataFrame) -> pd.DataFrame:
    return fish.div(fish.sum(axis=1), axis=0).dropna()
