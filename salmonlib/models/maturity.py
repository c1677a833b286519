"""Age at maturity: the share of a brood that returns old, and what goes with it."""

from dataclasses import dataclass

import pandas as pd

from salmonlib.core.tables import BroodTable
from salmonlib.errors import InputError
from salmonlib.stats.gls import gls_subsets
from salmonlib.stats.selection import Comparison

__all__ = ["MaturityFit", "fit_maturity", "older_share"]


@dataclass(frozen=True, eq=False)
class MaturityFit:
    """Every model of the share of older recruits, ranked by AICc.

    ``share`` and the standardised ``covariates`` are those fitted, by brood year, and ``units``
    holds the covariates' standard deviations. An effect is the change in the share, as a
    proportion, for one standard deviation.
    """

    models: Comparison
    share: pd.Series
    covariates: pd.DataFrame
    units: pd.Series

    @property
    def effects(self) -> pd.DataFrame:
        """Each covariate's averaged ``estimate``, its ``standard_error`` and ``importance``."""
        return self.models.averaged()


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
    return (broods.fish.loc[:, older].sum(axis=1) / recruits).dropna().rename("older_share")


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
    return MaturityFit(gls_subsets(share, standard, largest=largest), share, standard, units)
