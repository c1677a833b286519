"""Four ways to count spawners in a Ricker curve (Mueller 2011, equation 2).

S is their number and M the share that are older. S2 and S3 are the numbers of the younger and the
older, named for sockeye's usual two and three winters at sea. E is eggs.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.core.ages import Age
from salmonlib.core.counts import counts
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.recruitment import RecruitmentFit, fit_ricker
from salmonlib.stats.regression import Limits, t_limits
from salmonlib.stats.selection import CRITERIA, Comparison, Criterion, Score, compare_scores

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["MeasureFits", "fit_spawner_measures", "spawner_measures"]


@dataclass(frozen=True, eq=False, repr=False)
class MeasureFits:
    """Ricker fits to the same broods, named "S", "M, S", "S2, S3" and "E", and their ranking."""

    fits: Mapping[str, RecruitmentFit]
    comparison: Comparison

    @property
    def broods(self) -> pd.Index:
        """The brood years that were fitted."""
        return self.fits["S"].spawners.index

    def older_effect(self, step: float = 0.1, *, level: float = 0.95) -> Limits:
        """Return the proportional change in recruits when M rises by ``step`` and S is held."""
        fit = self.fits["M, S"]
        change, error = step * fit.coefficients["M"], step * fit.standard_errors["M"]
        limits = t_limits(change, error**2, len(self.broods) - len(fit.coefficients), level=level)
        return Limits(*np.expm1(limits).tolist())

    def summary(self) -> "Table":
        """Lay out the ranking."""
        return self.comparison.summary()

    def plot(self) -> "Plot":
        """Draw how far each measure is behind the best."""
        return self.comparison.plot()

    def __repr__(self) -> str:
        name = CRITERIA[self.comparison.criterion]
        rows = self.comparison.table[["delta", "r_squared"]].itertuples()
        lines = {model: f"Δ{name} {delta:.1f}, R² {r:.0%}" for model, delta, r in rows}
        return describe(f"Ricker fits to {fmt.count(len(self.broods), 'brood')}", lines)


def spawner_measures(
    spawners: pd.DataFrame, fecundity: Mapping[int, float], *, older_from: int = 3
) -> pd.DataFrame:
    """Work out S, M, S2, S3 and E for each year from spawners by European age, in fish.

    ``fecundity`` is eggs by ocean age, and fish of ocean age ``older_from`` or more are older. E
    counts every spawner, so it is proportional to the eggs laid while the sex ratio holds.

    >>> spawners = pd.DataFrame({"1.2": [60], "1.3": [30], "2.3": [10]})
    >>> spawner_measures(spawners, {2: 3000, 3: 4000}).iloc[0].to_dict()
    {'S': 100.0, 'M': 0.4, 'S2': 60.0, 'S3': 40.0, 'E': 340000.0}
    """
    counts(spawners, "spawners")
    ocean = pd.Series({age: _ocean_age(age, fecundity) for age in spawners})
    total = spawners.sum(axis=1, skipna=False)
    older = (spawners * (ocean >= older_from)).sum(axis=1, skipna=False)
    eggs = (spawners * ocean.map(dict(fecundity))).sum(axis=1, skipna=False)
    share = older / total.where(total > 0)
    return pd.DataFrame({"S": total, "M": share, "S2": total - older, "S3": older, "E": eggs})


@remembered
def fit_spawner_measures(
    measures: pd.DataFrame, recruits: pd.Series, *, criterion: Criterion = "aicc"
) -> MeasureFits:
    """Explain ln(recruits / S) by S; by M and S; by S2 and S3; and by E.

    ``measures`` comes from ``spawner_measures``, and ``recruits`` is in fish by brood year.
    """
    if not {"S", "M", "S2", "S3", "E"} <= set(measures):
        raise InputError("Pass the table that spawner_measures returns, not the spawners.")
    measures = measures.dropna()
    spawners = measures["S"]
    fits = {
        "S": fit_ricker(spawners, recruits),
        "M, S": fit_ricker(spawners, recruits, covariates=measures[["M"]]),
        "S2, S3": fit_ricker(spawners, recruits, covariates=measures[["S2", "S3"]], density=False),
        "E": fit_ricker(spawners, recruits, covariates=measures[["E"]], density=False),
    }
    scores = {
        name: Score(fit.log_likelihood, fit.parameters, fit.spawners.index, terms=name.split(", "))
        for name, fit in fits.items()
    }
    ranked = compare_scores(scores, criterion=criterion)
    ranked.table["r_squared"] = pd.Series({name: fit.r_squared for name, fit in fits.items()})
    return MeasureFits(fits, ranked)


def _ocean_age(label: str, fecundity: Mapping[int, float]) -> int:
    ocean = Age.parse(label).ocean
    if ocean is None:
        raise InputError(f"Age {label} does not give the winters at sea. Write it as 1.3.")
    if not fecundity.get(ocean, 0) > 0:
        raise InputError(f"Give a positive fecundity for ocean age {ocean}, or drop age {label}.")
    return ocean
