"""Figures of the run by age, and of trends in age."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.core.ages import Age
from salmonlib.core.tables import ReturnTable
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.units import Unit
from salmonlib.errors import InputError
from salmonlib.models.age_trend import FEWEST_BROODS, AgeTrends
from salmonlib.models.forecast.results import known_run

__all__ = ["ages", "mean_age"]

_COMMON = 0.03
_MOST_AGES = 7


def ages(stocks: ReturnTable | Mapping[str, ReturnTable], *, shares: bool = False) -> Plot:
    """Each stock's run as bars stacked by age under its escapement, or as ``shares`` of the run.

    Rare ages are pooled. A year that lacks the count of a common age is left out.

    >>> import salmonlib as sl
    >>> ages(sl.example_returns()["Wood"]).alt
    'The yearly run of Wood, as bars stacked by age.'
    """
    each = {stocks.stock: stocks} if isinstance(stocks, ReturnTable) else stocks
    if not (
        isinstance(each, Mapping) and {type(table) for table in each.values()} == {ReturnTable}
    ):
        raise InputError("plots.ages takes a return table, or several by name as read gives them.")
    if shares:
        alt = f"Each age's percentage of the yearly run of {fmt.join(each)}."
        return Plot(partial(_draw_bars, dict(each), None), alt, name="age shares")
    unit = Unit.for_size(max(table.fish.sum(axis=1).max() for table in each.values()))
    alt = f"The yearly run of {fmt.join(each)}, as bars stacked by age."
    return Plot(partial(_draw_bars, dict(each), unit), alt, name="runs by age")


def mean_age(trends: AgeTrends, stocks: Iterable[str] | None = None) -> Plot | Lacking:
    """The mean age of each brood and its trend, for all that have one or only some ``stocks``."""
    if not isinstance(trends, AgeTrends):
        raise InputError(f"Expected what fit_age_trends gives, not a {type(trends).__name__}.")
    names = [name for name in stocks or trends.change if name in trends.change]
    if not names:
        return Lacking(f"A trend in age needs {FEWEST_BROODS} complete broods whose ages vary.")
    verdicts = "; ".join(f"{name}, {trends.directions[name]}" for name in names)
    alt = f"Mean age at return by brood year, with trend lines: {verdicts}."
    lines = {name: (trends.mean_age[name], trends.change[name].estimate) for name in names}
    return Plot(partial(_draw_trends, lines), alt, name="mean age")


def _colours(tables: Iterable[ReturnTable]) -> dict[str, str]:
    """The common ages, youngest first, each with its usual colour or else a spare one."""
    usual = [each.fish.div(each.fish.sum(axis=1), axis=0).fillna(0).mean() for each in tables]
    shares = pd.concat(usual, axis=1).max(axis=1)
    common = shares[shares >= min(_COMMON, shares.max())].nlargest(_MOST_AGES).index
    colours: dict[str, str] = {}
    for age in common:
        if figures.age_colour(age) not in (figures.GREY, *colours.values()):
            colours[age] = figures.age_colour(age)
    spare = (colour for colour in figures.PALETTE if colour not in set(colours.values()))
    ordered = sorted(common, key=lambda age: (Age.parse(age).total, age))
    return {age: colours.get(age) or next(spare) for age in ordered}


def _by_age(table: ReturnTable, common: list[str]) -> pd.DataFrame:
    """The common ages and the rest, in the years whose run is known, or else in all."""
    known = known_run(table).notna()
    fish = table.fish[known] if known.any() else table.fish
    shown = fish.reindex(columns=common).add_prefix("Age ")
    rest = fish.drop(columns=common, errors="ignore")
    return shown.assign(Other=rest.sum(axis=1)) if rest.shape[1] else shown


def _draw_bars(stocks: Mapping[str, ReturnTable], unit: Unit | None) -> Figure:
    """Stacked bars in ``unit`` under the escapement, or without one as percentages."""
    colours = _colours(stocks.values())
    figure, axes = figures.panels(
        list(stocks),
        columns=1 if len(stocks) <= 2 else 2,
        height=2.6 if len(stocks) == 1 else 1.7,
        x="Return year",
        y=unit.name.capitalize() if unit else "Share of the run (%)",
        sharex=True,
    )
    for panel, table in zip(axes, stocks.values(), strict=True):
        fish = _by_age(table, list(colours))
        divisor = unit.size if unit else fish.sum(axis=1).replace(0, np.nan) / 100
        palette = [*colours.values(), figures.GREY][: fish.shape[1]]
        stacked_bars(panel, fish.div(divisor, axis=0), palette)
        spawners = table.escapement.loc[fish.index[0] :]
        if unit and spawners.notna().any():
            line = spawners / unit.size
            panel.plot(line, "o-", color=figures.INK, lw=0.8, ms=1.8, label="Escapement")
        panel.set_ylim(0, None if unit else 100)
        figures.year_axis(panel)
    figures.legend(figure, columns=9)
    return figure


def _draw_trends(lines: Mapping[str, tuple[pd.Series, float]]) -> Figure:
    height = 2.4 if len(lines) <= 2 else 1.5
    figure, axes = figures.panels(
        list(lines), height=height, x="Brood year", y="Mean total age (years)", sharex=True
    )
    for panel, (means, per_decade) in zip(axes, lines.values(), strict=True):
        years = means.index.to_numpy()
        panel.plot(means, "o", color=figures.INK, ms=2.6, label="Each brood")
        line = means.mean() + per_decade * (years - years.mean()) / 10
        panel.plot(years, line, color=figures.BLUE, label="Trend")
        figures.year_axis(panel)
    figures.legend(figure)
    return figure
