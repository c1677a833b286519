"""The coming season's forecast, and how the same method fared in earlier ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat import annual
from salmonlib.compat.annual import against
from salmonlib.compat.annual.forecasts import ensemble_rows, method_name, range_name, stock_rows
from salmonlib.compat.stock.record import Record, in_series
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.forecast import (
    MEMBERS,
    METHODS,
    TOTAL,
    Forecast,
    Hindcast,
    hindcast,
    next_year,
)

__all__ = ["Outlook", "look_ahead", "study"]

# Shown beside the ensemble's members. The methods fitted for one region alone are left out.
_COMPARED = ("last_year", "mean_5", "exponential_smoothing", "ricker", "sibling", "log_sibling")
_MEANS = "A mean leaves out any year whose run is not known."
_RECENT_YEARS = 10
_YEARS_DRAWN = 50
_YEARS_TO_LEARN = 5
_FEWEST_SCORED = 3


@dataclass(frozen=True, eq=False)
class Outlook:
    """The forecast, and the hindcast that ends with it."""

    now: Forecast
    past: Hindcast


def look_ahead(record: Record) -> Outlook | str:
    """Forecast the coming season and replay those before it; or say why there is no forecast."""
    methods = {name: METHODS[name] for name in (*MEMBERS, *_COMPARED)}
    try:
        year = record.settings.year or next_year(record.stocks)
        start = min(table.fish.index[0] for table in record.stocks.values()) + _YEARS_TO_LEARN
        first = min(max(year - record.settings.scored_years, start), year)
        past = hindcast(record.stocks, range(first, year + 1), methods=methods)
        return Outlook(past.forecast(year), past)
    except InputError as error:
        return str(error)


def study(record: Record, outlook: Outlook | str) -> Study:
    """Build the forecast's tables and figures and its track record."""
    if isinstance(outlook, str):
        labels = ("tbl-stock-summary", "tbl-stock-forecast", "tbl-stock-scores")
        flags = (
            "has_forecast",
            "has_record",
            "recent_mean",
            "left_out",
            "surplus",
            "partly_counted",
        )
        return Study(
            [Exhibit(label, Lacking(outlook), "computed") for label in labels],
            {"no_forecast": outlook} | dict.fromkeys(flags, False),
        )
    now, unit = outlook.now, record.unit
    note = f"Counts are {unit.name}."
    exhibits = [
        Exhibit("tbl-stock-summary", _summary(record, now), "computed", note=f"{note} {_MEANS}"),
        Exhibit("tbl-stock-forecast", annual.forecast_table(now, unit), "computed", note=note),
        Exhibit(
            "fig-stock-outlook-1",
            _whole_run(record, now),
            "computed",
            caption=f"The run of {_together(record, now)}, and the forecast for {now.year}.",
        ),
        *in_series(
            "fig-stock-fans",
            now.stocks,
            partial(_fans, record, outlook),
            f"Recent runs and the forecast for {now.year}. The blue band is the range that this "
            "method would have given the autumn before.",
        ),
        *in_series(
            "tbl-stock-methods",
            now.stocks,
            lambda names: annual.methods_table(_only(now, names), unit),
            f"The {now.year} run by each method, in {unit.name}, with its mean weight in the "
            "ensemble. A method with no weight is shown for comparison; a dash means that it "
            "lacked the data.",
        ),
    ]
    return Study(exhibits, _facts(record, now)) + _track_record(record, outlook)


def _only(now: Forecast, names: Sequence[str]) -> Forecast:
    """Keep some stocks' rows, and those of the total of all."""
    table, methods = (
        rows[rows["stock"].isin([*names, TOTAL])] for rows in (now.table, now.methods)
    )
    return replace(now, table=table, methods=methods)


def _fans(record: Record, outlook: Outlook, names: Sequence[str]) -> Plot:
    return annual.fan_charts(record.runs, outlook.past, _only(outlook.now, names))


def _runs(record: Record, now: Forecast, years: int = _RECENT_YEARS) -> pd.DataFrame:
    """The latest runs of the stocks that were forecast, and their total."""
    runs = pd.DataFrame({name: record.runs[name] for name in now.stocks})
    runs = runs.reindex(range(now.year - years, now.year))
    return runs.assign(**{TOTAL: runs.sum(axis=1, skipna=False)})


def _together(record: Record, now: Forecast) -> str:
    if len(now.stocks) == 1:
        return now.stocks[0]
    some = f"{fmt.count(len(now.stocks))} of " if len(now.stocks) < len(record.stocks) else ""
    return f"{some}{record.subject} together"


def _whole_run(record: Record, now: Forecast) -> Plot:
    runs, (run, low, high) = _runs(record, now, _YEARS_DRAWN)[TOTAL].dropna(), now.totals.loc[TOTAL]
    unit = annual.Unit.for_size(max([high, *runs]))

    def draw() -> Figure:
        figure, panel = figures.single(y=f"Run ({unit.name})", height=2.7)
        panel.bar(runs.index, runs / unit.size, color=figures.BLUE, label="Run")
        panel.bar(now.year, run / unit.size, color=figures.RED, label=f"{now.year} forecast")
        limits = low / unit.size, high / unit.size
        panel.vlines(now.year, *limits, color=figures.INK, lw=1.2, label=range_name(now.level))
        figures.year_axis(panel, ticks=8)
        figures.legend(figure)
        return figure

    return Plot(draw, f"Yearly runs as bars, ending with the forecast of {fmt.fish(run)} fish.")


