"""How well a run reconstruction fits its counts, age samples and genetic samples."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.exhibit import Lacking, status_of
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError
from salmonlib.models.reconstruction import Reconstruction
from salmonlib.plots.charts import Colours, chart
from salmonlib.plots.layers import bars, points
from salmonlib.plots.reconstructions import chosen

__all__ = ["fitted_ages", "fitted_counts", "fitted_genetics"]

_VALUES = ["observed", "fitted"]
_TITLES = {"catch": "{} District catch", "escapement": "{} escapement"}
_COLOURS = {"catch": figures.ORANGE, "escapement": figures.PALETTE[5]}
_OTHER = "Other ages"
_AGE_MARGINS = {"left": 0.075, "right": 0.99, "bottom": 0.25, "top": 0.87, "wspace": 0.26}
_GENETIC_MARGINS = {"left": 0.075, "right": 0.99, "bottom": 0.125, "top": 0.87, "hspace": 0.4}


def fitted_counts(
    fit: Reconstruction, *, districts: Sequence[str] = (), stocks: Sequence[str] = ()
) -> Plot:
    """The catches of ``districts`` and escapements of ``stocks`` as bars, with the fit as dots.

    If neither is given, it draws them all.

    >>> import salmonlib as sl
    >>> inputs = sl.sources.cunningham2012.inputs()
    >>> fit = sl.reconstruct(inputs.observations, inputs.fishery, years=[2004, 2005])
    >>> fitted_counts(fit, stocks=["Wood"]).alt
    "Bars of yearly Wood escapement, with the fitted values as dots at the bars' tops."
    """
    if not (districts or stocks):
        districts, stocks = fit.fishery.districts, fit.fishery.stocks
    table = fit.fitted_counts.set_index("year")
    counts = {
        (kind, _TITLES[kind].format(place)): _of(table, kind, place)[_VALUES]
        for kind, place in _places(fit, districts, stocks)
    }
    unit, units = figures.fish_unit(max(fish["observed"].max() for fish in counts.values()))
    observed = [
        bars({title: fish["observed"] / unit}, label=kind.capitalize(), colour=_COLOURS[kind])
        for (kind, title), fish in counts.items()
    ]
    fitted = {title: fish["fitted"] / unit for (_, title), fish in counts.items()}
    return chart(
        *observed,
        points(fitted, label="Fitted", colour="black", size=1.8),
        y=units.capitalize(),
        alt=f"Bars of yearly {fmt.join(fitted)}, with the fitted values as dots at the bars' tops.",
        height=1.45,
    ).marked(status_of(fit))


def fitted_ages(
    fit: Reconstruction, *, district: str | None = None, stock: str | None = None
) -> Plot | Lacking:
    """Fitted against observed age shares in a ``district``'s catch or a ``stock``'s escapement.

    Each major age has a panel, and the others share one. The plot's ``name`` says which catch or
    escapement it is.
    """
    if (district is None) == (stock is None):
        raise InputError("fitted_ages takes either a district or a stock.")
    ((kind, place),) = _places(fit, district or (), stock or ())
    name, table = _TITLES[kind].format(place), _of(fit.fitted_ages, kind, place)
    if table.empty:
        return Lacking(f"The {name} has no age sample in the years fitted.", name=name)
    major = fit.major_ages
    shares = {f"Age {age}": 100 * table.loc[table["age"] == age, _VALUES] for age in major}
    if len(rare := table.loc[~table["age"].isin(major), _VALUES]):
        shares[_OTHER] = 100 * rare
    worst = (table["fitted"] - table["observed"]).abs().max()
    alt = (
        f"Fitted against observed age shares of the {name}, one panel for each major age. "
        f"The point furthest from the diagonal is {100 * worst:.0f} percentage points off."
    )
    return Plot(partial(_draw_ages, shares), alt, name=name, status=status_of(fit))


def fitted_genetics(fit: Reconstruction, district: str) -> Plot | Lacking:
    """The size of each genetic sample of a district's catch, and its shares observed and fitted."""
    chosen([district], fit.fishery.districts, "district")
    table = fit.fitted_genetics[lambda rows: rows["district"] == district]
    if table.empty:
        return Lacking(f"The {district} District has no genetic sample in the years fitted.")
    size, stocks = table.groupby("year")["sample_size"].first(), table["stock"].unique()
    observed, fitted = (table.pivot(index="year", columns="stock", values=v) for v in _VALUES)
    alt = (
        f"Sample size, then {'simulated' if fit.simulated else 'observed'} and fitted shares of "
        f"the {district} District catch by river, in {len(size)} years. "
        f"{observed.mean().idxmax()} has the largest share."
    )
    draw = partial(_draw_genetics, size, observed[stocks], fitted[stocks], simulated=fit.simulated)
    return Plot(draw, alt, name=f"{district} genetics", status=status_of(fit))


def _places(
    fit: Reconstruction, districts: Sequence[str], stocks: Sequence[str]
) -> list[tuple[str, str]]:
    catches = [("catch", name) for name in chosen(districts, fit.fishery.districts, "district")]
    return catches + [("escapement", name) for name in chosen(stocks, fit.fishery.stocks, "stock")]


def _of(table: pd.DataFrame, kind: str, place: str) -> pd.DataFrame:
    return table[(table["kind"] == kind) & (table["place"] == place)]


def _set_margins(figure: Figure, margins: dict[str, float]) -> None:
    """These figures' labels always fit, and measuring them would double the time to draw."""
    figure.set_layout_engine(None)
    figure.subplots_adjust(**margins)


def _draw_ages(groups: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = figures.panels(
        list(groups), columns=5, height=1.15, x="Observed (%)", y="Fitted (%)"
    )
    _set_margins(figure, _AGE_MARGINS)
    for panel, (title, rows) in zip(axes, groups.items(), strict=True):
        shares, colour = rows.to_numpy(), figures.fixed_colour(title) or figures.GREY
        top = max(1.0, 1.08 * shares.max())
        panel.plot([0, top], [0, top], "--", color=figures.GREY, linewidth=0.8)
        shown = shares[shares.max(axis=1) > 0.01]
        panel.plot(*shown.T, "o", color=colour, markersize=2.8, alpha=0.75, mew=0)
        panel.set(xlim=(-0.04 * top, top), ylim=(-0.04 * top, top))
        panel.grid(False)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(3, integer=True, steps=[1, 2, 4, 5, 10]))
    return figure


def _draw_genetics(
    size: pd.Series, observed: pd.DataFrame, fitted: pd.DataFrame, *, simulated: bool
) -> Figure:
    titles = ["Fish sampled", "Observed", "Fitted"]
    if simulated:
        titles[1:] = ["Simulated samples", "Fitted to the simulated samples"]
    figure, axes = figures.panels(titles, columns=1, height=0.95)
    _set_margins(figure, _GENETIC_MARGINS)
    colours = list(map(Colours(), observed))
    stacked_bars(axes[0], size.reset_index(drop=True).to_frame("_size"), [figures.GREY])
    for panel, shares in zip(axes[1:], (observed, fitted), strict=True):
        stacked_bars(panel, 100 * shares.reset_index(drop=True), colours)
        panel.set(ylim=(0, 100), ylabel="% of catch")
    for panel in axes:
        panel.set(xlim=(-0.6, len(size) - 0.4), xticks=[])
    axes[2].set_xticks(range(len(size)), map(str, size.index), rotation=90 * (len(size) > 16))
    figures.legend(figure, columns=len(colours))
    if simulated:
        axes[0].set_ylim(0, 1.5 * size.max())
        figures.mark_simulated(axes[0])
    return figure
