"""Scale growth through time: a panel for each sample, with a strip for each zone."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib.core.zones import zones_among
from salmonlib.display import figures
from salmonlib.display.exhibit import status_of
from salmonlib.display.plot import Plot
from salmonlib.models.growth import standardise_growth

__all__ = ["scale_growth"]

_MOST_PANELS = 16

_SEXES = {"M": " males", "F": " females"}


def scale_growth(scales: pd.DataFrame, *, spread: bool = False) -> Plot:
    """Mean growth in each zone, by stock, brood year and age, in standard deviations.

    ``spread`` draws the median and quartiles instead, with a panel for each stock, age and sex.
    """
    standard, status = standardise_growth(scales), status_of(scales)
    kind = "simulated scale growth" if status == "simulated" else "scale growth"
    if spread:
        draw, samples = _draw_spread, ["stock", "age", "sex"]
        alt = f"Medians and quartiles of {kind} by brood year, for each stock, age, sex and zone."
    else:
        draw, samples = _draw_means, ["stock"]
        alt = f"Bars of mean {kind} by brood year and age, for each stock and growth zone."
    note = "Each zone is standardised within its stock, and its line marks the mean."
    if len(standard.value_counts(samples, dropna=False)) > _MOST_PANELS:
        note += f" At most {_MOST_PANELS} panels are drawn."
    return Plot(partial(draw, standard), alt, note=note, status=status, name="scale growth")


def _draw_means(standard: pd.DataFrame) -> Figure:
    """Draw the mean standardised growth of each stock, age and brood year as bars."""
    zones, apart = zones_among(standard.columns), 3.0
    stocks = list(standard.groupby("stock", sort=False))[:_MOST_PANELS]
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
    return figure


def _draw_spread(standard: pd.DataFrame) -> Figure:
    """Draw the median and quartiles of each stock, age, sex and brood year.

    As with the report's boxes, a wider bar stands for a larger sample.
    """
    zones, apart = zones_among(standard.columns), 5.0
    sexes = standard["sex"].map(_SEXES).fillna("")
    titles = standard["stock"] + "\n" + standard["age"] + sexes
    groups = titles[titles.isin(titles.value_counts().index[:_MOST_PANELS])]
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
    return figure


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
