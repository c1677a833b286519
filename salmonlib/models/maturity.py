"""Age at maturity: the share of a brood that returns old, and what goes with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import pandas as pd

from salmonlib import fmt
from salmonlib.core.tables import BroodTable
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.fits import Averaged, Fits, support_in_words, with_truth
from salmonlib.simulated import is_simulated, mark_simulated, marked_like, true_effects
from salmonlib.stats.gls import gls_subsets
from salmonlib.stats.selection import Comparison

if TYPE_CHECKING:
    from salmonlib import Table

__all__ = ["MaturityFit", "MaturityFits", "fit_maturity", "fit_maturity_stocks", "older_share"]


@dataclass(frozen=True, eq=False, repr=False)
class MaturityFit(Averaged):
    """Every model of the share of older recruits, ranked by AICc.

    ``share`` and the standardised ``covariates`` are those fitted, by brood year, and ``units``
    holds the covariates' standard deviations. An effect is the change in the share, as a
    proportion, for one standard deviation. ``truth`` holds the effects that made a ``simulated``
    share, if they are known.
    """

    models: Comparison
    share: pd.Series
    covariates: pd.DataFrame
    units: pd.Series
    largest: int = 4
    simulated: bool = False
    truth: pd.Series | None = None

    @property
    def effects(self) -> pd.DataFrame:
        """Each covariate's averaged ``estimate``, its ``standard_error`` and ``importance``."""
        return with_truth(self.models.averaged(), self.truth)

    @property
    def points(self) -> pd.DataFrame:
        """The ``effects``, in percentage points."""
        table = self.effects
        return table.assign(**100 * table.drop(columns="importance"))

    def with_trend(self) -> "MaturityFit":
        """Fit again with the brood year, named Trend, competing as one more covariate."""
        covariates = self.covariates.assign(Trend=self.covariates.index)
        return fit_maturity(marked_like(self.share.copy(), self), covariates, largest=self.largest)

    def __repr__(self) -> str:
        lines = {
            "Broods": f"{len(self.share)} in {fmt.years(self.share.index)}",
            "Older recruits": f"{fmt.percent(self.share.mean())} on average",
            "Best model": f"{self.models.best} (of {fmt.number(len(self.models.table))})",
            "Supported": support_in_words(self.effects),
        }
        return describe(f"{'Simulated age' if self.simulated else 'Age'} at maturity", lines)


class MaturityFits(Fits[tuple[str, str], MaturityFit]):
    """A `MaturityFit` for each stock and set of covariates, as in ``fits["Yukon", "ocean"]``.

    ``unfitted`` says why one is absent.
    """

    def of(self, *stocks: str) -> "MaturityFits":
        """Keep the fits of these stocks."""
        known = dict.fromkeys(stock for stock, _ in (*self.fits, *self.unfitted))
        for stock in (stock for stock in stocks if stock not in known):
            raise InputError(f"There is no stock {stock!r} among {fmt.join(known)}.")
        return MaturityFits(
            {key: fit for key, fit in self.items() if key[0] in stocks},
            {key: reason for key, reason in self.unfitted.items() if key[0] in stocks},
        )

    def named(self) -> dict[str, MaturityFit]:
        """Name each fit by its stock, and by its covariates too where a stock has several."""
        stocks = [stock for stock, _ in self]
        return {
            stock if stocks.count(stock) == 1 else f"{stock}, {title}": fit
            for (stock, title), fit in self.items()
        }

    def summary(self, *, trend: bool = False, printed: pd.DataFrame | None = None) -> "Table":
        """Lay out the averaged effects of every fit.

        ``trend`` adds each importance with the brood year among the candidates. ``printed`` counts
        the variables of a report's ten best models, a column for each stock, and is shown beside
        our own count. Simulated fits are set beside their truth, in place of both.
        """
        from salmonlib.tables.averaged_effects import maturity

        return cast("Table", maturity(self, trend=trend, printed=printed))

    def __repr__(self) -> str:
        lines = {
            name + " (simulated)" * fit.simulated: support_in_words(fit.effects)
            for name, fit in self.named().items()
        }
        problems = {", ".join(filter(None, key)): why for key, why in self.unfitted.items()}
        return describe("Age at maturity: supported covariates", lines | problems)


