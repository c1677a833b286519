"""A finished reconstruction, and the tables it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.tables import ReturnTable
from salmonlib.describe import describe
from salmonlib.errors import InputError, SalmonlibWarning
from salmonlib.models.reconstruction import residuals
from salmonlib.models.reconstruction.allocation import COMPONENTS, DISTRICT, ESCAPEMENT
from salmonlib.models.reconstruction.fishery import Fishery
from salmonlib.models.reconstruction.fit import SeasonFit
from salmonlib.models.reconstruction.observations import FisheryObservations
from salmonlib.simulated import marked_like

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Reconstruction", "normal_reach"]

_MAJOR_AGES = 4


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Reconstruction:
    """Every stock's run by year and age, and how it was arrived at. Counts are single fish.

    Attributes:
        seasons: The fit of each side and year.
        components: Fish by age, indexed by ``stock``, ``year``, ``component`` and ``place``.
            A component is the escapement or the district, subdistrict or offshore catch.
        observations: The data that were fitted.
        settings: The ``weights`` and ``availability`` that ``reconstruct`` was given.
        warnings: What ``reconstruct`` warned of.
        simulated: Whether the seasons' samples were simulated.
    """

    fishery: Fishery
    seasons: Mapping[tuple[str, int], SeasonFit]
    components: pd.DataFrame
    observations: FisheryObservations | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[SalmonlibWarning, ...] = ()
    simulated: bool = False

    def __repr__(self) -> str:
        fits, years = self.fits, self.years
        sides = {
            f"Side {side.name}": f"{fmt.years(years[side.name])}: {', '.join(side.stocks)}"
            for side in self.fishery.sides
            if side.name in years
        }
        lines = {
            "Fits": f"{len(fits)}, of which {fits['converged'].sum()} converged, "
            f"{fits['unique'].sum()} are unique and {(fits['genetic_samples'] > 0).sum()} "
            "have genetics",
            "Settings": ", ".join(f"{name} {value}" for name, value in self.settings.items()),
            "Warnings": f"{len(self.warnings)}, in .warnings" if self.warnings else "",
        }
        title = "Run reconstruction" + " of simulated samples" * self.simulated
        return describe(title, {**lines, **sides})

    def summary(self) -> "Table":
        """Tabulate the last season: each stock's escapement, catches and run."""
        return tables.reconstruction(self)

    def plot(self) -> "Plot":
        """Draw each stock's run by year, with its interval."""
        return plots.reconstruction(self)

    @property
    def years(self) -> dict[str, list[int]]:
        """The years fitted on each side."""
        sides = dict.fromkeys(side for side, _ in self.seasons)
        return {side: [year for name, year in self.seasons if name == side] for side in sides}

    @property
    def major_ages(self) -> list[str]:
        """The four ages with the most fish, in the fishery's order."""
        most = self.components.sum().nlargest(_MAJOR_AGES)
        return [age for age in self.fishery.age_labels if age in most]

    @property
    def returns(self) -> dict[str, ReturnTable]:
        """Each stock's return table, with its counted escapement."""
        fish = self.components.groupby(["stock", "year"]).sum()
        spawners = self._by_stock()[ESCAPEMENT]
        stocks = spawners.index.unique("stock")
        runs = {stock: ReturnTable(stock, fish.loc[stock], spawners.loc[stock]) for stock in stocks}
        for table in runs.values():
            marked_like(table.fish, self)
        return runs

    @property
    def catch(self) -> pd.DataFrame:
        """Each district's catch by stock of origin, indexed by ``district`` and ``year``."""
        fish = self.components.xs(DISTRICT, level="component").sum(axis=1).unstack("stock")
        by_district = fish.swaplevel().sort_index().rename_axis(["district", "year"])
        return by_district.filter(self.fishery.stocks)

    @property
    def catch_shares(self) -> pd.DataFrame:
        """Each stock's share of each district's catch over all the years, district by stock."""
        fish = self.catch.groupby("district").sum()
        return fish.div(fish.sum(axis=1), axis=0)

    @property
    def fitted_counts(self) -> pd.DataFrame:
        """Columns ``kind`` (catch or escapement), ``place``, ``year``, ``observed``, ``fitted``."""
        return residuals.counts(self.fishery, self.seasons)

    @property
    def fitted_ages(self) -> pd.DataFrame:
        """The same columns and ``age``, for the shares in each age sample."""
        return residuals.ages(self.fishery, self.seasons)

    @property
    def fitted_genetics(self) -> pd.DataFrame:
        """The ``observed`` and ``fitted`` share by ``district``, ``year`` and ``stock``.

        ``sample_size`` is the number of fish examined or, if that is unknown, the sample's weight.
        """
        return residuals.genetics(self.fishery, self.seasons, self.observations)

    @property
    def misfit(self) -> pd.Series:
        """The mean absolute gap between fitted and observed values.

        ``escapement`` is a proportion of the count. ``catch_ages`` and ``escapement_ages`` (of
        the major ages) and ``genetics`` are differences between shares, unknown without samples.
        """
        counts = self.fitted_counts.query("kind == 'escapement'")
        ages, genetics = self.fitted_ages, self.fitted_genetics
        ages = ages[ages["age"].isin(self.major_ages)]
        age_gaps = ages["fitted"] - ages["observed"]
        gaps = {
            "escapement": counts["fitted"] / counts["observed"] - 1,
            "catch_ages": age_gaps[ages["kind"] == "catch"],
            "escapement_ages": age_gaps[ages["kind"] == "escapement"],
            "genetics": genetics["fitted"] - genetics["observed"],
        }
        return pd.Series({name: gap.abs().mean() for name, gap in gaps.items()}, dtype=float)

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
        parts = self.components.sum(axis=1).groupby(["stock", "year", "component"]).sum()
        checks = self._by_stock()
        table = parts.unstack(fill_value=0.0).reindex(checks.index)
        table = table.reindex(columns=COMPONENTS, fill_value=0.0)
        run = table.sum(axis=1)
        width = np.exp(normal_reach(level) * checks["se"] / run)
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


def normal_reach(level: float) -> float:
    """The standard errors on each side of an estimate that give an interval of this level."""
    if not 0 < level < 1:
        raise InputError(f"The level of an interval lies between 0 and 1; {level} does not.")
    return NormalDist().inv_cdf((1 + level) / 2)
