"""The Bayesian age-structured state-space Ricker model of Ruggerone et al. (2016, eqs. 2-11)."""

from salmonlib.models.state_space.fitting import fit_state_space, precision_sensitivity
from salmonlib.models.state_space.observations import StockObservations
from salmonlib.models.state_space.priors import Priors
from salmonlib.models.state_space.result import StateSpaceFit
from salmonlib.models.state_space.sensitivity import Sensitivity, compare_assumptions
from salmonlib.models.state_space.simulation import SimulatedStock, simulate_stock

__all__ = [
    "Priors",
    "Sensitivity",
    "SimulatedStock",
    "StateSpaceFit",
    "StockObservations",
    "compare_assumptions",
    "fit_state_space",
    "precision_sensitivity",
    "simulate_stock",
]
