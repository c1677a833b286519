"""Reconstruct a fishery: the years with genetics first, then the rest."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal, get_args

import numpy as np

from salmonlib.errors import (
    DataWarning,
    DegenerateFitError,
    FitWarning,
    InputError,
    SalmonlibWarning,
)
from salmonlib.memo import remembered
from salmonlib.models.reconstruction.allocation import components
from salmonlib.models.reconstruction.fishery import Fishery, Side
from salmonlib.models.reconstruction.fit import SeasonFit, fit_season
from salmonlib.models.reconstruction.observations import (
    FisheryObservations,
    Weights,
    seasons,
    side_years,
)
from salmonlib.models.reconstruction.result import Reconstruction
from salmonlib.models.reconstruction.season import Array, Season

__all__ = ["Availability", "reconstruct"]

Availability = Literal["published", "fitted"]


def reconstruct(
    observations: FisheryObservations,
    fishery: Fishery,
    *,
    years: Iterable[int] | None = None,
    weights: Weights = "equal",
    availability: Availability = "published",
    progress: Callable[[str, int], object] | None = None,
) -> Reconstruction:
    """Split mixed-stock catches among stocks and ages (Cunningham et al. 2012).

    Args:
        years: The years wanted; all by default. A year's result does not depend on this.
        weights: "equal" gives every composition the fishery's weight, as the authors do.
            "sample-size" uses the number of fish examined, as their report describes.
        availability: For a district without genetics: "published" takes the fishery's
            values, "fitted" the mean over the years when every district has genetics.
        progress: Called with the side and year of each wanted fit as it ends.

    Two stocks of different ages share one district, so the ages divide its catch:

    >>> import pandas as pd
    >>> from salmonlib.core.ages import Age
    >>> from salmonlib.models.reconstruction import District
    >>> bay = Side("bay", ("Left", "Right"), (District("Mouth", (1.0, 1.0)),))
    >>> fishery = Fishery(sides=(bay,), ages=(Age.parse("1.2"), Age.parse("1.3")))
    >>> def ages(rows):
    ...     return pd.DataFrame(rows, index=["1.2", "1.3"]).T
    >>> observations = FisheryObservations(
    ...     catch=pd.DataFrame({"Mouth": {2020: 1000}}),
    ...     escapement=pd.DataFrame({"Left": {2020: 500}, "Right": {2020: 500}}),
    ...     catch_ages=ages({("Mouth", 2020): [0.3, 0.7]}),
    ...     escapement_ages=ages({("Left", 2020): [1, 0], ("Right", 2020): [0, 1]}),
    ... )
    >>> reconstruct(observations, fishery).totals()["run"].round().tolist()
    [800.0, 1200.0]
    """
    _check_choice("weights", weights, get_args(Weights))
    _check_choice("availability", availability, get_args(Availability))
    wanted = _wanted_years(observations, fishery, years)
    result = _reconstruct(observations, fishery, wanted, weights, availability, progress)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


@remembered
def _reconstruct(
    observations: FisheryObservations,
    fishery: Fishery,
    wanted: Mapping[str, list[int]],
    weights: Weights,
    availability: Availability,
    progress: Callable[[str, int], object] | None,
) -> Reconstruction:
    """The arguments are in one form here, so that calls that mean the same share one result."""
    fits, doubts = {}, list[SalmonlibWarning]()
    for side in fishery.sides:
        data = seasons(observations, fishery, side, weights=weights)
        for year, fit in _fit_side(fishery, side, data, wanted[side.name], availability, doubts):
            fits[side.name, year] = fit
            if progress:
                progress(side.name, year)
    fits = {(side, year): fits[side, year] for side, years in wanted.items() for year in years}
    return Reconstruction(
        fishery=fishery,
        seasons=fits,
        components=components(observations, fishery, fits),
        observations=observations,
        settings={"weights": weights, "availability": availability},
        warnings=(*doubts, *_doubtful(fits)),
    )


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {' or '.join(map(repr, choices))}, not {value!r}.")


def _wanted_years(
    observations: FisheryObservations, fishery: Fishery, years: Iterable[int] | None
) -> dict[str, list[int]]:
    known = {side.name: side_years(observations, fishery, side) for side in fishery.sides}
    complete = set().union(*known.values())
    wanted = sorted({int(year) for year in (complete if years is None else years)})
    if not wanted:
        raise InputError("There is no year to reconstruct: each needs every catch and escapement.")
    if absent := [year for year in wanted if year not in complete]:
        raise InputError(f"Cannot reconstruct {absent[0]}: a catch or an escapement is missing.")
    return {side: [year for year in wanted if year in own] for side, own in known.items()}


def _fit_side(
    fishery: Fishery,
    side: Side,
    data: Mapping[int, Season],
    wanted: list[int],
    rule: Availability,
    doubts: list[SalmonlibWarning],
) -> Iterator[tuple[int, SeasonFit]]:
    genetic = [year for year, season in data.items() if (season.genetic_weight > 0).all()]
    others = [year for year in wanted if year not in genetic]
    equal = np.ones((len(side.districts), len(side.stocks)))
    estimates = {}
    for year in genetic if others else wanted:
        fit = _fit(side, year, data[year], equal, None)
        if fit.converged:
            estimates[year] = fit.parameters.availability
        if year in wanted:
            yield year, fit
    spread = np.array(list(estimates.values()))
    for year in others:
        fixed = _fixed_availability(fishery, side, year, data[year], estimates, rule, doubts)
        yield year, _fit(side, year, data[year], fixed, spread)


def _fit(side: Side, year: int, season: Season, fixed: Array, spread: Array | None) -> SeasonFit:
    try:
        return fit_season(season, fixed, other_availabilities=spread)
    except DegenerateFitError as error:
        raise DegenerateFitError(f"The {side.name} side in {year}: {error}") from error


def _fixed_availability(
    fishery: Fishery,
    side: Side,
    year: int,
    season: Season,
    estimates: Mapping[int, Array],
    rule: Availability,
    doubts: list[SalmonlibWarning],
) -> Array:
    """The availabilities of a year that lacks genetics in some district. Adds to ``doubts``."""
    lacking = (season.genetic_weight == 0) & (season.catch > 0)
    through = fishery.availability_through
    earlier = [value for sampled, value in estimates.items() if sampled < year]
    if rule == "published" and through is not None and year > through and earlier:
        if lacking.any():
            districts = ", ".join(np.array(side.district_names)[lacking])
            doubts.append(
                DataWarning(
                    f"{year} has no genetics for {districts}, so it is preliminary: it uses the "
                    f"mean availability of {len(earlier)} earlier years."
                )
            )
        return np.mean(earlier, axis=0)
    fixed = np.ones((len(side.districts), len(side.stocks)))
    for row, district in enumerate(side.districts):
        if rule == "published" and district.availability:
            fixed[row] = district.availability
        elif estimates:
            fixed[row] = np.mean([value[row] for value in estimates.values()], axis=0)
        elif lacking[row] and len(side.stocks) > 1:
            raise InputError(
                f"{district.name} has no genetics in {year}, and no year has them for every "
                f"district of the {side.name} side. Use published availabilities: give the "
                "district one for each stock in the fishery's settings."
            )
    return fixed


def _doubtful(fits: Mapping[tuple[str, int], SeasonFit]) -> Iterator[FitWarning]:
    doubts = {
        "did not converge": [key for key, fit in fits.items() if not fit.converged],
        "have no unique optimum, so the ages of a stock with no escapement sample are partly "
        "arbitrary": [key for key, fit in fits.items() if not fit.unique.all()],
    }
    for doubt, keys in doubts.items():
        if keys:
            listed = ", ".join(f"{side} {year}" for side, year in keys)
            yield FitWarning(f"These fits {doubt}: {listed}.")
