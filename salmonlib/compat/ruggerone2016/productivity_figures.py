"""The figures of the productivity chapter."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.ruggerone2016.effects import Relation, brief, draw_relations
from salmonlib.compat.ruggerone2016.productivity_data import SOCKEYE, label, printed_inclusion
from salmonlib.compat.ruggerone2016.productivity_tables import note, supported
from salmonlib.compat.study import Exhibit
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.models.recruitment import expected_recruits
from salmonlib.models.state_space import StateSpaceFit

__all__ = ["effects", "nushagak", "relations", "simulated", "states"]

_LABEL = "fig-ruggerone-productivity"
_EFFECT_AXIS = "Effect on ln(recruits per spawner), per standard deviation; for autocorrelation, ρ"
_KEY = "Points are model-averaged means, and bars 95% credible intervals."
_LIMITS = [0.025, 0.5, 0.975]


def effects(fits: Mapping[str, StateSpaceFit]) -> Exhibit:
    """Mirror Figures 16 and 18: each covariate's effect and inclusion probability."""
    origin = (
        "A sockeye stock stands in for the Kuskokwim and Yukon Chinook."
        if SOCKEYE in fits
        else "Later run reconstructions than the report's, and stand-ins for some covariates."
    )
    plot = Plot(partial(_draw_effects, dict(fits)), _describe(fits))
    text = note(f"{_KEY} {origin}", fits.values())
    return Exhibit(f"{_LABEL}-effects", plot, "updated", ["Figure 16", "Figure 18"], text)


def nushagak(fit: StateSpaceFit, all_years: StateSpaceFit | None) -> Exhibit:
    """Mirror Figure 17 from the user's data, beside the fit without growth if there are scales."""

    def draw() -> Figure:
        figure = _draw_effects({"Nushagak": fit})
        if all_years:
            _draw_beneath(figure.axes[0], all_years.effects.reindex(fit.effects.index))
            figures.legend(figure)
        return figure

    plot = Plot(draw, _describe({"Nushagak": fit}))
    text = note(_KEY, filter(None, [fit, all_years]))
    return Exhibit(f"{_LABEL}-nushagak", plot, "updated", ["Figure 17"], text)


def simulated(fit: StateSpaceFit, truth: pd.Series) -> Exhibit:
    """Mirror Figure 17 from simulated data, with the effects that made them."""

    def draw() -> Figure:
        figure = _draw_effects({fit.observations.stock: fit}, figures.BLUE)
        rows, words = range(len(truth)), "the true value"
        figure.axes[0].plot(
            truth, rows, "|", color=figures.RED, ms=9, mew=1.5, zorder=4, label=words
        )
        figures.legend(figure)
        figures.mark_simulated(figure)
        return figure

    alt = "Estimated effects for a simulated stock, each beside the true value that made the data."
    text = note(f"{_KEY} It says nothing about Nushagak salmon.", [fit])
    return Exhibit(f"{_LABEL}-nushagak", Plot(draw, alt), "simulated", ["Figure 17"], text)


def relations(fits: Mapping[str, StateSpaceFit]) -> Exhibit:
    """Mirror Figure 19: productivity against each supported covariate."""
    found = []
    for stock, fit in fits.items():
        productivity = fit.productivity.median()
        for term, slope in supported(fit)["effect"].items():
            points = {stock: (fit.covariates[term], productivity - productivity.mean())}
            found.append(Relation(f"{_title(stock, fit)}: {label(term)}", points, slope))
    draw = partial(draw_relations, found, y="Productivity (ln scale)", simulated=False)
    alt = f"Productivity of each brood against: {'; '.join(each.title for each in found)}."
    content = Plot(draw, alt) if found else Lacking("No covariate has a probability above 0.5.")
    text = "Productivity is ln(recruits per spawner) with crowding taken out, less its mean."
    return Exhibit(
        f"{_LABEL}-relations", content, "updated", ["Figure 19"], note(text, fits.values())
    )


def states(fits: Mapping[str, StateSpaceFit]) -> Exhibit:
    """Show what the model makes of each stock: its runs, its productivity and its curve."""

    def draw() -> Figure:
        views = ("run and spawners", "productivity", "recruitment")
        titles = [f"{_title(stock, fit)}: {view}" for view in views for stock, fit in fits.items()]
        columns, height = (3, 2.2) if len(fits) == 1 else (len(fits), 1.95)
        brief = [title.replace(" and spawners", "") for title in titles]
        figure, axes = figures.panels(
            titles if columns == 2 else brief, columns=columns, height=height
        )
        for column, (stock, fit) in enumerate(fits.items()):
            panels = axes[column :: len(fits)]
            for panel, view in zip(panels, (_draw_runs, _draw_history, _draw_curve), strict=True):
                view(panel, fit, figures.river_colour(stock))
        return figure

    alt = (
        f"For the {fmt.join(fits)}: runs and spawners by year as observed and as estimated, "
        "productivity by brood year, and recruits against spawners with the Ricker curve."
    )
    text = (
        "Lines are posterior medians; bands and crosses are 95% credible intervals. Runs are in "
        "colour and spawners in grey, with dots as observed. Productivity is recruits per spawner "
        "with crowding taken out. On the dashed line a brood just replaces itself."
    )
    return Exhibit(f"{_LABEL}-states", Plot(draw, alt), "computed", note=note(text, fits.values()))


