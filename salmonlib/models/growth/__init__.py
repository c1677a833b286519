"""Scale growth: yearly indices, and what in the environment goes with it.

``scales`` is always a table with a row for each fish: ``stock``, ``brood_year``, ``age`` (as 1.3),
``sex`` (M, F or unknown) and the width of each zone (``FW1``, ``SW1``, ``SW2``, ...).
"""

from salmonlib.models.growth.fitting import AGE, SEX, GrowthFit, fit_growth
from salmonlib.models.growth.index import growth_index, standardise_growth
from salmonlib.models.growth.zones import GrowthFits, fit_growth_zones

__all__ = [
    "AGE",
    "SEX",
    "GrowthFit",
    "GrowthFits",
    "fit_growth",
    "fit_growth_zones",
    "growth_index",
    "standardise_growth",
]
