"""Effects that are averaged over models, each with its error and its support."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking, status_of
from salmonlib.display.plot import Plot
from salmonlib.models.fits import SUPPORTED, with_limits, with_truth
from salmonlib.models.growth import AGE, SEX, GrowthFit, GrowthFits
from salmonlib.models.maturity import MaturityFit, MaturityFits
from salmonlib.models.state_space import StateSpaceFit
from salmonlib.models.state_space.result import by_stock, cautions, term_name
from salmonlib.plots.posteriors import titled
from salmonlib.simulated import is_simulated

__all__ = ["Fitted", "brief", "effects", "traits"]

Fitted = (
    GrowthFit
    | GrowthFits
    | MaturityFit
    | MaturityFits
    | StateSpaceFit
    | Mapping[str, StateSpaceFit]
)

_ERRORS = "Bars span two unconditional standard errors each way. The numbers are importances."
_INTERVALS = "Points are model-averaged means, and bars 95% credible intervals."
_GROWTH = "Change in growth (standard deviations) for one standard deviation of the variable"
_MATURITY = "Change in the share of older recruits (percentage points for one standard deviation)"
_PRODUCTIVITY = "Effect on ln(recruits per spawner), per standard deviation; for autocorrelation, ρ"
_TRAITS = {AGE: "A year older at maturity", SEX: "Female, against male"}
_MOST_VARIABLES = 8  # in one zone's panel


@dataclass(frozen=True, eq=False)
class _Panel:
    """``effects`` has each ``estimate``, its ``low`` and ``high`` limits and perhaps its ``truth``.

    ``support`` is listed to the right under its headings, and its first column picks the colour.
    """

    title: str
    effects: pd.DataFrame
    support: pd.DataFrame
    simulated: bool
    colour: str = figures.BLUE


def effects(fits: Fitted, *, printed: pd.DataFrame | None = None) -> Plot | Lacking:
    """Each variable's averaged effect on growth, age at maturity or productivity: a panel a fit.

    Supported variables are in colour. Of a scale's zones it draws the environment, and their
    ``plot(traits=True)`` draws age and sex. ``printed`` has a report's inclusion probabilities by
    term, a column for each stock, to list beside those of state-space fits.
    """
    if isinstance(fits, GrowthFits):
        return _zones(fits)
    if isinstance(fits, GrowthFit):
        panel = _averaged(fits.zone, fits.effects, fits)
        return _plot([panel], _GROWTH, "growth", _ERRORS)
    if isinstance(fits, MaturityFit):
        panel = _averaged(fmt.years(fits.share.index), fits.points, fits)
        return _plot([panel], _MATURITY, "the share of older recruits", _ERRORS)
    if isinstance(fits, MaturityFits):
        return _maturity(fits)
    stocks = by_stock(fits)
    panels = [_posterior(name, fit, printed) for name, fit in stocks.items()]
    return _plot(panels, _PRODUCTIVITY, "productivity", cautions(stocks.values(), after=_INTERVALS))


def traits(fits: GrowthFits) -> Plot | Lacking:
    """The averaged effects of age at maturity and of sex on growth in each zone."""
    table = fits.effects
    panels = [
        _averaged(title, table.xs(name, level="variable"), fits)
        for name, title in _TRAITS.items()
        if name in table.index.unique("variable")
    ]
    if not panels:
        return Lacking("The scales are all of one age and one sex.", status=status_of(fits))
    plot = _plot(panels, "Difference in growth (standard deviations)", "growth", _ERRORS)
    return plot.described(
        "The averaged effects of age at maturity and of sex on growth in each zone, with errors."
    )


def brief(name: str, most: int) -> str:
    """Cut the middle from a name too long for an axis. The tables keep it whole.

    >>> brief("Summer temperature, SW1", 15)
    'Summer …re, SW1'
    """
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-((most - 1) // 2) :]}"


def _zones(fits: GrowthFits) -> Plot | Lacking:
    tables = {zone: fit.effects.drop(list(_TRAITS), errors="ignore") for zone, fit in fits.items()}
    panels = [
        _averaged(zone, table.nlargest(_MOST_VARIABLES, "importance"), fits)
        for zone, table in tables.items()
        if len(table)
    ]
    if not panels:
        return Lacking("No environment was given for the scales.", status=status_of(fits))
    note = _ERRORS
    if max(map(len, tables.values())) > _MOST_VARIABLES:
        note += f" Each panel keeps its {_MOST_VARIABLES} most important variables."
    return _plot(panels, _GROWTH, "growth", note, columns=3)


def _maturity(fits: MaturityFits) -> Plot | Lacking:
    panels = [
        _averaged(f"{stock}, {fmt.years(fit.share.index)}\n{title}", fit.points, fit)
        for (stock, title), fit in fits.items()
    ]
    problems = " ".join(fits.unfitted.values())
    if not panels:
        return Lacking(problems)
    return _plot(panels, _MATURITY, "the share of older recruits", f"{_ERRORS} {problems}".strip())


def _averaged(title: str, table: pd.DataFrame, fit: object) -> _Panel:
    return _Panel(title, with_limits(table), table["importance"].to_frame(""), is_simulated(fit))


def _posterior(name: str, fit: StateSpaceFit, printed: pd.DataFrame | None) -> _Panel:
    stock = fit.observations.stock
    table = fit.effects.rename(columns={"effect": "estimate"})
    support = table["inclusion"].to_frame("Inclusion")
    if printed is not None and stock in printed:
        support = table["inclusion"].to_frame("Ours").assign(Report=printed[stock])
    return _Panel(
        titled(name, fit),
        with_truth(table, fit.truth).rename(term_name),
        support,
        fit.simulated,
        figures.BLUE if fit.simulated else figures.river_colour(stock),
    )


def _plot(panels: list[_Panel], x: str, response: str, note: str, columns: int = 2) -> Plot:
    verdicts = (
        f"{' '.join(each.title.split())}: {'; '.join(each.effects.index[_strong(each)]) or 'none'}."
        for each in panels
    )
    alt = (
        f"Each variable's averaged effect on {response}. Those supported are, {' '.join(verdicts)}"
    )
    draw = partial(_draw, panels, x, columns)
    return Plot(draw, alt, note=note, status=status_of(*panels), name=f"effects on {response}")


def _strong(panel: _Panel) -> np.ndarray:
    return panel.support.iloc[:, 0].to_numpy() > SUPPORTED


def _draw(panels: list[_Panel], x: str, columns: int) -> Figure:
    rows = max(len(each.effects) for each in panels)
    height = 0.85 + rows * (0.14 if len(panels) > columns else 0.17)
    figure, axes = figures.panels(
        [each.title for each in panels], columns=columns, height=height, x=x, sharex=True
    )
    headroom = any(each.simulated or each.support.columns[0] for each in panels)
    alike = len({tuple(each.effects.index) for each in panels}) == 1
    for position, (axis, each) in enumerate(zip(axes, panels, strict=True)):
        _draw_effects(axis, each)
        _list_support(axis, each.support)
        names = [brief(name, 54 // columns) for name in each.effects.index]
        axis.set_yticks(range(len(names)), names)
        axis.tick_params(axis="y", length=0, labelleft=not (alike and position % columns))
        axis.set_ylim(rows - 0.4, -1.8 if headroom else -0.6)
        axis.locator_params(axis="x", nbins=max(3, 8 // min(columns, len(panels))))
    figure.set_layout_engine("constrained", wspace=0.07)
    if any("truth" in each.effects for each in panels):
        figures.legend(figure)
    return figure


def _draw_effects(axis: Axes, panel: _Panel) -> None:
    table, rows = panel.effects, np.arange(len(panel.effects))
    colours = list(np.where(_strong(panel), panel.colour, figures.GREY))
    axis.axvline(0, color=figures.INK, linewidth=0.6)
    axis.hlines(rows, table["low"], table["high"], colors=colours, linewidth=1.6)
    axis.scatter(table["estimate"], rows, s=16, c=colours, zorder=3)
    if "truth" in table:
        planted, label = table["truth"].replace(0, np.nan), "the true effect, where it is not zero"
        axis.plot(planted, rows, "|", color=figures.RED, ms=9, mew=1.5, zorder=4, label=label)
    if panel.simulated:
        figures.mark_simulated(axis)


def _list_support(axis: Axes, support: pd.DataFrame) -> None:
    for position, (heading, values) in enumerate(support.items()):
        cells = [(row, fmt.number(p, 2), p >= SUPPORTED) for row, p in enumerate(values) if p >= 0]
        for row, text, strong in [(-1, str(heading), False), *cells]:
            axis.annotate(
                text,
                (1, row),
                (28 * position + (20 if heading else 12), 0),
                xycoords=("axes fraction", "data"),
                textcoords="offset points",
                ha="center",
                va="center",
                size=7.5,
                weight="bold" if strong else "normal",
            )
