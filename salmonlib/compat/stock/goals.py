"""Spawner-recruit fits and escapement goals."""

from collections.abc import Sequence
from functools import partial

from salmonlib import fmt
from salmonlib.compat import annual
from salmonlib.compat.annual.goals import MODEL_NAMES
from salmonlib.compat.stock.record import Record, in_series, some_of
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.exhibit import Lacking
from salmonlib.models.goals import REGRESSIONS, Goals, estimate_goals

__all__ = ["fit", "study"]

_DRIFTING = "ricker_time_varying"
_NO_ESCAPEMENT = (
    "The files have no escapement, so there is no spawner-recruit fit and no goal. Add a column "
    'or a file of spawners by year, or name their column: column = { escapement = "Weir" } under '
    "[stocks.reading] in report.toml."
)
_NO_CATCH = (
    "The files count only the escapement, so there is no spawner-recruit fit and no goal. A yield "
    "needs the whole run: add the catch by age."
)


def fit(record: Record) -> list[Goals]:
    """Fit the regressions, and the chosen model, as ``salmonlib goals`` does."""
    models = dict.fromkeys([*REGRESSIONS, record.settings.goal_model])
    return [estimate_goals(table, model=m) for table in record.stocks.values() for m in models]


def study(record: Record, fits: Sequence[Goals]) -> Study:
    """Build the goals' tables, curves and profiles, where the data support them."""
    chosen = [each for each in fits if each.model == record.settings.goal_model]
    unit, in_force = _unit(record), record.settings.goals
    spawners = any(table.escapement.notna().any() for table in record.stocks.values())
    table = (
        annual.goals_table(chosen, unit, in_force=in_force) if spawners else Lacking(_lacks(record))
    )
    fitted = [each for each in chosen if not each.draws.empty]
    exhibits = [
        Exhibit("tbl-stock-goals", table, "computed", note=f"Escapements are in {unit.name}."),
        *in_series(
            "fig-stock-curves",
            fitted,
            partial(annual.curves_plot, in_force=in_force),
            "Recruits against the spawners that produced them. Above the dotted line a brood "
            "more than replaced itself.",
        ),
        *in_series(
            "fig-stock-profiles",
            [each for each in chosen if not each.reason],
            partial(annual.profiles_plot, in_force=in_force),
            "The chance that an escapement sustains at least 90% of MSY, and the chance that it "
            "is too small to do so (overfishing).",
        ),
        *in_series(
            "fig-stock-productivity",
            [each for each in fits if each.model == _DRIFTING and not each.draws.empty],
            annual.productivity_plot,
            "Productivity through time, from a Ricker curve whose height may drift.",
        ),
    ]
    if any(not each.reason for each in fits):
        exhibits += _comparisons(fits, unit)
    facts = _facts(record, chosen, spawners) | {"any_goal": any(not each.reason for each in fits)}
    return Study(exhibits, facts)


def _lacks(record: Record) -> str:
    return _NO_CATCH if record.part_of_run == "escapement" else _NO_ESCAPEMENT


def _unit(record: Record) -> annual.Unit:
    """Spawners are fewer than the run, so they may need a smaller unit."""
    largest = [table.escapement.max() for table in record.stocks.values()]
    return annual.Unit.for_size(min((fish for fish in largest if fish > 0), default=0))


def _comparisons(fits: Sequence[Goals], unit: annual.Unit) -> list[Exhibit]:
    return [
        Exhibit(
            "tbl-stock-models-1",
            annual.goal_models_table(fits, unit),
            "computed",
            note="A dash means that the model supports no goal. An asterisk marks an estimate "
            "with a caution, which the download spells out.",
            caption=f"Smsy under each model, in {unit.name}.",
        ),
        Exhibit(
            "tbl-stock-points-1",
            annual.reference_points_table(fits, unit),
            "computed",
            caption=f"Reference points from every fit that supports a goal, in {unit.name}.",
        ),
    ]


def _facts(record: Record, chosen: Sequence[Goals], spawners: bool) -> dict[str, str | bool]:
    given = [each for each in chosen if not each.reason]
    return {
        "goal_model": MODEL_NAMES[record.settings.goal_model],
        "goal_level": fmt.percent(chosen[0].level),
        "goal_finding": _finding(record, chosen) if spawners else _lacks(record),
        "goals_lacking": _without_goal(record, chosen) if spawners and not record.single else "",
        "goal_cautions": " ".join(given[0].cautions) if record.single and given else "",
        "goals_in_force": _against_goals(record, given),
        "has_goal": bool(given),
        "has_curves": any(not each.draws.empty for each in chosen),
    }


def _finding(record: Record, chosen: Sequence[Goals]) -> str:
    given = [each.stock for each in chosen if not each.reason]
    if not record.single:
        some = {0: "none", len(chosen): "each"}.get(len(given)) or fmt.count(len(given))
        return f"The data support an escapement goal for {some} of {record.subject}."
    if not given:
        return f"The data support no escapement goal. {chosen[0].reason}"
    fish = chosen[0].estimates["estimate"]
    return (
        f"About {fmt.fish(fish['Smsy'])} spawners give the greatest sustained yield, and "
        f"escapements of {fmt.fish(fish['S90_lower'])} to {fmt.fish(fish['S90_upper'])} keep at "
        "least 90% of it."
    )


def _without_goal(record: Record, chosen: Sequence[Goals]) -> str:
    by_cause: dict[str, list[str]] = {}
    for each in chosen:
        if each.reason:
            counted = record.stocks[each.stock].escapement.notna().any()
            by_cause.setdefault(each.remark if counted else "no escapement", []).append(each.stock)
    return "; ".join(f"{some_of(names)} ({cause})" for cause, names in by_cause.items())


def _against_goals(record: Record, given: Sequence[Goals]) -> str:
    places: dict[str, list[str]] = {}
    for each in given:
        if goal := record.settings.goals.get(each.stock):
            smsy = each.estimates["estimate"]["Smsy"]
            place = "below" if smsy < goal[0] else "above" if smsy > goal[1] else "within"
            places.setdefault(place, []).append(each.stock)
    return ", and ".join(f"{at} the goal in force for {some_of(s)}" for at, s in places.items())
