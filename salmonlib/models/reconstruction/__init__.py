"""Run reconstruction of a mixed-stock fishery from catch, escapement, ages and genetics."""

from salmonlib.models.reconstruction.fishery import District, Fishery, Side, Sigmas
from salmonlib.models.reconstruction.genetics import (
    WithheldGenetics,
    simulate_genetics,
    withhold_genetics,
)
from salmonlib.models.reconstruction.observations import FisheryObservations
from salmonlib.models.reconstruction.phases import reconstruct
from salmonlib.models.reconstruction.result import Reconstruction
from salmonlib.models.reconstruction.sampling import season_age_composition

__all__ = [
    "District",
    "Fishery",
    "FisheryObservations",
    "Reconstruction",
    "Side",
    "Sigmas",
    "WithheldGenetics",
    "reconstruct",
    "season_age_composition",
    "simulate_genetics",
    "withhold_genetics",
]
