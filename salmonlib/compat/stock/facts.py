"""The words and figures that an own-stock report's stored chapters quote."""

from collections.abc import Mapping, Sequence

from salmonlib import fmt
from salmonlib.core.tables import ReturnTable
from salmonlib.io.reader import Stocks
from salmonlib.models.age_trend import AgeTrends
from salmonlib.models.forecast import TOTAL, Forecast
from salmonlib.models.forecast.record import TrackRecord
from salmonlib.models.forecast.results import known_run
from salmonlib.models.goals.review import GoalReview

__all__ = ["of_ages", "of_data", "of_goals", "of_record", "of_run"]

_Facts = dict[str, str | bool]

_NO_ESCAPEMENT = (
    "The files have no escapement, so there is no spawner-recruit fit and no goal. Add a column "
    'or a file of spawners by year, or name their column: column = { escapement = "Weir" } under '
    "[stocks.reading] in report.toml."
)
_NO_CATCH = (
    "The files count only the escapement, so there is no spawner-recruit fit and no goal. A yield "
    "needs the whole run: add the catch by age."
)
# These follow "Smsy lies".
_PLACES = {
    "overlaps": "within, or not clearly outside,",
    "lies above": "above",
    "lies below": "below",
}


def of_data(stocks: Stocks, doubts: int) -> _Facts:
    """What the files hold."""
    complete = sum(table.to_brood().recruits.count() for table in stocks.values())
    many = f"the {fmt.count(len(stocks), 'stock')}"
    return {
        "subject": next(iter(stocks)) if len(stocks) == 1 else many,
        "single": len(stocks) == 1,
        "part_of_run": stocks.part_of_run,
        "complete_broods": fmt.count(complete, "complete brood"),
        "doubts": fmt.count(doubts, "point") if doubts else "",
    }


def of_ages(stocks: Mapping[str, ReturnTable], trends: AgeTrends) -> _Facts:
    """The ages and their trends."""
    each = stocks.values()
    return {
        "years": fmt.years(trends.years),
        "top_age": trends.commonest,
        "age_trend": trends.verdict,
        "trend_level": fmt.percent(trends.level),
        "european": any(age.ocean is not None for table in each for age in table.ages),
        "several_ages": any(len(table.ages) > 1 for table in each),
        "years_not_drawn": any(known_run(table).isna().any() for table in each),
    }


def of_goals(stocks: Stocks, goals: GoalReview) -> _Facts:
    """Which stocks have a goal, and how it compares with the one in force."""
    lacks = _NO_CATCH if stocks.part_of_run == "escapement" else _NO_ESCAPEMENT
    causes = (f"{fmt.some(names)} ({cause})" for cause, names in goals.without_goal.items())
    return {
        "goal_model": goals.title,
        "goal_level": fmt.percent(goals.level),
        "goal_finding": goals.verdict if goals.counted else lacks,
        "goals_lacking": "; ".join(causes) if goals.counted and len(stocks) > 1 else "",
        "goal_cautions": goals.cautions,
        "goals_in_force": ", and ".join(
            f"{_PLACES[place]} the goal in force for {fmt.some(names)}"
            for place, names in goals.standings.items()
        ),
        "has_goal": bool(goals.supported),
        "has_curves": bool(goals.fitted()),
        "any_goal": any(not each.reason for each in goals.fits),
    }


def of_run(now: Forecast, stocks: Stocks, goals: Mapping[str, Sequence[float]]) -> _Facts:
    """The forecast."""
    (run, low, high), fish = now.totals.loc[TOTAL], now.by_age.loc[TOTAL]
    age = max(fish.index, key=fish.get, default="")
    leading = f"Age {age} should make up {fmt.percent(max(fish, default=0) / (run or 1))} of them."
    spare = now.surplus(goals)
    span = " to ".join(dict.fromkeys(map(fmt.fish, spare or ())))
    return {
        "has_forecast": True,
        "no_forecast": "",
        "year": fmt.year(now.year),
        "forecast_of": now.subject,
        "run": fmt.fish(run),
        "run_low": fmt.fish(low),
        "run_high": fmt.fish(high),
        "level": fmt.percent(now.level),
        "recent_mean": now.against_recent,
        "forecast_age": leading if len(fish) > 1 else "",
        "left_out": " ".join(f"{stock}: {reason}" for stock, reason in now.left_out.items()),
        "members": "; ".join(now.members.index),
        "partly_counted": any(table.holds_run(now.year) for table in stocks.values()),
        "surplus": "no" if spare and not any(spare) else span,
    }


def of_record(record: TrackRecord, year: int) -> _Facts:
    """The track record, and the season of ``year``."""
    missed, _, against_naive = record.verdict.partition(" on average")
    return {
        "has_record": True,
        "a_run": missed.removeprefix("missed ").partition(" by ")[0],
        "scored_years": fmt.years(record.years),
        "miss": fmt.percent(record.miss),
        "against_naive": against_naive,
        "inside": f"{fmt.number(record.held)} of the {fmt.number(record.scored)}",
        "season": record.hindcast.verdict(year),
    }
