"""A finished reconstruction, and the tables it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError
from salmonlib.models.reconstruction.allocation import COMPONENTS, ESCAPEMENT
from salmonlib.models.reconstruction.fishery import Fishery
from salmonlib.models.reconstruction.fit import SeasonFit

__all__ = ["Reconstruction"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Reconstruction:
    """Every stock's run by year and age, and how it was arrived at. Counts are single fish.

    Attributes:
        seasons: The fit of each side and year.
        components: Fish by age, indexed by ``stock``, ``year``, ``component`` and ``place``.
            A component is the escapement or the district, subdistrict or offshore catch.
    """

    fishery: Fishery
    seasons: Mapping[tuple[str, int], SeasonFit]
    components: pd.DataFrame

    @property
    def returns(self) -> dict[str, ReturnTable]:
        """Each stock's return table, with its counted escapement."""
        fish = self.components.groupby(["stock", "year"]).sum()
        spawners = self._by_stock()[ESCAPEMENT]
        return {s: ReturnTable(s, fish.loc[s], spawners.loc[s]) for s in self.fishery.stocks}

    @property
    def fits(self) -> pd.DataFrame:
        """A row for each side and year: the objective, its terms and the checks on the fit."""
        return pd.DataFrame(
            {
                "side": side,
                "year": year,
                "objective": fit.objective,
                "converged": fit.converged,
                "unique": bool(fit.unique.all()),
                "steps": fit.steps,
                "genetic_samples": int((fit.season.genetic_weight > 0).sum()),
                **{f"nll_{name}": value + 0.0 for name, value in fit.terms.items()},
            }
            for (side, year), fit in self.seasons.items()
        )

    @property
    def availability(self) -> pd.DataFrame:
        """Columns ``year``, ``district``, ``stock``, ``availability`` and ``estimated``."""
        sides = {side.name: side for side in self.fishery.sides}
        return pd.DataFrame(
            {
                "year": year,
                "district": sides[side].districts[row].name,
                "stock": sides[side].stocks[column],
                "availability": value,
                "estimated": bool(fit.season.genetic_weight[row] > 0),
            }
            for (side, year), fit in self.seasons.items()
            for (row, column), value in np.ndenumerate(fit.parameters.availability)
        )

    @property
    def selectivity(self) -> pd.DataFrame:
        """Columns ``side``, ``year``, ``ocean_age`` and ``selectivity``, for the ages present."""
        return pd.DataFrame(
            {
                "side": side,
                "year": year,
                "ocean_age": ocean_age,
                "selectivity": fit.parameters.selectivity[ocean_age - 1],
            }
            for (side, year), fit in self.seasons.items()
            for ocean_age in np.unique(fit.season.ocean_ages[fit.season.present.any(axis=0)])
        )

    def totals(self, *, level: float = 0.9) -> pd.DataFrame:
        """Each stock's run by year: its parts, and a lognormal interval on their sum.

        The interval takes the escapement's standard deviation and the compositions' weights
        at face value, and every catch as exact. Without genetics it also allows for
        availability varying as it does among the years that have them.
        """
        if not 0 < level < 1:
            raise InputError(f"The level of an interval lies between 0 and 1; {level} does not.")
        parts = self.components.sum(axis=1).groupby(["stock", "year", "component"]).sum()
        checks = self._by_stock()
        table = parts.unstack(fill_value=0.0).reindex(checks.index)
        table = table.reindex(columns=COMPONENTS, fill_value=0.0)
        run = table.sum(axis=1)
        width = np.exp(NormalDist().inv_cdf((1 + level) / 2) * checks["se"] / run)
        table.columns = [name.replace(" ", "_") for name in COMPONENTS]
        return table.assign(
            run=run, se=checks["se"], low=run / width, high=run * width, unique=checks["unique"]
        ).reset_index()

    def _by_stock(self) -> pd.DataFrame:
        rows = [
            (stock, year, fit.season.escapement[row], fit.run_se[row], fit.unique[row])
            for side in self.fishery.sides
            for row, stock in enumerate(side.stocks)
            for (name, year), fit in self.seasons.items()
            if name == side.name
        ]
        columns = ["stock", "year", ESCAPEMENT, "se", "unique"]
        return pd.DataFrame(rows, columns=columns).set_index(["stock", "year"])