def _summary(record: Record, now: Forecast) -> Table:
    recent, totals = _runs(record, now), now.totals
    limits = range_name(now.level)
    columns = {
        (f"{now.year} forecast", ""): totals["forecast"],
        (limits, "Low"): totals["low"],
        (limits, "High"): totals["high"],
        (f"{now.year - 1} run", ""): recent.iloc[-1],
        (
            f"Mean, {fmt.years(recent.dropna(how='all').index.union([now.year - 1]))}",
            "",
        ): recent.mean(),
    }
    fish = stock_rows(pd.DataFrame(columns).reindex(totals.index), "Stock", "Total")
    return Table(
        fish / record.unit.size, default=record.unit.digits, strong=("Total",), download=fish
    )


def _facts(record: Record, now: Forecast) -> dict[str, str | bool]:
    run, low, high = now.totals.loc[TOTAL]
    recent = _runs(record, now)[TOTAL].dropna()
    by_age = now.table[now.table["stock"] == TOTAL].set_index("age")["forecast"].drop(TOTAL)
    share = fmt.percent(by_age.max() / (run or 1))
    weighted = now.methods.dropna(subset="weight")["method"].unique()
    return {
        "has_forecast": True,
        "no_forecast": "",
        "year": fmt.year(now.year),
        "forecast_of": _together(record, now),
        "run": fmt.fish(run),
        "run_low": fmt.fish(low),
        "run_high": fmt.fish(high),
        "level": fmt.percent(now.level),
        "recent_mean": f"{against(run, recent.mean())} the mean of {fmt.years(recent.index)}"
        if len(recent) > 1 and recent.any()
        else "",
        "forecast_age": f"Age {by_age.idxmax()} should make up {share} of them."
        if len(by_age) > 1
        else "",
        "left_out": " ".join(f"{stock}: {reason}" for stock, reason in now.left_out.items()),
        "members": "; ".join(method_name(name) for name in weighted),
        "partly_counted": any(now.year in table.fish.index for table in record.stocks.values()),
        "surplus": _surplus(record, now),
    }


def _surplus(record: Record, now: Forecast) -> str:
    """What is left of the forecast after the goals in force, if every stock has one."""
    if not set(now.stocks) <= record.settings.goals.keys():
        return ""
    fish = now.totals["forecast"]
    least, most = (
        sum(max(fish[name] - record.settings.goals[name][end], 0) for name in now.stocks)
        for end in (1, 0)
    )
    return " to ".join(dict.fromkeys(map(fmt.fish, (least, most)))) if most else "no"


def _track_record(record: Record, outlook: Outlook) -> Study:
    past, year, unit = outlook.past, outlook.now.year, record.unit
    rows = ensemble_rows(past).query("year < @year and observed > 0")
    own = rows[rows["stock"] != TOTAL]
    if own["year"].nunique() < _FEWEST_SCORED:
        reason = (
            f"A track record needs {_FEWEST_SCORED} runs to score, after {_YEARS_TO_LEARN} to "
            "learn from. Until then the forecast is untested, and its range is only a guide."
        )
        lacking = Exhibit("tbl-stock-scores", Lacking(reason), "computed")
        return Study([lacking], {"has_record": False})
    years, note = own["year"].unique(), f"RMSE and the interval score are in {unit.name}."
    scores = annual.scores_table(past, unit, by="stock", years=years)
    extras = {
        "fig-stock-record-1": (annual.record_plot(past), "Each run, and its forecast."),
        "tbl-stock-rivals-1": (
            annual.scores_table(past, unit, years=years),
            f"Every method's scores{'' if record.single else ', averaged over the stocks'}. {note}",
        ),
        "tbl-stock-last-1": (
            annual.last_season_table(past, year - 1, unit),
            f"The {year - 1} run against its forecast, in {unit.name}.",
        ),
    }
    exhibits = [Exhibit("tbl-stock-scores", scores, "computed", note=note)] + [
        Exhibit(label, content, "computed", caption=caption)
        for label, (content, caption) in extras.items()
        if not isinstance(content, Lacking)
    ]
    return Study(exhibits, _record_facts(past, own) | {"season": _season(rows, year - 1)})


def _record_facts(past: Hindcast, own: pd.DataFrame) -> dict[str, str | bool]:
    """The ensemble against last year's run, on the stocks and years that both forecast."""
    naive = past.table.query("method == 'last_year'")[["stock", "year", "forecast"]]
    both = own.merge(naive, on=["stock", "year"], suffixes=("", "_naive"), how="left")
    ours, theirs = (
        (both[name] / both["observed"] - 1).abs().groupby(both["stock"]).mean().mean()
        for name in ("forecast", "forecast_naive")
    )
    inside = own["observed"].between(own["low"], own["high"])
    return {
        "has_record": True,
        "a_run": "the run" if own["stock"].nunique() == 1 else "a single stock's run",
        "scored_years": fmt.years(own["year"]),
        "miss": fmt.percent(ours),
        "against_naive": f", against {fmt.percent(theirs)} for repeating last year's run"
        if pd.notna(theirs)
        else "",
        "inside": f"{fmt.number(inside.sum())} of the {fmt.number(len(inside))}",
    }


def _season(rows: pd.DataFrame, year: int) -> str:
    last = rows[(rows["stock"] == TOTAL) & (rows["year"] == year) & (rows["forecast"] > 0)]
    if last.empty:
        return ""
    run, forecast = last.iloc[0][["observed", "forecast"]]
    return (
        f"The run of {year} was {fmt.fish(run)} fish, {against(run, forecast)} the "
        f"{fmt.fish(forecast)} that this method would have forecast."
    )
