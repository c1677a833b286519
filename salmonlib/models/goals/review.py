"""Several stocks' goals under several models, beside the goals in force."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.tables import ReturnTable
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.goals.estimation import estimate_goals
from salmonlib.models.goals.posteriors import REGRESSIONS
from salmonlib.models.goals.result import Goals, goal_table

if TYPE_CHECKING:
    from salmonlib import Lacking, Plot, Table

__all__ = ["GoalReview", "review_goals"]

_NAMED = 8  # stocks that a sentence lists before it counts them


@dataclass(frozen=True, eq=False, repr=False)
class GoalReview:
    """The ``fits`` of every stock and model, of which ``model``'s give the goals.

    ``in_force`` has the lower and upper goals now in use, in fish. ``counted`` names the stocks
    that have any escapement. ``corrected`` says that the curves give mean, not median, returns.
    ``fallback`` is the model whose goal is given, with a caution, where ``model`` is in doubt.
    """

    model: str
    fits: list[Goals]
    in_force: Mapping[str, Sequence[float]]
    counted: list[str]
    corrected: bool = True
    fallback: str | None = None

    @property
    def chosen(self) -> list[Goals]:
        """Each stock's result under ``model``, or under ``fallback`` if only that gives a goal."""
        second = {e.stock: e for e in self.fits if e.model == self.fallback and not e.reason}
        return [
            _in_doubt(second[each.stock], each)
            if each.stock in second and each.remark == "no density dependence"
            else each
            for each in self.fits
            if each.model == self.model
        ]

    @property
    def supported(self) -> list[Goals]:
        """Those of ``chosen`` that give a goal."""
        return [each for each in self.chosen if not each.reason]

    @property
    def title(self) -> str:
        """The model's name for readers."""
        own = (
            self.chosen
            if len(self.chosen) == 1
            else [e for e in self.fits if e.model == self.model]
        )
        return fmt.text(own[0].title)

    @property
    def level(self) -> float:
        """The share that the intervals cover."""
        return self.chosen[0].level

    @property
    def table(self) -> pd.DataFrame:
        """Every fit, as ``stock, model, quantity, estimate, low, high, note``."""
        return goal_table(self.fits)

    @property
    def verdict(self) -> str:
        """A lone stock's goal in a sentence, or how many stocks have one."""
        stocks, given = len(self.chosen), len(self.supported)
        if not self.counted:
            return "The data do not give both the run and its escapement, so there is no goal."
        if stocks == 1:
            return self.chosen[0].verdict
        some = {0: "none", stocks: "each"}.get(given) or fmt.count(given)
        return (
            f"The data support an escapement goal for {some} of the {fmt.count(stocks, 'stock')}."
        )

    @property
    def cautions(self) -> str:
        """The doubts about a lone stock's goal. Several stocks' are in the table's remarks."""
        return fmt.text(" ".join(self.chosen[0].cautions) if len(self.chosen) == 1 else "")

    @property
    def omissions(self) -> str:
        """The broods that the fits leave out, and why, in a sentence for each stock."""
        return fmt.text(
            " ".join(
                f"Broods{f' of {each.stock}' * (len(self.chosen) > 1)} left out: {each.omissions}."
                for each in self.chosen
                if each.left_out and len(each.broods)
            )
        )

    @property
    def without_goal(self) -> dict[str, list[str]]:
        """The stocks that have no goal, by the cause in a few words."""
        causes: dict[str, list[str]] = {}
        for each in (each for each in self.chosen if each.reason):
            cause = each.remark if each.stock in self.counted else "no escapement"
            causes.setdefault(cause, []).append(each.stock)
        return causes

    @property
    def standings(self) -> dict[str, list[str]]:
        """The stocks that have a goal in force, by where `Goals.against` puts their Smsy."""
        places: dict[str, list[str]] = {"overlaps": [], "lies above": [], "lies below": []}
        for each in (each for each in self.supported if each.stock in self.in_force):
            places[each.against(self.in_force[each.stock])].append(each.stock)
        return {place: stocks for place, stocks in places.items() if stocks}

    @property
    def against_goals(self) -> str:
        """The ``standings`` in a sentence; empty if there is nothing to compare."""
        clauses = ", and ".join(
            f"{place} the current goal for {fmt.some(stocks, most=_NAMED)}"
            for place, stocks in self.standings.items()
        )
        return fmt.text(clauses and f"The {fmt.percent(self.level)} range of Smsy {clauses}.")

    def fitted(self, model: str | None = None) -> list[Goals]:
        """The stocks' results under a model, by default the chosen, where a curve was fitted."""
        fits = [each for each in self.fits if each.model == model] if model else self.chosen
        return [each for each in fits if not each.draws.empty]

    def summary(self) -> "Table | Lacking":
        """Lay out each stock's goal beside the one in force."""
        return tables.goals(self.chosen, in_force=self.in_force)

    def plot(self) -> "Plot | Lacking":
        """Draw each stock's broods, curve and goals."""
        return plots.goals(self.chosen, in_force=self.in_force)

    def __repr__(self) -> str:
        lines = {
            each.stock: each.remark if each.reason else fmt.fish(each.estimates["estimate"]["Smsy"])
            for each in self.chosen
        }
        return describe(f"Smsy of each stock ({self.title})", lines)


@remembered
def _in_doubt(given: Goals, preferred: Goals) -> Goals:
    doubt = (
        f'This goal is that of the model "{given.title}". The model "{preferred.title}" gives '
        f"none: {preferred.reason.partition(': ')[2]}"
    )
    remark = ", ".join(filter(None, ["in doubt", given.remark]))
    return replace(given, cautions=(doubt, *given.cautions), remark=remark)


def review_goals(
    stocks: Mapping[str, ReturnTable],
    *,
    model: str = "ricker_ar1",
    compare: Iterable[str] = tuple(REGRESSIONS),
    in_force: Mapping[str, Sequence[float]] | None = None,
    fallback: str | None = None,
    **options: Any,
) -> GoalReview:
    """Estimate each stock's goal with ``model``, and with the models to ``compare`` it with.

    ``in_force`` has any stock's lower and upper goal, in fish. Further options, such as
    ``level``, go to `estimate_goals`. Where ``model`` finds too little evidence of density
    dependence and the model ``fallback`` finds enough, that one's goal is given with the doubt.

    >>> import salmonlib as sl
    >>> wood = {"Wood": sl.example_returns()["Wood"]}
    >>> review_goals(wood, compare=[], in_force={"Wood": (100, 200)}).against_goals
    'The 90% range of Smsy lies above the current goal for Wood.'
    """
    if not isinstance(stocks, Mapping) or not stocks:
        raise InputError('Give return tables by name, as salmonlib.read does: {"Wood": table}.')
    models = dict.fromkeys(
        [*([compare] if isinstance(compare, str) else compare), model, fallback or model]
    )
    named = [replace(table, stock=name) for name, table in stocks.items()]
    fits = [estimate_goals(table, model=name, **options) for table in named for name in models]
    counted = [table.stock for table in named if table.escapement.notna().any()]
    return GoalReview(
        model, fits, dict(in_force or {}), counted, options.get("correction", True), fallback
    )
