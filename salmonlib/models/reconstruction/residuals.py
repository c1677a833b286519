"""Each observation beside its fitted value."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from salmonlib.models.reconstruction.fishery import Fishery, Side
from salmonlib.models.reconstruction.fit import SeasonFit
from salmonlib.models.reconstruction.observations import SAMPLE_SIZE, FisheryObservations
from salmonlib.models.reconstruction.season import Prediction, Season

__all__ = ["ages", "counts", "genetics"]

Fits = Mapping[tuple[str, int], SeasonFit]

_VALUES = ["observed", "fitted"]


def counts(fishery: Fishery, fits: Fits) -> pd.DataFrame:
    """Fish in each district's catch and each stock's escapement."""
    rows = [
        (*place, year, *values)
        for side, year, seen, made in _seasons(fishery, fits)
        for place, *values in zip(
            _places(side),
            [*seen.catch, *seen.escapement],
            [*made.catch.sum(axis=(1, 2)), *made.escapement.sum(axis=1)],
            strict=True,
        )
    ]
    return pd.DataFrame(rows, columns=["kind", "place", "year", *_VALUES])


def ages(fishery: Fishery, fits: Fits) -> pd.DataFrame:
    """Shares of each age, wherever the fit gave them weight."""
    labels = np.array(fishery.age_labels, dtype=object)
    rows = [
        (*place, year, labels, observed, fitted)
        for side, year, seen, made in _seasons(fishery, fits)
        for place, weight, observed, fitted in zip(
            _places(side),
            [*seen.catch_weight, *seen.escapement_weight],
            [*seen.catch_ages, *seen.escapement_ages],
            [*made.catch_ages, *made.escapement_ages],
            strict=True,
        )
        if weight > 0
    ]
    return _long(pd.DataFrame(rows, columns=["kind", "place", "year", "age", *_VALUES]), "age")


def genetics(
    fishery: Fishery, fits: Fits, observations: FisheryObservations | None
) -> pd.DataFrame:
    """Shares of each stock in the catches that have a genetic sample."""
    sizes = observations.genetics.get(SAMPLE_SIZE, {}) if observations else {}
    rows = [
        (district, year, sizes.get((district, year), weight), side.stocks, observed, fitted)
        for side, year, seen, made in _seasons(fishery, fits)
        for district, weight, observed, fitted in zip(
            side.district_names, seen.genetic_weight, seen.genetics, made.genetics, strict=True
        )
        if weight > 0
    ]
    columns = ["district", "year", SAMPLE_SIZE, "stock", *_VALUES]
    return _long(pd.DataFrame(rows, columns=columns), "stock")


def _seasons(fishery: Fishery, fits: Fits) -> Iterator[tuple[Side, int, Season, Prediction]]:
    sides = {side.name: side for side in fishery.sides}
    return ((sides[side], year, fit.season, fit.prediction) for (side, year), fit in fits.items())


def _places(side: Side) -> list[tuple[str, str]]:
    catches = [("catch", district) for district in side.district_names]
    return catches + [("escapement", stock) for stock in side.stocks]


def _long(samples: pd.DataFrame, classes: str) -> pd.DataFrame:
    """Turn a row for each sample into a row for each of its classes."""
    if samples.empty:
        return samples.astype(dict.fromkeys(_VALUES, float))
    long = samples.take(samples.index.repeat(samples[classes].map(len))).reset_index(drop=True)
    return long.assign(**{name: np.concatenate(samples[name]) for name in (classes, *_VALUES)})