def older_share(broods: BroodTable, *, age: int = 6) -> pd.Series:
    """Return the proportion of each complete brood's recruits that had this total age or more.

    >>> fish = pd.DataFrame({"1.3": [60, 70], "1.4": [40, None]}, index=[2000, 2001])
    >>> older_share(BroodTable("Yukon", fish)).to_dict()
    {2000: 0.4}
    """
    older = [each.total >= age for each in broods.ages]
    if all(older) or not any(older):
        raise InputError(
            f"{broods.stock}: age {age} does not divide the ages {', '.join(broods.fish.columns)} "
            "into younger and older. Choose another."
        )
    recruits = broods.recruits.where(broods.recruits > 0)
    share = (broods.fish.loc[:, older].sum(axis=1) / recruits).dropna().rename("older_share")
    return mark_simulated(share, true_effects(broods.fish)) if is_simulated(broods) else share


@remembered
def fit_maturity(share: pd.Series, covariates: pd.DataFrame, *, largest: int = 4) -> MaturityFit:
    """Regress the share on every subset of up to ``largest`` covariates, with AR(1) errors.

    This is equation 12 of Ruggerone et al. (2016). Both are indexed by brood year. Every model
    uses the broods in which nothing is missing, and the covariates are standardised over those.

    >>> import numpy as np
    >>> random = np.random.default_rng(1)
    >>> sea = pd.DataFrame(random.normal(size=(30, 2)), range(1980, 2010), ["pinks", "wind"])
    >>> share = random.normal(0, 0.02, 30) + 0.5 - 0.05 * sea["pinks"]
    >>> fit_maturity(share, sea).effects["importance"].idxmax()
    'pinks'
    """
    if not share.dropna().between(0, 1).all():
        raise InputError("The share must be a proportion, between 0 and 1.")
    known = covariates[covariates.index.isin(share.dropna().index)].dropna().sort_index()
    units = known.std()
    standard = (known - known.mean()) / units.where(units > 0, 1.0)
    share = share[share.index.isin(known.index)].sort_index()
    truth = pd.Series(planted) * units if (planted := true_effects(share)) else None
    models, simulated = gls_subsets(share, standard, largest=largest), is_simulated(share, known)
    return MaturityFit(models, share, standard, units, largest, simulated, truth)


def fit_maturity_stocks(
    shares: Mapping[str, pd.Series],
    covariates: Mapping[str, Mapping[str, pd.DataFrame]],
    *,
    largest: int = 4,
) -> MaturityFits:
    """Run `fit_maturity` on each stock's share, with each of its named sets of covariates.

    A fit that the data cannot support, as when too few broods have scales, is skipped with its
    reason.

    >>> import numpy as np
    >>> random = np.random.default_rng(1)
    >>> sea = pd.DataFrame(random.normal(size=(30, 2)), range(1980, 2010), ["pinks", "wind"])
    >>> share = random.normal(0, 0.02, 30) + 0.5 - 0.05 * sea["pinks"]
    >>> fits = fit_maturity_stocks({"Yukon": share}, {"Yukon": {"all": sea, "few": sea.head(4)}})
    >>> list(fits), list(fits.unfitted)
    ([('Yukon', 'all')], [('Yukon', 'few')])
    """
    fits, unfitted = {}, {}
    for stock, share in shares.items():
        if not isinstance(sets := covariates.get(stock, {}), Mapping):
            raise InputError(f'Name the covariates of {stock}, as in {{"ocean": table}}.')
        if not sets:
            unfitted[stock, ""] = f"The {stock} has no covariates to fit."
        for title, table in sets.items():
            try:
                fits[stock, title] = fit_maturity(share, table, largest=largest)
            except InputError as error:
                unfitted[stock, title] = f"The {stock} fit ({title}) is not possible. {error}"
    return MaturityFits(fits, unfitted)