def _title(stock: str, fit: StateSpaceFit) -> str:
    return stock if fit.converged else f"{stock} (not converged)"


def _describe(fits: Mapping[str, StateSpaceFit]) -> str:
    verdicts = (
        f"{stock}: {'; '.join(map(label, supported(fit).index)) or 'none'}."
        for stock, fit in fits.items()
    )
    return f"Each covariate's effect on productivity. Those supported are, {' '.join(verdicts)}"


def _draw_effects(fits: Mapping[str, StateSpaceFit], colour: str = "") -> Figure:
    rows = max(len(fit.effects) for fit in fits.values())
    titles = [_title(stock, fit) for stock, fit in fits.items()]
    figure, axes = figures.panels(titles, height=0.8 + 0.19 * rows, x=_EFFECT_AXIS, sharex=True)
    printed = printed_inclusion()
    for panel, (stock, fit) in zip(axes, fits.items(), strict=True):
        table = fit.effects
        strong = colour or figures.river_colour(stock)
        colours = np.where(table["inclusion"] > 0.5, strong, figures.GREY)
        panel.axvline(0, color=figures.INK, linewidth=0.6)
        panel.hlines(range(len(table)), table["low"], table["high"], colors=list(colours), lw=1.8)
        panel.scatter(table["effect"], range(len(table)), s=18, c=colours, zorder=3)
        panel.set_yticks(range(len(table)), [brief(label(term), 30) for term in table.index])
        panel.set_ylim(len(table) - 0.4, -1.4)
        panel.tick_params(axis="y", length=0)
        panel.locator_params(axis="x", nbins=5)
        _write_column(panel, 1, "Ours" if stock in printed else "Inclusion", table["inclusion"])
        if stock in printed:
            _write_column(panel, 2, "Report", printed[stock].reindex(table.index))
    if len({tuple(fit.effects.index) for fit in fits.values()}) == 1:
        for panel in axes[1:]:
            panel.tick_params(labelleft=False)
    return figure


def _write_column(panel: Axes, position: int, heading: str, probabilities: pd.Series) -> None:
    """List inclusion probabilities to the right of a panel."""
    cells = [(-1, heading, False)]
    cells += [(row, fmt.number(p, 2), p >= 0.5) for row, p in enumerate(probabilities) if p >= 0]
    for row, text, strong in cells:
        panel.annotate(
            text,
            (1, row),
            (28 * position - 10, 0),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="center",
            va="center",
            size=7.5,
            weight="bold" if strong else "normal",
        )


def _draw_beneath(panel: Axes, table: pd.DataFrame) -> None:
    rows = np.arange(len(table)) + 0.3
    panel.hlines(rows, table["low"], table["high"], color=figures.INK, linewidth=0.7)
    words = "every year, without growth"
    panel.plot(table["effect"], rows, "o", color=figures.INK, mfc="white", mew=0.7, label=words)
    _write_column(panel, 3, "All", table["inclusion"])


def _band(panel: Axes, draws: pd.DataFrame, colour: str) -> None:
    low, median, high = draws.quantile(_LIMITS).to_numpy()
    panel.fill_between(draws.columns, low, high, color=colour, alpha=0.22, linewidth=0)
    panel.plot(draws.columns, median, color=colour)


def _draw_runs(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    observed = fit.observations
    run = observed.escapement + observed.harvest
    unit, name = figures.fish_unit(run.max())
    series = ((fit.escapement, observed.escapement, "#6b7780"), (fit.run, run, colour))
    for draws, counts, shade in series:
        _band(panel, draws / unit, shade)
        panel.plot(counts / unit, "o", color=shade, markersize=2.2)
    panel.set(xlabel="Return year", ylabel=name.capitalize(), ylim=(0, None))
    figures.year_axis(panel, ticks=5)


def _draw_history(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    _band(panel, np.exp(fit.productivity), colour)
    panel.set(xlabel="Brood year", ylabel="Recruits per spawner")
    figures.log_axis(panel.yaxis)
    figures.year_axis(panel, ticks=5)


def _draw_curve(panel: Axes, fit: StateSpaceFit, colour: str) -> None:
    broods = fit.observations.brood_years
    spawners, recruits = (
        d[broods].quantile(_LIMITS).to_numpy() for d in (fit.escapement, fit.recruits)
    )
    unit, name = figures.fish_unit(recruits[1].max())
    grid = np.linspace(0, spawners.max(), 60)
    lnalpha, beta = (fit.draws[[parameter]].to_numpy() for parameter in ("lnalpha", "beta"))
    curves = expected_recruits("ricker", lnalpha, beta, grid)
    _band(panel, pd.DataFrame(curves / unit, columns=grid / unit), colour)
    (left, x, right), (low, y, high) = spawners / unit, recruits / unit
    panel.errorbar(
        x,
        y,
        (y - low, high - y),
        (x - left, right - x),
        "o",
        color=figures.INK,
        ecolor=figures.GREY,
        elinewidth=0.5,
        markersize=2.2,
    )
    panel.plot(grid / unit, grid / unit, "--", color=figures.INK, linewidth=0.7)
    short = name.removesuffix(" of fish")
    panel.set(xlabel=f"Spawners ({short})", ylabel=f"Recruits ({short})")
    panel.set(xlim=(0, grid[-1] / unit), ylim=(0, 1.1 * high.max()))
