"""Tables of how earlier forecasts would have fared."""

from collections.abc import Iterable
from typing import Literal

import pandas as pd

from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Table
from salmonlib.display.units import Unit, range_name
from salmonlib.errors import InputError, TooFewPointsError
from salmonlib.models.forecast import MEAN, TOTAL, Hindcast, score_forecasts
from salmonlib.models.forecast.record import Contest, gain_or_loss
from salmonlib.models.forecast.replay import ENSEMBLE
from salmonlib.models.forecast.results import method_title
from salmonlib.tables.forecasts import run_unit, signed_percent, stock_rows

__all__ = ["contests", "differences", "last_season", "scores"]

Contests = Contest | Iterable[Contest | None]

_NOTHING = Lacking("The record is too short to score a forecast against a run.")


def scores(
    past: Hindcast,
    *,
    by: Literal["method", "stock"] = "method",
    years: Iterable[int] | None = None,
    unit: float | None = None,
    heading: str = "Stock",
    total: str = "Total",
) -> Table | Lacking:
    """Score every method on the mean over stocks, or ``by="stock"`` the ensemble on each stock.

    The scores are those of `score_forecasts`, in all years or the ``years`` given.
    """
    scale = run_unit(past, unit, Hindcast)
    if by not in ("method", "stock"):
        raise InputError(f'by must be "method" or "stock", not {by!r}.')
    try:
        scored = score_forecasts(past, years=years)
    except TooFewPointsError:
        return _NOTHING
    if by == "method":
        rows = scored[scored["stock"] == MEAN].sort_values("mape")
        names, strong = rows["method"].map(method_title).rename("Method"), method_title(ENSEMBLE)
    else:
        rows = scored[(scored["method"] == ENSEMBLE) & (scored["stock"] != MEAN)]
        rows = rows.iloc[:1] if len(rows) == 2 else rows
        names, strong = rows["stock"].replace(TOTAL, total).rename(heading), total
    columns = {
        "Years": rows["years"],
        "MAPE (%)": rows["mape"],
        "MASE": rows["mase"],
        "RMSE": rows["rmse"] / scale.size,
        "Bias (%)": rows["bias"],
        "In range (%)": rows["coverage"],
        "Interval score": rows["interval_score"] / scale.size,
    }
    return Table(
        pd.DataFrame(columns).set_index(names),
        {"Years": 0, "MAPE (%)": 1, "MASE": 2, "Bias (%)": 0, "In range (%)": 0},
        scale.digits,
        strong=(strong,),
        download=scored,
        note=scale.note and f"RMSE and the interval score are in {scale.name}.",
        name="scores",
    )


def last_season(
    past: Hindcast,
    year: int,
    *,
    unit: float | None = None,
    heading: str = "Stock",
    total: str = "Total",
) -> Table | Lacking:
    """The runs of ``year`` beside what the ensemble would have forecast for them."""
    scale, fish = run_unit(past, unit, Hindcast), past.season(year)
    if fish["observed"].isna().all():
        return Lacking(f"No run of {year} has both a forecast and a count.")
    shown, limits = fish.drop(columns="outcome") / scale.size, range_name(past.level)
    change = fish["observed"] / fish["forecast"].where(fish["forecast"] > 0) - 1
    columns = {
        ("Forecast", ""): shown["forecast"],
        (limits, "Low"): shown["low"],
        (limits, "High"): shown["high"],
        ("Run", ""): shown["observed"],
        ("Run against forecast", ""): change,
        ("Outcome", ""): fish["outcome"],
    }
    return Table(
        stock_rows(pd.DataFrame(columns), heading, total),
        {"Run against forecast": signed_percent},
        scale.digits,
        strong=(total,),
        download=past.totals.query("year == @year"),
        note=scale.note,
        name=f"season {year}",
    )


def contests(
    results: Contests, *, unit: float | None = None, heading: str = "Stock", total: str = "Total"
) -> Table | Lacking:
    """The scores of our forecast, a rival's and last year's run, for each of `against_rival`'s."""
    if not (each := _held(results)):
        return _NOTHING
    scale, mean = _unit(each, unit), f"Mean of the {heading.lower()}s"
    scored = [score_forecasts(contest.rows).assign(record=contest.title) for contest in each]
    blocks = []
    for contest, table in zip(each, scored, strict=True):
        methods, columns = contest.rows["method"].unique(), {}
        for name, stock in ((total, TOTAL), (mean, MEAN)):
            part = table[table["stock"] == stock].set_index("method").reindex(methods)
            columns[name, "MAPE (%)"] = part["mape"]
            columns[name, "RMSE"] = part["rmse"] / scale.size
            columns[name, "Bias (%)"] = part["bias"]
        columns[mean, "In range (%)"] = part["coverage"]
        titles = [contest.title] + [""] * (len(methods) - 1)
        names = ["Ours" if method == ENSEMBLE else method_title(method) for method in methods]
        index = pd.MultiIndex.from_arrays([titles, names], names=["Record", "Forecast"])
        blocks.append(pd.DataFrame(columns).set_axis(index))
    return Table(
        pd.concat(blocks),
        {"MAPE (%)": 1, "RMSE": scale.digits},
        default=0,
        strong=tuple(contest.title for contest in each),
        download=pd.concat(scored).set_index("record"),
        note=scale.note and f"RMSE is in {scale.name}.",
        name="contests",
    )


def differences(
    results: Contests, *, unit: float | None = None, heading: str = "Stock", total: str = "Total"
) -> Table | Lacking:
    """Our scores less the rival's in each of `against_rival`'s contests, with 95% limits."""
    if not (each := _held(results)):
        return _NOTHING
    scale = _unit(each, unit)
    rows = pd.concat(
        contest.differences.assign(against=method_title(contest.rival), record=contest.title)
        for contest in each
    ).set_index(["against", "record"])
    size = rows["score"].map({"mape": 1, "rmse": scale.size}).to_numpy()
    where = rows["stock"].map({TOTAL: f"{total} ", MEAN: f"{heading} "})
    columns = {
        ("Score", ""): where + rows["score"].str.upper().to_numpy(),
        ("Ours", ""): rows["value"] / size,
        ("Theirs", ""): rows["rival"] / size,
        ("Difference", "Estimate"): rows["difference"] / size,
        ("Difference", "Low"): rows["low"] / size,
        ("Difference", "High"): rows["high"] / size,
        ("Verdict", ""): list(map(gain_or_loss, rows["low"], rows["high"])),
    }
    frame = pd.DataFrame({key: list(values) for key, values in columns.items()}, rows.index)
    note = scale.note and f"MAPE is in percent, and RMSE in {scale.name}."
    frame = frame.rename_axis(["Against", "Record"])
    return Table(frame, default=2, download=rows, note=note, name="differences")


def _held(results: Contests) -> list[Contest]:
    """A rival with too few years gives None in place of a contest."""
    return list(filter(None, results if isinstance(results, Iterable) else [results]))


def _unit(each: list[Contest], size: float | None) -> Unit:
    return Unit.of(size, each[0].rows.groupby("stock")["observed"].max())
