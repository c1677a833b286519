"""What genetic samples are worth: fits that go without them, and fits to simulated ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.reconstruction.allocation import components
from salmonlib.models.reconstruction.fishery import Side
from salmonlib.models.reconstruction.fit import SeasonFit, fit_season
from salmonlib.models.reconstruction.result import Reconstruction, normal_reach
from salmonlib.models.reconstruction.season import Array
from salmonlib.models.reconstruction.simulate import resample
from salmonlib.simulated import marked_like

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["WithheldGenetics", "simulate_genetics", "withhold_genetics"]


@dataclass(frozen=True, eq=False, repr=False)
class WithheldGenetics:
    """Runs fitted without their year's genetics, against the full fit. False if there are none.

    Attributes:
        trials: For each ``stock`` and ``year``, the ``error`` as a proportion of the full fit's
            run (escapement plus district catch), and whether the interval ``covered`` that run.
        level: The level of the intervals.
    """

    trials: pd.DataFrame
    level: float

    def __bool__(self) -> bool:
        return not self.trials.empty

    def __repr__(self) -> str:
        title, trials = "Runs fitted without their genetics", self.trials
        if not self:
            return describe(title, {"Years": "none"})
        lines = {
            "Years": fmt.years(trials["year"]),
            "Mean absolute error": fmt.percent(trials["error"].abs().mean(), 1),
            f"In the {fmt.percent(self.level)} interval": f"{trials['covered'].sum()} of "
            f"{len(trials)} runs",
        }
        return describe(title, lines)

    @property
    def by_stock(self) -> pd.DataFrame:
        """Each stock's ``mean``, ``typical`` (mean absolute) and ``largest`` error.

        ``covered`` and ``tested`` count years.
        """
        trials = self.trials.assign(size=self.trials["error"].abs())
        return trials.groupby("stock", sort=False).agg(
            mean=("error", "mean"),
            typical=("size", "mean"),
            largest=("size", "max"),
            covered=("covered", "sum"),
            tested=("covered", "size"),
        )

    def summary(self) -> "Table":
        """Tabulate each stock's errors, and how often its interval held the full fit's run."""
        stocks = self.by_stock.rename_axis("River")
        errors = {"mean": "Mean", "typical": "Typical size", "largest": "Largest"}
        years = {"covered": "In the interval", "tested": "Tested"}
        parts = {
            "Error in the run (%)": 100 * stocks[list(errors)].rename(columns=errors),
            "Years": stocks[list(years)].rename(columns=years),
        }
        formats = {"Mean": partial(fmt.number, signed=True)}
        frame = marked_like(pd.concat(parts, axis=1), self.trials)
        return tables.table(frame, formats, digits=0).noted(
            "Runs are escapement plus district catch. Typical size is the mean absolute error."
        )

    def plot(self) -> "Plot":
        """Draw each stock's errors by year."""
        stocks = self.trials.set_index("year").groupby("stock", sort=False)["error"]
        errors = plots.bars({stock: 100 * error for stock, error in stocks})
        return plots.chart(errors, x="Year", y="Error in the run (%)", share="y")


@remembered
def withhold_genetics(
    fit: Reconstruction, *, after: int | None = None, level: float = 0.9
) -> WithheldGenetics:
    """Refit each year that has genetics as if they had not yet come in.

    Such a year takes the mean availability of the genetic years before it, as a new season
    does. ``after`` tests only the later years.
    """
    reach = normal_reach(level)
    rows = [row for side in fit.fishery.sides for row in _trials(fit, side, after, reach)]
    trials = pd.DataFrame(rows, columns=["stock", "year", "error", "covered"])
    return WithheldGenetics(marked_like(trials, fit), level)


@remembered
def simulate_genetics(fit: Reconstruction, *, last: int = 10, seed: int = 0) -> Reconstruction:
    """Take each side's ``last`` fits as the truth, draw every sample afresh, and refit.

    Each district gets a genetic sample of the fishery's ``weight``. The result, and any table or
    figure of it, is marked as simulated.
    """
    if fit.observations is None or last < 1:
        raise InputError("simulate_genetics takes a result of reconstruct, and one year or more.")
    rng, seasons = np.random.default_rng(seed), {}
    for side, years in fit.years.items():
        for year in years[-last:]:
            truth = fit.seasons[side, year]
            sizes = np.where(truth.season.catch > 0, fit.fishery.weight, 0.0)
            season = resample(replace(truth.season, genetic_weight=sizes), truth.prediction, rng)
            seasons[side, year] = fit_season(season, truth.parameters.availability)
    parts = components(fit.observations, fit.fishery, seasons)
    return Reconstruction(fishery=fit.fishery, seasons=seasons, components=parts, simulated=True)


def _trials(
    result: Reconstruction, side: Side, after: int | None, reach: float
) -> Iterator[tuple[str, int, float, bool]]:
    earlier: list[Array] = []
    for year in result.years.get(side.name, ()):
        fit = result.seasons[side.name, year]
        if not fit.season.genetic_weight.all():
            continue
        if earlier and (after is None or year > after):
            season = replace(fit.season, genetic_weight=0 * fit.season.genetic_weight)
            others = np.array(earlier)
            blind = fit_season(season, others.mean(axis=0), other_availabilities=others)
            ratios = _run(blind) / _run(fit)
            covered = abs(np.log(ratios)) <= reach * blind.run_se / _run(blind)
            for stock, ratio, inside in zip(side.stocks, ratios, covered, strict=True):
                yield stock, year, ratio - 1, inside
        earlier.append(fit.parameters.availability)


def _run(fit: SeasonFit) -> Array:
    return fit.season.escapement + fit.prediction.catch.sum(axis=(0, 2))
