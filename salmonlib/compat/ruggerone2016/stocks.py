"""The three stocks' brood tables and covariates: real where there are data, else simulated."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from salmonlib.compat.ruggerone2016 import public, simulated
from salmonlib.compat.ruggerone2016.inputs import ZONES
from salmonlib.compat.ruggerone2016.productivity_data import user_nushagak
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.display.exhibit import Status
from salmonlib.models.growth import growth_index
from salmonlib.project import Project

__all__ = ["LAST_BROOD", "OLDER", "PINKS", "Stock", "real_or_all", "three_stocks"]

OLDER = 6
"""The total age from which the report counts a fish as old."""
LAST_BROOD = public.LAST_YEAR - OLDER
PINKS = "Pinks"

_NAMES = ("Kuskokwim", "Yukon", "Nushagak")
_ZONES = ZONES[:-1]
_FEWEST_BROODS = 3  # of odd years, and of even
# The public series that stand in for Table E's candidates, under that table's names.
_CANDIDATES = {
    "summertempSW1": "Temp (Sum SW1)",
    "npgo": "NPGO",
    "wintertempSW2": "Temp (Win SW2)",
    "windSW3": "Wind",
    "pinks": PINKS,
    "summertempSW4": "Temp (Sum SW4)",
}
_NOT_CANDIDATES = ["SW4", "iceoff", "flow"]  # the report tries these for productivity alone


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


def three_stocks(project: Project, indices: Mapping[str, pd.DataFrame]) -> dict[str, Stock]:
    """Return the Kuskokwim, Yukon and Nushagak. Real broods never meet simulated growth."""
    real, index = _real(project, indices), growth_index(simulated.sample().scales)[_ZONES]
    return {name: real.get(name) or _simulated(name, index.loc[name]) for name in _NAMES}


def real_or_all(stocks: dict[str, Stock]) -> list[Stock]:
    """Choose the stocks for one exhibit, which is all real or all simulated."""
    real = [stock for stock in stocks.values() if not stock.simulated and _has_broods(stock)]
    return real or [stock for stock in stocks.values() if stock.simulated]


def _has_broods(stock: Stock) -> bool:
    """Say whether enough broods are complete. One year without ages leaves several that are not."""
    odd = stock.broods.recruits_per_spawner.dropna().index % 2 == 1
    return min(odd.sum(), (~odd).sum()) >= _FEWEST_BROODS


def _real(project: Project, indices: Mapping[str, pd.DataFrame]) -> dict[str, Stock]:
    sources: list[tuple[ReturnTable, pd.DataFrame, int | None]] = []
    if public.available(project):
        tables = public.returns(project).values()
        sources += [
            (table, public.covariates(project, table.stock), LAST_BROOD) for table in tables
        ]
    if own := user_nushagak(project):
        sources.append((own.to_returns(), own.covariates, None))
    stocks = {}
    for table, covariates, last_brood in sources:
        growth = covariates.filter(_ZONES).combine_first(indices.get(table.stock, pd.DataFrame()))
        conditions = covariates.drop(columns=[*_ZONES, *_NOT_CANDIDATES], errors="ignore")
        stocks[table.stock] = Stock(
            table.to_brood(),
            conditions.rename(columns=_CANDIDATES),
            growth.filter(_ZONES),
            last_brood=last_brood,
        )
    return stocks


def _simulated(name: str, growth: pd.DataFrame) -> Stock:
    return Stock(*simulated.broods(name, growth), growth, simulated=True)
