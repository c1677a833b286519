"""Do even years differ from odd ones? A two-factor analysis of variance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError
from salmonlib.simulated import is_simulated
from salmonlib.stats.linear import fit_linear

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["OddEven", "odd_even_anova"]

Scale = Literal["linear", "log", "proportion"]


@dataclass(frozen=True, eq=False, repr=False)
class OddEven:
    """Even years against odd ones, over one or more series.

    ``difference`` is even less odd, common to all series. ``f`` and ``p_value`` test it on one
    and ``degrees`` degrees of freedom. ``interaction_p`` tests whether the series differ in it,
    and is NaN for a single series. ``means`` has each series' ``odd`` and ``even`` mean.
    """

    difference: float
    standard_error: float
    f: float
    degrees: int
    p_value: float
    interaction_p: float
    means: pd.DataFrame
    series: Mapping[str, pd.Series] = field(default_factory=dict)
    scale: Scale = "linear"

    @property
    def simulated(self) -> bool:
        """Whether any series is simulated."""
        return is_simulated(self.series)

    @property
    def gap(self) -> str:
        """The difference as it reads on its scale, such as "−22%" or "+1.5 points"."""
        if self.scale == "log":
            return fmt.percent(np.expm1(self.difference), signed=True)
        if self.scale == "proportion":
            return f"{fmt.number(100 * self.difference, 1, signed=True)} points"
        return "+" * (self.difference > 0) + fmt.significant(self.difference)

    def summary(self) -> "Table":
        """Lay out the test."""
        return tables.odd_even({fmt.join(self.series): {"All years": self}})

    def plot(self) -> "Plot":
        """Draw each series, with odd and even years in different colours."""
        return plots.odd_even({"Value": self.series}, year="year")

    def __repr__(self) -> str:
        several = len(self.means) > 1
        lines = {
            "Even against odd": self.gap,
            "F": f"{fmt.number(self.f, 2)} on 1 and {self.degrees} degrees of freedom",
            "p": fmt.p_value(self.p_value),
            "p of interaction": fmt.p_value(self.interaction_p) if several else "",
        }
        title = f"Odd and even years of {fmt.join(self.means.index)}"
        return describe(title + " (simulated)" * self.simulated, lines)


def odd_even_anova(series: Mapping[str, pd.Series], *, scale: Scale = "linear") -> OddEven:
    """Test the year's parity, allowing each series its own mean (type II sums of squares).

    Each series is indexed by year. The test takes years as independent. Where neighbouring years
    are alike, that makes an alternation harder to detect, not easier. ``scale`` says what the
    values are, and changes only how the difference reads.

    >>> anova = odd_even_anova({"Yukon": pd.Series([1.0, 3.1, 1.2, 2.9], range(2000, 2004))})
    >>> round(anova.difference, 2), anova.degrees, round(anova.p_value, 3)
    (-1.9, 2, 0.005)
    """
    if scale not in ("linear", "log", "proportion"):
        raise InputError(f'scale must be "linear", "log" or "proportion", not {scale!r}.')
    known = {name: values.dropna() for name, values in series.items()}
    if not known or any(
        len(set(values.index % 2)) < 2 or len(values) < 3 for values in known.values()
    ):
        raise TooFewPointsError("Each series needs three or more years, both odd and even.")
    stacked = pd.concat(known)
    names, even = stacked.index.get_level_values(0), stacked.index.get_level_values(1) % 2 == 0
    y, own = stacked.to_numpy(float), pd.get_dummies(names).to_numpy(float)
    additive = fit_linear(np.column_stack([own, even]), y)
    full = fit_linear(np.hstack([own, own * even[:, None]]), y)
    if not (np.ptp(y) > 0 and full.sigma > 1e-9 * np.ptp(y)):
        raise DegenerateFitError("The values must be finite, and vary among odd or even years.")
    difference, error = additive.coefficients[-1], full.sigma * np.sqrt(additive.unscaled[-1, -1])
    f, extra = (difference / error) ** 2, len(known) - 1
    gain = max(0.0, additive.sum_of_squares - full.sum_of_squares) / full.sigma**2
    return OddEven(
        difference=float(difference),
        standard_error=float(error),
        f=float(f),
        degrees=full.degrees,
        p_value=float(fdtrc(1, full.degrees, f)),
        interaction_p=float(fdtrc(extra, full.degrees, gain / extra)) if extra else np.nan,
        means=stacked.groupby([names, np.where(even, "even", "odd")]).mean().unstack(),
        series=known,
        scale=scale,
    )
