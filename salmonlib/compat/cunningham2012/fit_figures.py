"""Figures 1-6, 9 and 10: the model's fit to each kind of data, and the catches it divides."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.exhibit import Status
from salmonlib.display.plot import Plot
from salmonlib.models.reconstruction import Reconstruction, Side
from salmonlib.models.reconstruction.fit import SeasonFit
from salmonlib.sources.mueller2011.data import AGES

__all__ = ["fit_figures", "genetics_figures", "side_fits"]

_COUNTS = {
    "west": ("Figure 1", ["Nushagak"], ["Igushik", "Wood", "Nushagak"]),
    "naknek": ("Figure 2a", ["Naknek-Kvichak"], ["Kvichak", "Alagnak", "Naknek"]),
    "egegik": ("Figure 2b", ["Egegik", "Ugashik"], ["Egegik", "Ugashik"]),
}
_AGE_FIGURES = {"west": "Figure 3", "east": "Figure 4"}
_GENETIC_FIGURES = {"west": ["Figure 5"], "east": ["Figure 6a", "Figure 6b", "Figure 6c"]}
_CATCH_FIGURES = {"west": "Figure 9", "east": "Figure 10"}
_OTHER = "Other ages"


def side_fits(result: Reconstruction, side: Side) -> dict[int, SeasonFit]:
    """One side's fits by year."""
    return {year: fit for (name, year), fit in result.seasons.items() if name == side.name}


def fit_figures(result: Reconstruction, note: str) -> Study:
    """The fits to counts and ages, and the catch by stock."""
    counts, ages = _counts(result), _ages(result)
    exhibits = [_count_exhibit(counts, key, note) for key in _COUNTS]
    for side in result.fishery.sides:
        places = [*map(_catch, side.district_names), *map(_escapement, side.stocks)]
        for letter, place in zip("abcdefgh", places, strict=False):
            exhibits.append(_age_exhibit(ages[place], place, _AGE_FIGURES[side.name] + letter))
        exhibits.append(_catch_exhibit(result, side, note))
    rivers = pd.concat(counts[_escapement(river)] for river in result.fishery.stocks)
    misses = {
        place: (t["fitted"] - t["observed"]).abs()[t["age"].isin(AGES)] for place, t in ages.items()
    }
    facts = {"escapement_miss": fmt.percent((rivers.fitted / rivers.observed - 1).abs().mean(), 1)}
    for kind in ("catch", "escapement"):
        miss = pd.concat(miss for place, miss in misses.items() if place.endswith(kind))
        facts[f"{kind}_age_miss"] = fmt.number(100 * miss.mean(), 1)
    return Study(exhibits, facts)


def genetics_figures(result: Reconstruction, sizes: pd.Series | None) -> Study:
    """The fits to genetics. ``sizes`` is by district and year, or None for simulated samples."""
    status: Status = "simulated" if sizes is None else "updated"
    seen = "simulated" if sizes is None else "observed"
    exhibits, misses = [], []
    for side in result.fishery.sides:
        for row, mirrors in enumerate(_GENETIC_FIGURES[side.name]):
            name = side.district_names[row]
            fits = {
                y: f for y, f in side_fits(result, side).items() if f.season.genetic_weight[row]
            }
            observed = pd.DataFrame({y: f.season.genetics[row] for y, f in fits.items()}).T
            fitted = pd.DataFrame({y: f.prediction.genetics[row] for y, f in fits.items()}).T
            observed.columns = fitted.columns = list(side.stocks)
            size = pd.Series(result.fishery.weight, observed.index)
            size = size if sizes is None else sizes.loc[name].reindex(observed.index)
            plot = Plot(
                partial(_draw_genetics, size, observed, fitted, simulated=sizes is None),
                f"Sample size, then {seen} and fitted shares of the {name} District catch by "
                f"river, in {len(fits)} years. {observed.mean().idxmax()} has the largest share.",
            )
            caption = f"Genetic composition of the {name} District catch, {seen} and fitted."
            label = f"fig-cunningham-genetics-{name.lower()}"
            exhibits.append(Exhibit(label, plot, status, [mirrors], caption=caption))
            misses.append((fitted - observed).abs().stack())
    miss = fmt.number(100 * pd.concat(misses).mean(), 1)
    return Study(exhibits, {"genetic_miss": miss, "genetic_kind": seen})


def _catch(district: str) -> str:
    return f"{district} District catch"


def _escapement(river: str) -> str:
    return f"{river} escapement"


def _counts(result: Reconstruction) -> dict[str, pd.DataFrame]:
    """Observed and fitted fish by year, for each catch and escapement."""
    tables = {}
    for side in result.fishery.sides:
        fits = side_fits(result, side)
        places = [*map(_catch, side.district_names), *map(_escapement, side.stocks)]
        observed = np.array([[*f.season.catch, *f.season.escapement] for f in fits.values()])
        predictions = [fit.prediction for fit in fits.values()]
        fitted = np.array([[*p.catch.sum((1, 2)), *p.escapement.sum(1)] for p in predictions])
        for place, seen, made in zip(places, observed.T, fitted.T, strict=True):
            tables[place] = pd.DataFrame({"observed": seen, "fitted": made}, list(fits))
    return tables


