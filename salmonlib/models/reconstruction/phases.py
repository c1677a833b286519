"""Reconstruct a fishery: the years with genetics first, then the rest."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal, get_args

import numpy as np
import pandas as pd

from salmonlib.errors import DataWarning, DegenerateFitError, FitWarning, InputError
from salmonlib.models.reconstruction.allocation import allocate
from salmonlib.models.reconstruction.fishery import Fishery, Side
from salmonlib.models.reconstruction.fit import SeasonFit, fit_season
from salmonlib.models.reconstruction.observations import FisheryObservations, Weights, seasons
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
    wanted = _wanted_years(observations, years)
    fits = {}
    for side in fishery.sides:
        data = seasons(observations, fishery, side, weights=weights)
        for year, fit in _fit_side(fishery, side, data, wanted, availability):
            fits[side.name, year] = fit
            if progress:
                progress(side.name, year)
    fits = {(side.name, year): fits[side.name, year] for side in fishery.sides for year in wanted}
    _warn_of_doubtful(fits)
    components = _components(observations, fishery, fits, wanted)
    return Reconstruction(fishery=fishery, seasons=fits, components=components)


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {' or '.join(map(repr, choices))}, not {value!r}.")


def _wanted_years(observations: FisheryObservations, years: Iterable[int] | None) -> list[int]:
    complete = observations.years
    wanted = sorted({int(year) for year in (complete if years is None else years)})
    if not wanted:
        raise InputError("There is no year to reconstruct: each needs every catch and escapement.")
    if absent := [year for year in wanted if year not in complete]:
        raise InputError(f"Cannot reconstruct {absent[0]}: a catch or an escapement is missing.")
    return wanted


def _fit_side(
    fishery: Fishery, side: Side, data: Mapping[int, Season], wanted: list[int], rule: Availability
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
        fixed = _fixed_availability(fishery, side, year, data[year], estimates, rule)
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
) -> Array:
    """The availabilities of a year that lacks genetics in some district."""
    lacking = (season.genetic_weight == 0) & (season.catch > 0)
    through = fishery.availability_through
    earlier = [value for sampled, value in estimates.items() if sampled < year]
    if rule == "published" and through is not None and year > through and earlier:
        if lacking.any():
            warnings.warn(
                f"{year} has no genetics for {', '.join(np.array(side.district_names)[lacking])}, "
                f"so it is preliminary: it uses the mean availability of {len(earlier)} "
                "earlier years.",
                DataWarning,
                stacklevel=4,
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


def _warn_of_doubtful(fits: Mapping[tuple[str, int], SeasonFit]) -> None:
    doubts = {
        "did not converge": [key for key, fit in fits.items() if not fit.converged],
        "have no unique optimum, so the ages of a stock with no escapement sample are partly "
        "arbitrary": [key for key, fit in fits.items() if not fit.unique.all()],
    }
    for doubt, keys in doubts.items():
        if keys:
            listed = ", ".join(f"{side} {year}" for side, year in keys)
            warnings.warn(f"These fits {doubt}: {listed}.", FitWarning, stacklevel=3)


def _components(
    observations: FisheryObservations,
    fishery: Fishery,
    fits: Mapping[tuple[str, int], SeasonFit],
    years: list[int],
) -> pd.DataFrame:
    rows: dict[tuple[str, int, str, str], Array] = {}
    for year in years:
        by_side = {side.name: fits[side.name, year] for side in fishery.sides}
        for (stock, component, place), fish in allocate(
            observations, fishery, year, by_side
        ).items():
            rows[stock, year, component, place] = fish
    keys = sorted(rows, key=lambda key: fishery.stocks.index(key[0]))
    index = pd.MultiIndex.from_tuples(keys, names=["stock", "year", "component", "place"])
    return pd.DataFrame(np.array([rows[key] for key in keys]), index, fishery.age_labels)
