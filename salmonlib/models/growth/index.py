"""Standardised growth, and its index by brood year."""

from collections.abc import Sequence

import pandas as pd

from salmonlib.core.zones import zones_among
from salmonlib.errors import InputError
from salmonlib.simulated import marked_like

__all__ = ["growth_index", "measured_zones", "standardise_growth"]

_FISH = ("stock", "brood_year", "age", "sex")


def measured_zones(scales: pd.DataFrame) -> list[str]:
    """Check the layout of a table of scales, and name its zones."""
    zones = zones_among(scales.columns)
    if not zones or not set(_FISH) <= set(scales.columns):
        raise InputError(f"Scales need the columns {', '.join(_FISH)} and zones such as SW1.")
    for name in _FISH[:3]:
        if scales[name].isna().any():
            raise InputError(f"Every fish needs a {name}. Remove those without.")
    for sex in set(scales["sex"].dropna()) - {"M", "F"}:
        raise InputError(f"{sex!r} is not a sex. Write M or F, or leave it unknown.")
    return zones


def standardise_growth(scales: pd.DataFrame, *, within: Sequence[str] = ("stock",)) -> pd.DataFrame:
    """Give each zone a mean of zero and a standard deviation of one, in each group of fish.

    Growth becomes unknown in a group where it does not vary.

    >>> fish = {"stock": "Yukon", "brood_year": 2000, "age": "1.3", "sex": "F"}
    >>> standardise_growth(pd.DataFrame({**fish, "SW1": [1.0, 1.2, 1.4]}))["SW1"].round(2).tolist()
    [-1.0, 0.0, 1.0]
    """
    zones = measured_zones(scales)
    groups = scales.groupby(list(within) or (lambda _: 0), dropna=False)[zones]
    spread = groups.transform("std").where(groups.transform("max") > groups.transform("min"))
    return scales.assign(**((scales[zones] - groups.transform("mean")) / spread))


def growth_index(
    scales: pd.DataFrame, *, balanced: bool = False, rarest: float = 0
) -> pd.DataFrame:
    """Return each zone's index by ``stock`` and ``brood_year``, in standard deviations.

    Growth is standardised within the stock and averaged over the fish of each age, and the ages
    sampled then count equally (Ruggerone et al. 2016, equation 4). That index shifts with the
    sample's sex ratio, and when an age is missing. ``balanced=True`` avoids both: it standardises
    within each age and sex, and counts those groups equally. Ages under the share ``rarest`` of a
    stock's fish are left out first, so that a fish or two cannot count as a whole class.

    >>> fish = {"stock": "Yukon", "brood_year": [2000] * 3 + [2001], "sex": "F"}
    >>> scales = pd.DataFrame({**fish, "age": ["1.3", "1.3", "1.4", "1.4"], "SW1": [5, 5, 5, 1]})
    >>> growth_index(scales).loc["Yukon", "SW1"].to_dict()
    {2000: 0.5, 2001: -1.5}
    """
    zones = measured_zones(scales)
    if not 0 <= rarest < 1:
        raise InputError(f"rarest is a share of a stock's fish, such as 0.1, not {rarest}.")
    by_age, by_stock = (scales.groupby(keys)["age"] for keys in (["stock", "age"], "stock"))
    scales = scales[by_age.transform("size") / by_stock.transform("size") >= rarest]
    classes = ["age", "sex"] if balanced else ["age"]
    standard = standardise_growth(scales, within=["stock", *classes] if balanced else ["stock"])
    means = standard.groupby(["stock", "brood_year", *classes], dropna=False)
    return marked_like(means[zones].mean().groupby(["stock", "brood_year"]).mean(), scales)