def _ages(result: Reconstruction) -> dict[str, pd.DataFrame]:
    """Observed and fitted shares of each age in the sampled years, for each place."""
    tables, labels = {}, result.fishery.age_labels
    for side in result.fishery.sides:
        fits = side_fits(result, side).values()
        places = [*map(_catch, side.district_names), *map(_escapement, side.stocks)]
        weights = np.array([[*f.season.catch_weight, *f.season.escapement_weight] for f in fits])
        observed, fitted = (
            np.array([[*source.catch_ages, *source.escapement_ages] for source in sources])
            for sources in ([f.season for f in fits], [f.prediction for f in fits])
        )
        for column, place in enumerate(places):
            sampled = weights[:, column] > 0
            tables[place] = pd.DataFrame(
                {
                    "age": labels * sampled.sum(),
                    "observed": observed[sampled, column].ravel(),
                    "fitted": fitted[sampled, column].ravel(),
                }
            )
    return tables


def _count_exhibit(counts: dict[str, pd.DataFrame], key: str, note: str) -> Exhibit:
    mirrors, districts, rivers = _COUNTS[key]
    chosen = {p: counts[p] for p in [*map(_catch, districts), *map(_escapement, rivers)]}
    alt = f"Bars of yearly {fmt.join(chosen)}, with the fitted values as dots at the bars' tops."
    plot = Plot(partial(_draw_counts, chosen), alt)
    return Exhibit(f"fig-cunningham-counts-{key}", plot, "updated", [mirrors], note)


def _draw_counts(counts: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = figures.panels(list(counts), height=1.45, y="Millions of fish")
    for panel, (place, table) in zip(axes, counts.items(), strict=True):
        kind = "Catch" if place.endswith("catch") else "Escapement"
        colour = figures.ORANGE if kind == "Catch" else figures.PALETTE[5]
        stacked_bars(panel, (table["observed"] / 1e6).to_frame(kind), [colour])
        panel.plot(table["fitted"] / 1e6, "o", color=figures.INK, markersize=1.8, label="Fitted")
        panel.set_ylim(0, 1.06 * table.to_numpy().max() / 1e6)
        figures.year_axis(panel)
    figures.legend(figure)
    return figure


def _age_exhibit(table: pd.DataFrame, place: str, mirrors: str) -> Exhibit:
    worst = (table["fitted"] - table["observed"]).abs().max()
    alt = (
        f"Fitted against observed age shares of the {place}, one panel for each major age. "
        f"Points follow the diagonal; the furthest is {100 * worst:.0f} percentage points off."
    )
    return Exhibit(
        f"fig-cunningham-ages-{mirrors.split()[1]}",
        Plot(partial(_draw_ages, table), alt),
        "updated",
        [mirrors],
        caption=f"Fitted and observed age shares of the {place}.",
    )


def _draw_ages(table: pd.DataFrame) -> Figure:
    groups = {age: table[table["age"] == age] for age in AGES}
    if len(rare := table[~table["age"].isin(AGES)]):
        groups[_OTHER] = rare
    titles = [age if age == _OTHER else f"Age {age}" for age in groups]
    figure, axes = figures.panels(titles, columns=5, height=1.15, x="Observed (%)", y="Fitted (%)")
    for panel, (age, rows) in zip(axes, groups.items(), strict=True):
        shares = 100 * rows[["observed", "fitted"]].to_numpy()
        top = max(1.0, 1.08 * shares.max())
        panel.axline((0, 0), slope=1, color=figures.GREY, linewidth=0.8, linestyle="--")
        shown = shares[shares.max(axis=1) > 0.01]
        panel.plot(*shown.T, "o", color=figures.age_colour(age), markersize=2.8, alpha=0.75, mew=0)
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
    stacked_bars(axes[0], size.reset_index(drop=True).to_frame("_size"), [figures.GREY])
    for panel, shares in zip(axes[1:], (observed, fitted), strict=True):
        stacked_bars(panel, 100 * shares.reset_index(drop=True), _colours(shares.columns))
        panel.set(ylim=(0, 100), ylabel="% of catch")
    for panel in axes:
        panel.set(xlim=(-0.6, len(size) - 0.4), xticks=[])
    axes[2].set_xticks(range(len(size)), map(str, size.index), rotation=90 * (len(size) > 16))
    figures.legend(figure)
    if simulated:
        axes[0].set_ylim(0, 1.5 * size.max())
        figures.mark_simulated(axes[0])
    return figure


def _catch_exhibit(result: Reconstruction, side: Side, note: str) -> Exhibit:
    fits = side_fits(result, side)
    fish = np.array([fit.prediction.catch.sum(axis=2) for fit in fits.values()])
    tables = {
        f"{name} District": pd.DataFrame(fish[:, row], list(fits), side.stocks)
        for row, name in enumerate(side.district_names)
    }
    leaders = [f"{table.sum().idxmax()} in the {name}" for name, table in tables.items()]
    alt = f"Yearly catch stacked by river of origin. The largest part is {fmt.join(leaders)}."
    plot = Plot(partial(_draw_catches, tables), alt)
    mirrors = [_CATCH_FIGURES[side.name]]
    return Exhibit(f"fig-cunningham-catch-{side.name}", plot, "updated", mirrors, note)


def _draw_catches(tables: dict[str, pd.DataFrame]) -> Figure:
    height = 1.6 if len(tables) == 1 else 1.25
    figure, axes = figures.panels(list(tables), columns=1, height=height, y="Millions of fish")
    for panel, table in zip(axes, tables.values(), strict=True):
        stacked_bars(panel, table / 1e6, _colours(table.columns))
        figures.year_axis(panel, ticks=10)
    figures.legend(figure)
    return figure


def _colours(rivers: Sequence[str]) -> list[str]:
    return [figures.river_colour(river) for river in rivers]
