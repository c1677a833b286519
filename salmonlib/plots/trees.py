"""The probability tree as a diagram."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.core.ages import Age
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.models.probability_tree import ProbabilityTree

__all__ = ["tree_diagram"]

Point = tuple[float, float]

_BROOD, _LAKE, _SEA, _FISH = 1.0, 2.1, 3.2, 3.62  # where each column of nodes stands
_HEADINGS = {
    _BROOD: "Brood (α)",
    _LAKE: "Winters in the lake (β)",
    _SEA: "Age at return (γ)",
}


def tree_diagram(tree: ProbabilityTree, year: int | None, counted_in: str) -> Plot:
    """Every branch with its probability, picking out the twigs that return in ``year``."""
    ages = f"age{'s' * (tree.shares.shape[1] > 1)} {fmt.join(tree.shares.columns)}"
    broods = f"the broods of {fmt.years(tree.returns.index)}"
    alt = f"A tree that divides the returns of {broods} among {ages}."
    return Plot(partial(_draw, tree, year, counted_in), alt, name="probability tree")


def _draw(tree: ProbabilityTree, year: int | None, counted_in: str) -> Figure:
    twigs = tree.shares.size
    figure, panel = figures.single(height=min(8, 0.76 + 0.22 * twigs))
    ages = sorted(tree.shares.columns, key=lambda age: Age.parse(age).freshwater or 0)
    rows = np.arange(twigs).reshape(tree.shares.shape)
    root = (0.0, float(rows.mean()))
    unit = counted_in.removesuffix("s")
    _node(panel, root, f"All returns\n{_count(tree, tree.returns.sum())} {unit}".strip())
    for brood, brood_rows in zip(tree.returns.index, rows, strict=True):
        fork = (_BROOD, brood_rows.mean())
        _branch(panel, root, fork, tree.alpha[brood])
        _node(panel, fork, f"{brood}")
        _draw_brood(panel, tree, brood, dict(zip(ages, brood_rows, strict=True)), year)
    for x, heading in {**_HEADINGS, _FISH + 0.35: counted_in.title() or "Fish"}.items():
        panel.text(x, -1, heading, ha="center", va="center", weight="bold")
    panel.set(xlim=(-0.4, _FISH + 0.75), ylim=(twigs - 0.5, -1.4))
    panel.set_axis_off()
    return figure


def _draw_brood(
    panel: Axes, tree: ProbabilityTree, brood: int, rows: dict[str, float], year: int | None
) -> None:
    fork = (_BROOD, float(np.mean(list(rows.values()))))
    for winters, beta in tree.beta.loc[brood].items():
        ages = [age for age in rows if (Age.parse(age).freshwater or 0) == winters]
        lake = (_LAKE, float(np.mean([rows[age] for age in ages])))
        _branch(panel, fork, lake, beta)
        _node(panel, lake, f"{winters}")
        for age in ages:
            returning = brood + Age.parse(age).total
            due = returning == year
            _branch(panel, lake, (_SEA, rows[age]), tree.gamma.at[brood, age])
            _node(panel, (_SEA, rows[age]), age, figures.age_colour(age) if due else None)
            fish = _count(tree, tree.returns[brood] * tree.shares.at[brood, age])
            style = {"weight": "bold"} if due else {"alpha": 0.65}
            panel.text(_FISH, rows[age], f"{fish} in {returning}", va="center", **style)


def _count(tree: ProbabilityTree, fish: float) -> str:
    return fmt.number(fish, 2 if tree.returns.sum() < 1000 else 0)


def _branch(panel: Axes, start: Point, end: Point, probability: float) -> None:
    probability = float(np.nan_to_num(probability))  # of a branch that no fish took
    xs, ys = zip(start, end, strict=True)
    panel.plot(xs, ys, color=figures.GREY, linewidth=0.6 + 2.5 * probability)
    x, y = (0.4 * a + 0.6 * b for a, b in (xs, ys))
    clear = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    panel.text(x, y, f"{probability:.2f}", ha="center", va="center", size=7.5, bbox=clear)


def _node(panel: Axes, at: Point, text: str, colour: str | None = None) -> None:
    edge = {"edgecolor": colour or figures.GREY, "linewidth": 2 if colour else 0.7}
    box = {"boxstyle": "round,pad=0.3", "facecolor": "white", **edge}
    panel.text(*at, text, ha="center", va="center", bbox=box)
