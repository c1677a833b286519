"""Simulated observations of a known run."""

from dataclasses import replace

import numpy as np

from salmonlib.models.reconstruction.season import Array, Prediction, Season

__all__ = ["resample"]


def resample(design: Season, truth: Prediction, rng: np.random.Generator) -> Season:
    """Observe ``truth`` with the errors that the likelihood assumes.

    ``design`` gives the standard deviation of log escapement and each sample's size.
    """

    def draw(sizes: Array, true_shares: Array) -> Array:
        clean = np.maximum(true_shares, 0) + 1e-12
        counts = rng.multinomial(sizes.astype(int), clean / clean.sum(axis=1, keepdims=True))
        return np.where(sizes[:, None] > 0, counts / np.maximum(sizes, 1)[:, None], true_shares)

    error = rng.normal(0, design.sigma_escapement, len(design.escapement))
    return replace(
        design,
        catch=truth.catch.sum(axis=(1, 2)),
        escapement=truth.escapement.sum(axis=1) * np.exp(error),
        catch_ages=draw(design.catch_weight, truth.catch_ages),
        escapement_ages=draw(design.escapement_weight, truth.escapement_ages),
        genetics=draw(design.genetic_weight, truth.genetics),
    )
