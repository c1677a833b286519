"""A response against each variable that has support."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from textwrap import fill

import pandas as pd
from matplotlib.figure import Figure

from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking, status_of
from salmonlib.display.plot import Plot
from salmonlib.models.fits import SUPPORTED
from salmonlib.models.growth import AGE, SEX, GrowthFit, GrowthFits
from salmonlib.models.maturity import MaturityFit, MaturityFits
from salmonlib.models.state_space import StateSpaceFit
from salmonlib.models.state_space.result import by_stock, cautions
from salmonlib.plots.averaged_effects import Fitted, brief
from salmonlib.plots.posteriors import titled

__all__ = ["relations"]

_MOST = 12
_GROWTH = "A point is one stock in one year. The line is the slope fitted to single fish."
_MATURITY = (
    "A point is one brood. The line is the averaged slope with the other variables held fixed."
)
_PRODUCTIVITY = "Productivity is ln(recruits per spawner) with crowding taken out, less its mean."


@dataclass(frozen=True, eq=False)
class _Relation:
    """A response against one standardised variable, by stock, and the averaged slope."""

    title: str
    points: Mapping[str, tuple[pd.Series, pd.Series]]
    slope: float
    level: float = 0.0


def relations(fits: Fitted) -> Plot | Lacking:
    """Growth, age at maturity or productivity against each supported variable, with its slope."""
    if isinstance(fits, GrowthFit | GrowthFits):
        zones = fits.values() if isinstance(fits, GrowthFits) else [fits]
        found = [each for fit in zones for each in _growth(fit)]
        y, note = "Mean growth (standard deviations)", _GROWTH
    elif isinstance(fits, MaturityFit | MaturityFits):
        named = fits.named() if isinstance(fits, MaturityFits) else {"": fits}
        found = [each for name, fit in named.items() for each in _maturity(name, fit)]
        y, note = "Older recruits (%)", _MATURITY
    else:
        stocks = by_stock(fits)
        found = [each for stock, fit in stocks.items() for each in _productivity(stock, fit)]
        y, note = "Productivity (ln scale)", cautions(stocks.values(), after=_PRODUCTIVITY)
    if not found:
        return Lacking("No variable has support.", status=status_of(fits))
    if len(found) > _MOST:
        note += f" The first {_MOST} supported variables are drawn."
    alt = f"{y}, with the averaged slope, against: {'; '.join(e.title for e in found[:_MOST])}."
    return Plot(partial(_draw, found[:_MOST], y), alt, note=note, status=status_of(fits), name=y)


def _growth(fit: GrowthFit) -> Iterator[_Relation]:
    table = fit.effects.drop([AGE, SEX], errors="ignore")
    for name, slope in table.loc[table["importance"] > SUPPORTED, "estimate"].items():
        points = {str(stock): (y[name], y[fit.zone]) for stock, y in fit.annual.groupby("stock")}
        yield _Relation(f"{fit.zone}: {name}", points, slope)


def _maturity(title: str, fit: MaturityFit) -> Iterator[_Relation]:
    table, percent = fit.points.sort_values("importance", ascending=False), 100 * fit.share
    for name, slope in table.loc[table["importance"] > SUPPORTED, "estimate"].items():
        points = {title.partition(",")[0]: (fit.covariates[name], percent)}
        yield _Relation(f"{title}: {name}".removeprefix(": "), points, slope, percent.mean())


def _productivity(stock: str, fit: StateSpaceFit) -> Iterator[_Relation]:
    productivity = fit.productivity.median()
    for name, slope in fit.supported["effect"].items():
        values = fit.covariates[name]
        points = {
            stock: ((values - values.mean()) / values.std(), productivity - productivity.mean())
        }
        yield _Relation(f"{titled(stock, fit)}: {name}", points, slope * values.std())


def _draw(shown: list[_Relation], y: str) -> Figure:
    compact = len(shown) > 6 and all(len(relation.title) < 20 for relation in shown)
    figure, axes = figures.panels(
        [fill(brief(relation.title, 48), 24 if len(shown) > 2 else 40) for relation in shown],
        columns=4 if compact else 2 if len(shown) == 4 else 3,
        height=1.45 if len(shown) > 6 else 1.6 if len(shown) > 3 else 2.2,
        x="The variable (standard deviations)",
        y=y,
        sharex=True,
        sharey=True,
    )
    for panel, relation in zip(axes, shown, strict=True):
        for stock, (across, up) in relation.points.items():
            colour = figures.river_colour(stock)
            panel.plot(across, up, "o", color=colour, markersize=3.5, alpha=0.8, mew=0, label=stock)
        ends = pd.concat([x for x, _ in relation.points.values()]).agg(["min", "max"]).to_numpy()
        panel.plot(ends, relation.level + relation.slope * ends, color=figures.INK)
        panel.margins(y=0.12)
        panel.title.set_fontsize(8)
    if any(len(relation.points) > 1 for relation in shown):
        figures.legend(figure, columns=5)
    return figure
