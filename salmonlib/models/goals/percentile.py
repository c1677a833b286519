"""A goal from past escapements alone: the percentile method of Clark et al. (2014)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.core.tables import ReturnTable
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError

__all__ = ["PercentileGoal", "percentile_goal"]

_FEWEST_YEARS = 10
_HIGH_CONTRAST, _LOW_CONTRAST = 8, 4
_HIGH_HARVEST = 0.4


@dataclass(frozen=True)
class PercentileGoal:
    """The ``lower`` and ``upper`` goal in fish, how they were set, and any doubts about them."""

    stock: str
    lower: float
    upper: float
    basis: str
    cautions: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """Give the rows of ``salmonlib goals``. The method has no intervals."""
        return pd.DataFrame(
            {
                "stock": self.stock,
                "model": "percentile",
                "quantity": ["lower", "upper"],
                "estimate": [self.lower, self.upper],
                "low": np.nan,
                "high": np.nan,
                "note": [" ".join([self.basis, *self.cautions]), ""],
            }
        )


def percentile_goal(
    table: ReturnTable, *, percentiles: tuple[float, float] | None = None, precise: bool = False
) -> PercentileGoal:
    """Set a goal between two percentiles of the escapements, by default those of Clark's tier.

    The tier depends on the contrast, the largest escapement over the smallest, and on whether the
    counts are ``precise`` (a weir or a tower) or not (aerial and foot surveys).
    """
    if percentiles and not 0 <= percentiles[0] < percentiles[1] <= 100:
        raise InputError("The percentiles must rise from 0 to 100 at most, as in 20-60.")
    fish = table.escapement.dropna()
    if len(fish) < _FEWEST_YEARS:
        raise TooFewPointsError(
            f"A percentile goal needs {_FEWEST_YEARS} years of escapement; there are {len(fish)}."
        )
    if fish.min() == fish.max():
        raise DegenerateFitError("The escapement is the same every year, so it gives no range.")
    contrast = fish.max() / fish[fish > 0].min()
    tier, usual = (3, (5, 65))
    if contrast > _HIGH_CONTRAST:
        tier, usual = (2, (15, 65)) if precise else (1, (20, 60))
    low, high = percentiles or usual
    basis = (
        f"Percentiles {low:g} to {high:g} of {len(fish)} escapements, {fmt.years(fish.index)}. "
        f"With a contrast of {fmt.number(contrast, 1)} and {'precise' if precise else 'imprecise'} "
        f"counts, Clark's tier {tier} takes {usual[0]} to {usual[1]}."
    )
    lower, upper = np.percentile(fish, [low, high])
    return PercentileGoal(table.stock, lower, upper, basis, _cautions(table, contrast, precise))


def _cautions(table: ReturnTable, contrast: float, precise: bool) -> tuple[str, ...]:
    cautions = []
    harvest = (1 - table.escapement / table.run.where(table.run > 0)).mean()
    if not harvest > 0:
        cautions.append("The harvest rate is unknown; the method is not advised at 40% or more.")
    elif harvest >= _HIGH_HARVEST:
        cautions.append(
            f"The mean harvest rate is {fmt.percent(harvest)}; the method is not advised at 40% or "
            "more."
        )
    if contrast <= _LOW_CONTRAST and not precise:
        cautions.append("The method is not advised for imprecise counts that vary 4-fold or less.")
    if zeros := (table.escapement == 0).sum():
        cautions.append(
            f"An escapement of zero, in {fmt.count(zeros, 'year')}, counts in the percentiles but "
            "not in the contrast. Leave the cell empty if there was no survey."
        )
    if {age.total for age in table.ages} == {2} and len(
        set(table.escapement.dropna().index % 2)
    ) > 1:
        cautions.append("Odd and even years are separate stocks. Give each line its own file.")
    return tuple(cautions)
