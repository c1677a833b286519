"""Scale growth through time: a panel for each sample, with a strip for each zone."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib.core.zones import zones_among
from salmonlib.display import figures

__all__ = ["MOST_PANELS", "draw_means", "draw_spread"]

MOST_PANELS = 16

_SEXES = {"M": " males", "F": " females"}


def draw_means(standard: pd.DataFrame, *, simulated: bool) -> Figure:
    """Draw the mean standardised growth of each stock, age and brood year as bars."""
    zones, apart = zones_among(standard.columns), 3.0
    stocks = list(standard.groupby("stock", sort=False))[:MOST_PANELS]
    figure, axes = _strips([str(name) for name, _ in stocks], zones, apart, columns=2, height=2.4)
    for panel, (_, fish) in zip(axes, stocks, strict=True):
        ages = fish.groupby("age")
        for position, (age, group) in enumerate(ages):
            means = group.groupby("brood_year")[zones].mean()
            years = np.repeat(means.index, len(zones)) + 0.8 * (position + 0.5) / len(ages) - 0.4
            base = np.tile(-apart * np.arange(len(zones)), len(means))
            tips, width = base + means.to_numpy().ravel(), 3.0 / max(2, len(ages))
            panel.vlines(years, base, tips, figures.age_colour(age), lw=width, label=f"age {age}")
    figures.legend(figure)
    return _finished(figure, simulated)


def draw_spread(standard: pd.DataFrame, *, simulated: bool) -> Figure:
    """Draw the median and quartiles of each stock, age, sex and brood year.

    As with the report's boxes, a wider bar stands for a larger sample.
    """
    zones, apart = zones_among(standard.columns), 5.0
    sexes = standard["sex"].map(_SEXES).fillna("")
    titles = standard["stock"] + "\n" + standard["age"] + sexes
    groups = titles[titles.isin(titles.value_counts().index[:MOST_PANELS])]
    figure, axes = _strips(list(groups.unique()), zones, apart, columns=4, height=1.9)
    usual = standard.groupby([groups, "brood_year"]).size().median()
    for panel, (_, fish) in zip(axes, standard.groupby(groups, sort=False), strict=True):
        broods, base = fish.groupby("brood_year")[zones], -apart * np.arange(len(zones))
        low, middle, high = (
            (broods.quantile(q) + base).to_numpy().ravel() for q in (0.25, 0.5, 0.75)
        )
        years = np.repeat(broods.size().index, len(zones))
        widths = np.repeat(np.sqrt(broods.size() / usual).clip(upper=1.2), len(zones))
        panel.vlines(
            years, low, high, color=figures.age_colour(fish["age"].iloc[0]), lw=1.3 * widths
        )
        panel.plot(years, middle, "_", color=figures.INK, markersize=1.8, mew=0.7)
        panel.title.set_fontsize(8)
    return _finished(figure, simulated)


def _strips(
    titles: list[str], zones: list[str], apart: float, *, columns: int, height: float
) -> tuple[Figure, list[Axes]]:
    """Start panels whose grid lines are the zones' means."""
    y = f"Growth (the lines are {apart:g} standard deviations apart)"
    figure, axes = figures.panels(
        titles, columns=columns, height=height, x="Brood year", y=y, sharex=True, sharey=True
    )
    axes[0].set_yticks(-apart * np.arange(len(zones)), zones)
    axes[0].set_ylim(-apart * (len(zones) - 0.4), apart * 0.95)
    figures.year_axis(axes[0], ticks=12 // min(columns, len(titles)))
    for panel in axes:
        panel.grid(axis="y", color=figures.GREY)
    return figure, axes


def _finished(figure: Figure, simulated: bool) -> Figure:
    if simulated:
        figures.mark_simulated(figure)
    return figure
