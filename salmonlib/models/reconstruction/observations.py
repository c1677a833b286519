"""The data of a whole fishery, and each season's share of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.describe import describe
from salmonlib.errors import InputError, NonPositiveError
from salmonlib.models.reconstruction.fishery import Fishery, Side
from salmonlib.models.reconstruction.season import Array, Season, shares

__all__ = ["SAMPLE_SIZE", "FisheryObservations", "Weights", "seasons", "side_years"]

SAMPLE_SIZE = "sample_size"
Weights = Literal["equal", "sample-size"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FisheryObservations:
    """What the agency measured. Counts are single fish; ages are text such as ``1.3``.

    A table of shares has a row for each sample and none where there was no sample. It may
    have a ``sample_size`` column, the number of fish examined.

    Attributes:
        catch: Year by district, without the sub-district catches.
        escapement: Year by stock.
        catch_ages: Shares by age, indexed by district and year.
        escapement_ages: Shares by age, indexed by stock and year.
        genetics: Shares by stock, indexed by district and year.
        subdistrict_catch: Columns ``year``, ``subdistrict``, ``stock`` and ``fish``.
        subdistrict_ages: Shares by age, indexed by subdistrict and year.
        offshore_catch: By year.
        other_inshore_run: By year: other stocks that take a share of the offshore catch.
    """

    catch: pd.DataFrame
    escapement: pd.DataFrame
    catch_ages: pd.DataFrame
    escapement_ages: pd.DataFrame
    genetics: pd.DataFrame = field(default_factory=pd.DataFrame)
    subdistrict_catch: pd.DataFrame = field(default_factory=pd.DataFrame)
    subdistrict_ages: pd.DataFrame = field(default_factory=pd.DataFrame)
    offshore_catch: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    other_inshore_run: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))

    @property
    def years(self) -> list[int]:
        """The years with every catch and every escapement."""
        return sorted(self.catch.dropna().index.intersection(self.escapement.dropna().index))

    def __repr__(self) -> str:
        return describe("Observations of a fishery", self.outline())

    def outline(self) -> dict[str, str]:
        """Say in a few words what there is of each kind of data."""
        return {
            "Complete years": fmt.years(self.years) if self.years else "none",
            "Districts": ", ".join(map(str, self.catch)),
            "Stocks": ", ".join(map(str, self.escapement)),
            "Age samples": f"{len(self.catch_ages):,} of catches, "
            f"{len(self.escapement_ages):,} of escapements",
            "Genetic samples": f"{len(self.genetics):,}",
        }


def side_years(observations: FisheryObservations, fishery: Fishery, side: Side) -> list[int]:
    """The years in which a side can be fitted."""
    if not fishery.separate_sides:
        return observations.years
    catch = observations.catch.filter(side.district_names)
    escapement = observations.escapement.filter(side.stocks)
    return replace(observations, catch=catch, escapement=escapement).years


def seasons(
    observations: FisheryObservations, fishery: Fishery, side: Side, *, weights: Weights = "equal"
) -> dict[int, Season]:
    """Gather one side's data for every year.

    Genetic shares are rescaled over the side's own stocks (Cunningham et al. 2012, eq. 1).
    """
    years = side_years(observations, fishery, side)
    ages, districts = fishery.age_labels, side.district_names
    catch = _counts(observations.catch, districts, years, "catch")
    escapement = _counts(observations.escapement, side.stocks, years, "escapement")
    for row, column in np.argwhere(escapement == 0):
        raise NonPositiveError(
            f"The {side.stocks[column]} escapement of {years[row]} is zero, and the model takes "
            "its logarithm. Give an estimate, or leave the year out."
        )
    fixed = (fishery.weight, weights)
    catch_ages, catch_weight = _samples(observations.catch_ages, districts, ages, years, *fixed)
    escapement_ages, escapement_weight = _samples(
        observations.escapement_ages, side.stocks, ages, years, *fixed
    )
    genetics, genetic_weight = _samples(
        observations.genetics, districts, side.stocks, years, *fixed
    )
    genetic_weight *= (catch > 0) & (genetics.sum(axis=2) > 0)
    for stock, year in side.trusted_stand_ins:
        if year in years:
            cell = years.index(year), side.stocks.index(stock)
            escapement_weight[cell] = escapement_weight[cell] or fishery.weight
    _fill_never_sampled(side, catch_ages, escapement_ages)
    return {
        int(year): Season(
            ocean_ages=np.array([age.ocean for age in fishery.ages]),
            catch=catch[row],
            escapement=escapement[row],
            catch_ages=catch_ages[row],
            escapement_ages=escapement_ages[row],
            genetics=shares(genetics[row]) * (genetic_weight[row] > 0)[:, None],
            catch_weight=catch_weight[row] * (catch[row] > 0),
            escapement_weight=escapement_weight[row],
            genetic_weight=genetic_weight[row],
            sigma_catch=fishery.sigmas(side, year)[0],
            sigma_escapement=fishery.sigmas(side, year)[1],
        )
        for row, year in enumerate(years)
    }


def _counts(table: pd.DataFrame, names: Sequence[str], years: list[int], what: str) -> Array:
    if absent := [name for name in names if name not in table]:
        raise InputError(f"The {what} table has no column for {absent[0]}.")
    counts = table.loc[years, list(names)].to_numpy(float)
    for row, column in np.argwhere((counts < 0) | np.isinf(counts)):
        raise InputError(f"The {names[column]} {what} of {years[row]} is not a count of fish.")
    return counts


def _samples(
    table: pd.DataFrame,
    places: Sequence[str],
    classes: Sequence[str],
    years: list[int],
    weight: float,
    weights: Weights,
) -> tuple[Array, Array]:
    """Shares (year by place by class) with stand-ins in the gaps, and weights (year by place).

    A stand-in is the mean of the nearest sampled year on each side.
    """
    values = np.zeros((len(years), len(places), len(classes)))
    sizes = np.zeros(values.shape[:2])
    for column, place in enumerate(places):
        if place not in table.index.get_level_values(0):
            continue
        rows = table.loc[place].sort_index()
        known = rows.reindex(columns=classes).fillna(0.0).clip(lower=0)
        before, after = (known.reindex(years, method=way) for way in ("ffill", "bfill"))
        values[:, column] = (before.fillna(after) + after.fillna(before)) / 2
        size = pd.Series(weight, rows.index, dtype=float)
        if weights == "sample-size" and SAMPLE_SIZE in rows:
            size = rows[SAMPLE_SIZE].fillna(weight)
        sizes[:, column] = size.reindex(years, fill_value=0.0)
    return values, sizes


def _fill_never_sampled(side: Side, catch_ages: Array, escapement_ages: Array) -> None:
    """A place with no sample in any year takes the mean of the side's others as its stand-in."""
    pooled = shares(catch_ages.sum(axis=1) + escapement_ages.sum(axis=1))
    if not pooled.any(axis=1).all():
        raise InputError(f"The {side.name} side has no age samples.")
    for ages in (catch_ages, escapement_ages):
        ages[:, ~ages.any(axis=(0, 2))] = pooled[:, None]
