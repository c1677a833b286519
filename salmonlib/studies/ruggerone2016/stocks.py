"""The three stocks' brood tables and covariates: real where there are data, else simulated."""

from dataclasses import dataclass

import pandas as pd

from salmonlib.core.tables import BroodTable
from salmonlib.models.growth import growth_index
from salmonlib.project import Project
from salmonlib.studies.ruggerone2016 import public, simulated
from salmonlib.studies.ruggerone2016.inputs import growth_indices
from salmonlib.studies.study import Status

__all__ = ["LAST_BROOD", "OLDER", "PINKS", "Stock", "real_or_all", "three_stocks"]

OLDER = 6
"""The total age from which the report counts a fish as old."""
LAST_BROOD = public.LAST_YEAR - OLDER
PINKS = "Pinks"

_NAMES = ("Kuskokwim", "Yukon", "Nushagak")
_ZONES = ["FW1", "SW1", "SW2", "SW3"]
# The public series that stand in for Table E's candidates, under that table's names.
_CANDIDATES = {
    "summertempSW1": "Temp (Sum SW1)",
    "npgo": "NPGO",
    "wintertempSW2": "Temp (Win SW2)",
    "windSW3": "Wind",
    "pinks": PINKS,
    "summertempSW4": "Temp (Sum SW4)",
}


@dataclass(frozen=True, eq=False)
class Stock:
    """A brood table with its ``conditions`` and ``growth`` by brood year; either may be empty.

    ``last_brood`` ends the years in which age at maturity is fitted.
    """

    broods: BroodTable
    conditions: pd.DataFrame
    growth: pd.DataFrame
    simulated: bool = False
    last_brood: int | None = None

    @property
    def name(self) -> str:
        """The river."""
        return self.broods.stock

    @property
    def status(self) -> Status:
        """The status of an exhibit made from this stock."""
        return "simulated" if self.simulated else "updated"


def three_stocks(project: Project) -> dict[str, Stock]:
    """Return the Kuskokwim, Yukon and Nushagak. Real broods never meet simulated growth."""
    real, index = _real(project), growth_index(simulated.sample().scales)[_ZONES]
    return {name: real.get(name) or _simulated(name, index.loc[name]) for name in _NAMES}


def real_or_all(stocks: dict[str, Stock]) -> list[Stock]:
    """Choose the stocks for one exhibit, which is all real or all simulated."""
    return [stock for stock in stocks.values() if not stock.simulated] or list(stocks.values())


def _real(project: Project) -> dict[str, Stock]:
    indices, stocks = growth_indices(project), {}

    def growth(name: str) -> pd.DataFrame:
        return indices.get(name, pd.DataFrame()).filter(_ZONES)

    if public.available(project):
        for name, table in public.returns(project).items():
            conditions = _public_conditions(project, name)
            stocks[name] = Stock(table.to_brood(), conditions, growth(name), last_brood=LAST_BROOD)
    return stocks


def _public_conditions(project: Project, name: str) -> pd.DataFrame:
    return public.covariates(project, name)[list(_CANDIDATES)].rename(columns=_CANDIDATES)


def _simulated(name: str, growth: pd.DataFrame) -> Stock:
    return Stock(*simulated.broods(name, growth), growth, simulated=True)
