"""Beyond the thesis: its comparisons for every river."""

from functools import cache, partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import FULL, stock, three_ocean
from salmonlib.compat.mueller2011.ricker import BROODS
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import (
    age_shares,
    compare_age_models,
    effective_sample_size,
)
from salmonlib.models.spawner_measures import fit_spawner_measures
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import complete_pairs, fit_line
from salmonlib.stats.selection import model_name, subsets

__all__ = ["long_records", "study"]

_FEWEST_YEARS = 20  # the full model has 15 coefficients
_CLEAR = 2.0  # a difference in AICc that counts as evidence
_BANDS = {"Under 2": "#0072b2", "2 to 7": "#a9d3ec", "Over 7": "#f2f5f7"}


def study() -> Study:
    """Repeat the comparisons wherever the record is long enough."""
    names = long_records()
    short = [f"{name} has only {len(_usable(name))}" for name in data.STOCKS if name not in names]
    facts = {
        "rivers": fmt.count(len(names) - 1),
        "fewest_years": fmt.number(_FEWEST_YEARS),
        "short_rivers": fmt.join(short),
    }
    draw = partial(_draw_generations, [name for name in names if name in data.RIVERS])
    alt = "Offspring's against parents' 3-ocean share, a point a brood. Every river's line rises."
    generations = Exhibit("fig-mueller-generations", Plot(draw, alt), "computed")
    return Study([generations], facts) + _comparisons(names)


def long_records() -> list[str]:
    """Name the stocks with enough complete years to model."""
    return [name for name in data.STOCKS if len(_usable(name)) >= _FEWEST_YEARS]


@cache
def _usable(name: str) -> pd.Index:
    return stock(name).studied.join(stock(name).predictors[FULL]).dropna().index


def _comparisons(names: list[str]) -> Study:
    ages, recruits, rows = {}, {}, {}
    for name in names:
        river = stock(name)
        size = effective_sample_size(river.studied, river.predictors[FULL])
        ranked = compare_age_models(river.studied, river.predictors[FULL], sample_size=size)
        curves = fit_spawner_measures(river.measures.reindex(BROODS), river.recruits)
        ages[name] = ranked.table["delta"].reindex(map(model_name, subsets(FULL)))
        recruits[name] = curves.comparison.table["delta"].reindex(curves.fits)
        rows[name] = {
            ("Years", ""): len(_usable(name)),
            ("N", ""): size,
            **{("Weight of models with", term): w for term, w in ranked.importance.items()},
            **_inheritance(name),
        }
    summary = pd.DataFrame(rows).T.rename_axis("Stock")
    deltas = pd.DataFrame(ages), pd.DataFrame(recruits)
    alt = "Differences in AICc by model and river. No one model of age composition wins everywhere."
    note = "The model called none has only the intercepts. Each stock has its own effective size."
    table = Table(summary, {"Years": 0, "N": 1, "p": fmt.p_value}, default=2)
    brood_note = (
        "The last two columns regress the 3-ocean share of a brood's offspring on that of its own "
        "parents; a slope of 1 would pass the share on in full."
    )
    exhibits = [
        Exhibit(
            "fig-mueller-rivers", Plot(partial(_draw_grid, *deltas), alt), "computed", note=note
        ),
        Exhibit("tbl-mueller-rivers", table, "computed", note=brood_note),
    ]
    return Study(exhibits, _river_facts(*deltas, summary))


def _inheritance(name: str) -> dict[tuple[str, str], float]:
    """Follow each brood to its own offspring, where the thesis averages three broods in a run."""
    line = fit_line(*_generations(name))
    return {("Brood by brood", "Slope"): line.slope, ("Brood by brood", "p"): line.p_value}


def _generations(name: str) -> tuple[np.ndarray, np.ndarray]:
    """Pair the 3-ocean percentage of each brood's parents with that of their offspring."""
    offspring = three_ocean(age_shares(stock(name).brood.reindex(BROODS)))
    return complete_pairs(100 * stock(name).measures["M"], 100 * offspring)


def _draw_generations(rivers: list[str]) -> Figure:
    x, y = "3-ocean fish among the parents (%)", "Among their offspring (%)"
    figure, panels = figures.panels(
        rivers, columns=4, height=1.5, x=x, y=y, sharex=True, sharey=True
    )
    for panel, name in zip(panels, rivers, strict=True):
        parents, offspring = _generations(name)
        line, ends = fit_line(parents, offspring), [parents.min(), parents.max()]
        panel.plot(parents, offspring, "o", color=figures.river_colour(name), markersize=2.8)
        panel.plot(ends, [line.predict(end) for end in ends], color=figures.INK, linewidth=1)
    panels[0].set(xlim=(-3, 103), ylim=(-3, 103), xticks=[0, 50, 100], yticks=[0, 50, 100])
    return figure


def _river_facts(
    ages: pd.DataFrame, recruits: pd.DataFrame, summary: pd.DataFrame
) -> dict[str, str]:
    ages, recruits = ages.drop(columns=data.BAYWIDE), recruits.drop(columns=data.BAYWIDE)
    without = ages[["M" not in model.split(", ") for model in ages.index]].min()
    broods = summary["Brood by brood"].drop(data.BAYWIDE)
    clear = broods["Slope"][(broods["Slope"] > 0) & (broods["p"] < 0.05)]
    return {
        "m_clear": fmt.join(without.index[without > _CLEAR]),
        "m_slight": fmt.join(without.index[(without > 0) & (without <= _CLEAR)]),
        "m_absent": fmt.join(without.index[without == 0]),
        "ricker_rivers_gain": fmt.number(recruits.loc["S"].max(), 1),
        "brood_clear": fmt.count(len(clear)),
        "brood_unclear": fmt.join(broods.index.difference(clear.index)),
        "brood_slopes": f"{fmt.number(clear.min(), 2)} to {fmt.number(clear.max(), 2)}",
    }


def _draw_grid(ages: pd.DataFrame, recruits: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(figures.WIDTH, 5.4), layout="constrained")
    panels = figure.subplots(2, height_ratios=[len(ages), len(recruits)])
    _draw_deltas(panels[0], ages, "Age composition of the run")
    _draw_deltas(panels[1], recruits, "Recruits per spawner")
    keys = [Patch(facecolor=c, edgecolor=figures.GREY, label=band) for band, c in _BANDS.items()]
    figure.legend(
        handles=keys, loc="outside lower center", ncols=3, title="AICc above the best model"
    )
    return figure


def _draw_deltas(panel: Axes, deltas: pd.DataFrame, title: str) -> None:
    bands = np.digitize(deltas, [_CLEAR, 7])
    colours = ListedColormap(list(_BANDS.values()))
    panel.pcolormesh(bands, cmap=colours, vmin=0, vmax=2, edgecolor="white", linewidth=1)
    for (row, column), delta in np.ndenumerate(deltas):
        text = "best" if delta == 0 else fmt.number(delta, 1)
        colour, weight = (
            figures.INK if bands[row, column] else "white",
            "normal" if delta else "bold",
        )
        at = (column + 0.5, row + 0.54)
        panel.text(
            *at,
            text,
            ha="center",
            va="center",
            size=7.5,
            color=colour,
            weight=weight,
            in_layout=False,
        )
    panel.set_xticks(np.arange(deltas.shape[1]) + 0.5, deltas.columns)
    panel.set_yticks(np.arange(len(deltas)) + 0.5, deltas.index)
    panel.set(title=title, ylim=(len(deltas), 0), frame_on=False)
    panel.tick_params(length=0, labeltop=True, labelbottom=False)
    panel.grid(False)
