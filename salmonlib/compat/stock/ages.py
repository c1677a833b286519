"""The runs by age, and whether fish now come back younger or older."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.annual import Unit
from salmonlib.compat.stock.record import Record, in_series, some_of
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.ages import Age
from salmonlib.core.tables import BroodTable
from salmonlib.display import figures
from salmonlib.display.bars import stacked_bars
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import DegenerateFitError
from salmonlib.stats.gls import gls_subsets
from salmonlib.stats.regression import Limits, t_limits

__all__ = ["mean_age", "study", "trends"]

_FEWEST_BROODS = 10
_LEVEL = 0.95
_COMMON = 0.03
_MOST_AGES = 7
_OTHER = "Other"
Trends = Mapping[str, Limits]


def mean_age(brood: BroodTable) -> pd.Series:
    """The mean total age of each complete brood, in years.

    By brood, because by return year a single strong brood looks like a change in age.
    """
    total = brood.fish.mul([age.total for age in brood.ages]).sum(axis=1)
    return (total / brood.recruits.where(brood.recruits > 0)).dropna()


def trends(record: Record) -> Trends:
    """The change in mean age per decade, with AR(1) errors, of each stock with enough broods."""
    found = {}
    for name, brood in record.broods.items():
        ages = mean_age(brood).round(9)
        if len(ages) < _FEWEST_BROODS:
            continue
        try:
            fit = gls_subsets(
                ages, pd.DataFrame({"decade": ages.index / 10}, ages.index), smallest=1, largest=1
            )
        except DegenerateFitError:
            continue
        slope, error = fit.coefficients.iloc[0, 0], fit.standard_errors.iloc[0, 0]
        found[name] = t_limits(slope, error**2, len(ages) - 2, level=_LEVEL)
    return found


def study(record: Record, slopes: Trends) -> Study:
    """Build the figures of runs, age shares and mean age, and the table of trends."""
    names = list(record.stocks)
    varied = [name for name in names if len(record.stocks[name].ages) > 1]
    own_scale = "" if record.single else " Each panel has its own scale."
    exhibits = [
        *in_series("fig-stock-runs", names, partial(_runs, record), "The run by age." + own_scale),
        *in_series(
            "fig-stock-shares", varied, partial(_shares, record), "Each age's share of the run."
        ),
        *in_series(
            "fig-stock-mean-age",
            list(slopes),
            partial(_mean_ages, record, slopes),
            "The mean age at return of each complete brood, and its trend.",
        ),
        Exhibit("tbl-stock-ages", _table(record, slopes), "computed"),
    ]
    return Study(exhibits, _facts(record, slopes) | {"several_ages": bool(varied)})


def _verdict(slope: Limits) -> str:
    return "younger" if slope.high < 0 else "older" if slope.low > 0 else "no clear trend"


def _facts(record: Record, slopes: Trends) -> dict[str, str | bool]:
    fish = pd.concat([table.fish.sum() for table in record.stocks.values()]).groupby(level=0).sum()
    share = fmt.percent(fish.max() / (fish.sum() or 1))
    years = [year for table in record.stocks.values() for year in table.fish.index]
    facts: dict[str, str | bool] = {
        "top_age": f"Age {fish.idxmax()} made up {share} of the fish in {fmt.years(years)}."
        if len(fish) > 1
        else f"Every fish is counted as age {fish.idxmax()}.",
        "age_trend": "",
        "years_not_drawn": any(run.isna().any() for run in record.runs.values()),
        "trend_level": fmt.percent(_LEVEL),
    }
    by_verdict: dict[str, list[str]] = {}
    for name, slope in slopes.items():
        by_verdict.setdefault(_verdict(slope), []).append(name)
    changes = [
        f"{way} in {some_of(by_verdict[way])}" for way in ("younger", "older") if way in by_verdict
    ]
    if changes and record.single:
        (slope,) = slopes.values()
        months = fmt.number(abs(12 * slope.estimate), 1)
        facts["age_trend"] = f"Fish now return {_verdict(slope)}, by {months} months a decade."
    elif changes:
        facts["age_trend"] = f"Fish now return {', and '.join(changes)}."
    elif slopes:
        facts["age_trend"] = "The age at return shows no clear trend."
    return facts


def _table(record: Record, slopes: Trends) -> Table | Lacking:
    if not slopes:
        return Lacking(
            f"A trend in age needs {_FEWEST_BROODS} complete broods whose ages vary. A brood is "
            "complete when every age has a count."
        )
    rows = {}
    for name in record.stocks:
        ages = mean_age(record.broods[name])
        slope = slopes.get(name)
        months = 12 * np.array(slope or [np.nan] * 3)
        rows[name] = {
            ("Broods", ""): fmt.years(ages.index) if len(ages) else None,
            ("Mean age", ""): ages.mean(),
            ("Change, months a decade", "Estimate"): months[0],
            ("Change, months a decade", "Low"): months[1],
            ("Change, months a decade", "High"): months[2],
            ("Verdict", ""): _verdict(slope) if slope else "too little to tell",
        }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Stock")
    return Table(frame, {"Mean age": 2}, default=1)


def _colours(record: Record) -> dict[str, str]:
    """The common ages, youngest first, each with its usual colour or else a spare one."""
    tables = [table.fish for table in record.stocks.values()]
    usual = [fish.div(fish.sum(axis=1), axis=0).fillna(0).mean() for fish in tables]
    shares = pd.concat(usual, axis=1).max(axis=1)
    common = shares[shares >= min(_COMMON, shares.max())].nlargest(_MOST_AGES).index
    colours: dict[str, str] = {}
    for age in common:
        if figures.age_colour(age) not in (figures.GREY, *colours.values()):
            colours[age] = figures.age_colour(age)
    spare = (colour for colour in figures.PALETTE if colour not in set(colours.values()))
    ordered = sorted(common, key=lambda age: (Age.parse(age).total, age))
    return {age: colours.get(age) or next(spare) for age in ordered}


def _by_age(record: Record, name: str, colours: Mapping[str, str]) -> pd.DataFrame:
    """The common ages and the rest, in the years whose run is known, or else in all."""
    fish, known = record.stocks[name].fish, record.runs[name].notna()
    fish = fish[known] if known.any() else fish
    shown = fish.reindex(columns=list(colours)).add_prefix("Age ")
    rest = fish.drop(columns=list(colours), errors="ignore")
    return shown.assign(**{_OTHER: rest.sum(axis=1)}) if rest.shape[1] else shown


def _bars(record: Record, names: Sequence[str], unit: Unit | None) -> Figure:
    """Stacked bars in ``unit`` under the escapement, or without one as percentages."""
    colours = _colours(record)
    figure, axes = figures.panels(
        names,
        columns=1 if len(names) <= 2 else 2,
        height=2.6 if len(names) == 1 else 1.7,
        x="Return year",
        y=unit.name.capitalize() if unit else "Share of the run (%)",
        sharex=True,
    )
    for panel, name in zip(axes, names, strict=True):
        fish = _by_age(record, name, colours)
        divisor = unit.size if unit else fish.sum(axis=1).replace(0, np.nan) / 100
        palette = [*colours.values(), figures.GREY][: fish.shape[1]]
        stacked_bars(panel, fish.div(divisor, axis=0), palette)
        spawners = record.stocks[name].escapement.loc[fish.index[0] :]
        if unit and spawners.notna().any():
            line = spawners / unit.size
            panel.plot(line, "o-", color=figures.INK, lw=0.8, ms=1.8, label="Escapement")
        panel.set_ylim(0, None if unit else 100)
        figures.year_axis(panel)
    figures.legend(figure, columns=9)
    return figure


def _runs(record: Record, names: Sequence[str]) -> Plot:
    unit = Unit.for_size(max(record.stocks[name].fish.sum(axis=1).max() for name in names))
    alt = f"The yearly run of {fmt.join(names)}, as bars stacked by age."
    return Plot(partial(_bars, record, names, unit), alt)


def _shares(record: Record, names: Sequence[str]) -> Plot:
    alt = f"Each age's percentage of the yearly run of {fmt.join(names)}."
    return Plot(partial(_bars, record, names, None), alt)


def _mean_ages(record: Record, slopes: Trends, names: Sequence[str]) -> Plot:
    def draw() -> Figure:
        height = 2.4 if len(names) <= 2 else 1.5
        figure, axes = figures.panels(
            names, height=height, x="Brood year", y="Mean total age (years)", sharex=True
        )
        for panel, name in zip(axes, names, strict=True):
            ages = mean_age(record.broods[name])
            years = ages.index.to_numpy()
            panel.plot(ages, "o", color=figures.INK, ms=2.6, label="Each brood")
            line = ages.mean() + slopes[name].estimate * (years - years.mean()) / 10
            panel.plot(years, line, color=figures.BLUE, label="Trend")
            figures.year_axis(panel)
        figures.legend(figure)
        return figure

    verdicts = "; ".join(f"{name}, {_verdict(slopes[name])}" for name in names)
    return Plot(draw, f"Mean age at return by brood year, with trend lines: {verdicts}.")
