"""The growth model, fitted to every zone of the scales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from salmonlib import fmt
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError
from salmonlib.memo import remembered
from salmonlib.models.fits import SUPPORTED, Fits, recovered, support_in_words, with_limits
from salmonlib.models.growth.fitting import AGE, SEX, GrowthFit, fit_growth
from salmonlib.models.growth.index import measured_zones
from salmonlib.simulated import is_simulated

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["GrowthFits", "fit_growth_zones"]


@dataclass(frozen=True, eq=False, repr=False)
class GrowthFits(Fits[str, GrowthFit]):
    """A `GrowthFit` for each zone, as in ``fits["SW1"]``.

    ``unfitted`` says why a zone has none. ``stocks`` were fitted, and those ``left_out`` had no
    fish in any fit.
    """

    stocks: tuple[str, ...]
    left_out: tuple[str, ...]

    @property
    def effects(self) -> pd.DataFrame:
        """Every fit's averaged effects, by ``zone`` and ``variable``."""
        by_zone = {zone: fit.effects for zone, fit in self.items()}
        return pd.concat(by_zone, names=["zone", "variable"])

    @property
    def model_count(self) -> int:
        """The number of models fitted, over all zones."""
        return sum(len(fit.models.table) for fit in self.values())

    def verdict(self) -> str:
        """List the environmental variables with support, such as "SST in SW1 (more growth)"."""
        strong = self.effects.loc[lambda table: table["importance"] > SUPPORTED, "estimate"]
        return fmt.join(
            f"{name} in {zone} ({'more' if estimate > 0 else 'less'} growth)"
            for (zone, name), estimate in strong.items()
            if name not in (AGE, SEX)
        )

    def recovery(self) -> pd.Series:
        """For simulated scales, count the ``planted`` effects and the ``idle`` variables.

        Of the planted, ``found`` have support and ``covered`` are within two standard errors of
        their estimates. ``false`` counts the idle variables that have support.
        """
        return recovered(with_limits(self.effects))

    def summary(self) -> "Table":
        """Lay out what was fitted to each zone, and how the remaining variation divides."""
        from salmonlib.tables.scales import growth

        return growth(self)

    def plot(self, *, traits: bool = False) -> "Plot":
        """Draw the environment's effects in each zone, or with ``traits`` those of age and sex."""
        from salmonlib.plots import averaged_effects as draw

        return cast("Plot", draw.traits(self) if traits else draw.effects(self))

    def __repr__(self) -> str:
        lines = {zone: support_in_words(fit.effects) for zone, fit in self.items()}
        title = f"{'Simulated growth' if is_simulated(self) else 'Growth'}: supported variables"
        return describe(title, {**lines, **self.unfitted})


@remembered
def fit_growth_zones(
    scales: pd.DataFrame,
    *,
    stocks: Sequence[str] | None = None,
    environment: pd.DataFrame | None = None,
    variables: Mapping[str, Sequence[str]] | None = None,
    **options: Any,
) -> GrowthFits:
    """Run `fit_growth`, with its ``options``, on each zone that the scales have.

    ``stocks`` keeps only those stocks' fish. ``variables`` names the columns of the environment to
    try in a zone; a zone that it lacks tries them all. A zone that too few fish have, such as SW5,
    is skipped with its reason.

    >>> import salmonlib as sl
    >>> sample = sl.sources.ruggerone2016.scale_sample()
    >>> scales = sample.scales.drop(columns=["FW1", "SW1", "SW2"])
    >>> tried = {"SW3": ["Pinks", "Wind"], "SW4": ["PDO"]}
    >>> fit_growth_zones(scales, environment=sample.environment, variables=tried)
    Simulated growth: supported variables
      SW3  Age (−), Sex (+), Pinks (−) and Wind (−)
      SW4  Sex (+)
    """
    zones, variables = measured_zones(scales), variables or {}
    for zone in variables.keys() - set(zones):
        raise InputError(f"variables names {zone!r}, but the zones are {', '.join(zones)}.")
    present = list(scales["stock"].unique())
    for stock in set(stocks := present if stocks is None else stocks) - set(present):
        raise InputError(f"stocks names {stock!r}, but the scales have {fmt.join(present)}.")
    scales, fits, unfitted = scales[scales["stock"].isin(stocks)], {}, {}
    for zone in zones:
        try:
            fits[zone] = fit_growth(
                scales, zone, environment=environment, variables=variables.get(zone), **options
            )
        except (TooFewPointsError, DegenerateFitError) as error:
            unfitted[zone] = f"{zone} was not fitted. {error}"
        except InputError as error:
            raise InputError(f"The scales, zone {zone}: {error}") from error
    if not fits:
        raise TooFewPointsError(f"No zone of the scales can be fitted. {unfitted[zones[0]]}")
    fitted = {stock for fit in fits.values() for stock in fit.annual.index.unique("stock")}
    kept, lost = ([s for s in stocks if (s in fitted) is found] for found in (True, False))
    return GrowthFits(fits, unfitted, tuple(kept), tuple(lost))
