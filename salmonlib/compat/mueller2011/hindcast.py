"""Beyond the thesis: does parent age predict age at return in years the fit has not seen?"""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.mueller2011.inputs import FULL, YEARS, stock, three_ocean
from salmonlib.compat.mueller2011.ricker import BROODS
from salmonlib.compat.mueller2011.rivers import long_records
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.seasons import lag_mean, stage_lags
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.age_composition import age_shares, hindcast_age_composition
from salmonlib.sources.mueller2011 import data
from salmonlib.stats.regression import t_limits

__all__ = ["study"]

_TRAINING_YEARS = 15
_RECENT_YEARS = 10
_LEVEL = 0.9
_ALL = "All rivers"
_TITLES = {"run": "A year's run", "brood": "A brood's offspring"}
_MODELS = {"Mean": [], "M": ["M"], "All four": FULL}


def study() -> Study:
    """Forecast the 3-ocean share of each run, and of each brood, from the past alone."""
    skill, gains, facts = {}, {}, {"training_years": fmt.number(_TRAINING_YEARS)}
    for kind, title in _TITLES.items():
        errors = _with_pooled({name: _errors(name, kind) for name in long_records()})
        skill[title] = pd.DataFrame({k: {"Years": len(e), **e.mean()} for k, e in errors.items()}).T
        gains[title] = pd.DataFrame({name: _gain(each) for name, each in errors.items()}).T
        facts |= _facts(kind, errors[_ALL], gains[title])
    note = (
        f"Mean is the average of all the years known at the time, and Recent of the last "
        f"{_RECENT_YEARS}. All rivers averages the rivers' errors year by year, without Baywide."
    )
    table = Table(pd.concat(skill, axis=1).rename_axis("Stock"), {"Years": 0}, 1, strong=(_ALL,))
    alt = "Error saved by using parent age, by river: near zero for runs, positive for most broods."
    limits = f"Lines are {fmt.percent(_LEVEL)} limits that take the years as independent."
    exhibits = [
        Exhibit("tbl-mueller-hindcast", table, "computed", note=note),
        Exhibit("fig-mueller-hindcast", Plot(partial(_draw, gains), alt), "computed", note=limits),
    ]
    return Study(exhibits, facts)


def _errors(name: str, kind: str) -> pd.DataFrame:
    """Give each model's yearly miss of the 3-ocean share, in percentage points."""
    river = stock(name)
    if kind == "run":
        fish, predictors, delay = river.returns.loc[YEARS[0] :], river.predictors[FULL], 1
    else:
        fish, predictors = river.brood.reindex(BROODS), river.measures[["M"]]
        delay = max(stage_lags(data.AGES, "spawning"))
    forecast = partial(hindcast_age_composition, training_years=_TRAINING_YEARS, delay=delay)
    shares = pd.DataFrame(
        {
            model: three_ocean(forecast(fish, predictors, terms=terms))
            for model, terms in _MODELS.items()
            if set(terms) <= set(predictors)
        }
    )
    observed = three_ocean(age_shares(fish))
    shares.insert(1, "Recent", lag_mean(observed, range(delay, delay + _RECENT_YEARS)))
    return 100 * shares.sub(observed.reindex(shares.index), axis=0).abs()


def _with_pooled(errors: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Add the rivers' mean. They share their years, so its limits must count each year once."""
    rivers = pd.concat([each for name, each in errors.items() if name in data.RIVERS])
    return {**errors, _ALL: rivers.groupby(level=0).mean()}


def _gain(errors: pd.DataFrame) -> dict[str, float]:
    saved = errors["Mean"] - errors["M"]
    return t_limits(saved.mean(), saved.sem() ** 2, len(saved) - 1, level=_LEVEL)._asdict()


def _facts(kind: str, pooled: pd.DataFrame, gains: pd.DataFrame) -> dict[str, str]:
    miss = pooled.mean().rename({"All four": "full"}).rename(str.lower)
    helped = gains["estimate"].filter(data.RIVERS) > 0
    return {
        f"{kind}_test_years": fmt.years(pooled.index),
        f"{kind}_helped": "every river" if helped.all() else fmt.count(helped.sum(), "river"),
        f"{kind}_cut": fmt.percent(1 - miss["m"] / miss["mean"]),
        **{f"{kind}_error_{model}": fmt.number(error, 1) for model, error in miss.items()},
        **{f"{kind}_gain_{key}": fmt.number(value, 1) for key, value in gains.loc[_ALL].items()},
    }


def _draw(gains: dict[str, pd.DataFrame]) -> Figure:
    x = "Error in the 3-ocean share saved by using parent age (percentage points)"
    figure, panels = figures.panels(list(gains), height=2.3, x=x, sharex=True, sharey=True)
    for panel, table in zip(panels, gains.values(), strict=True):
        panel.axvline(0, color=figures.GREY, linewidth=0.8)
        for name, (gain, low, high) in table.iterrows():
            colour = figures.river_colour(name) if name in data.RIVERS else figures.INK
            panel.plot([low, high], [name, name], color=colour)
            panel.plot([gain], [name], "D" if name == _ALL else "o", color=colour, markersize=4.5)
    panels[0].invert_yaxis()
    return figure
