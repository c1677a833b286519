"""Productivity and age at maturity through time, and the contrast of odd and even broods."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import fdtrc

from salmonlib import fmt
from salmonlib.compat.ruggerone2016 import printed, simulated
from salmonlib.compat.ruggerone2016.stocks import LAST_BROOD, OLDER, Stock
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.maturity import older_share
from salmonlib.models.recruitment import fit_ricker
from salmonlib.stats.odd_even import OddEven, odd_even_anova

__all__ = ["build"]

_PRODUCTIVITY, _MATURITY = "Productivity", f"Share aged {OLDER}+"
_DECADE = 10

Series = Mapping[str, pd.Series]


def build(stocks: Sequence[Stock]) -> Study:
    """Gather Figures 7 and 8 and the analysis of variance, for stocks all real or all simulated."""
    residuals = {stock.name: _residuals(stock) for stock in stocks}
    shares = {stock.name: older_share(stock.broods, age=OLDER) for stock in stocks}
    plot = Plot(
        partial(_draw, residuals, shares, simulated=stocks[0].simulated),
        "Ricker residuals and the percentage of older recruits by brood year for each stock, "
        "with odd and even broods in different colours.",
    )
    note = "Productivity is the residual of ln(R/S) from a Ricker curve fitted to all broods shown."
    if not stocks[0].simulated and len(stocks) < 3:
        note += " Of the report's three stocks, only those with enough real broods are shown."
    figure = Exhibit("fig-ruggerone-broods", plot, stocks[0].status, ["Figure 7", "Figure 8"], note)
    facts: dict[str, str | bool] = {
        "broods_simulated": stocks[0].simulated,
        "broods_stocks": fmt.join(shares),
        "broods_last": fmt.year(LAST_BROOD),
        "broods_since": fmt.join(
            f"{fmt.percent(later.mean())} on the {name}"
            for name, share in shares.items()
            if len(later := share.loc[LAST_BROOD + 1 :])
        ),
    }
    for name, share in shares.items():
        facts |= _decline(name.lower(), share)
    return Study([figure], facts) + _odd_even(stocks, residuals, shares)


def _residuals(stock: Stock, last: int | None = None) -> pd.Series:
    broods = stock.broods
    return fit_ricker(broods.escapement.loc[:last], broods.recruits.loc[:last]).residuals


def _decline(name: str, share: pd.Series) -> dict[str, str]:
    first, last = share.head(_DECADE), share.tail(_DECADE)
    return {
        f"broods_{name}_first": fmt.percent(first.mean()),
        f"broods_{name}_first_years": fmt.years(first.index),
        f"broods_{name}_last": fmt.percent(last.mean()),
        f"broods_{name}_last_years": fmt.years(last.index),
    }


def _odd_even(stocks: Sequence[Stock], residuals: Series, shares: Series) -> Study:
    """Test the whole record and, where it runs past the report's, the report's broods alone."""
    periods = {"All broods": (residuals, shares)}
    if all(stock.last_brood for stock in stocks):
        early = {stock.name: _residuals(stock, LAST_BROOD) for stock in stocks}
        older = {name: share.loc[:LAST_BROOD] for name, share in shares.items()}
        periods = {f"Broods to {LAST_BROOD}": (early, older), **periods}
    rows, tests = {}, {}
    for position, measure in enumerate((_PRODUCTIVITY, _MATURITY)):
        if not stocks[0].simulated:
            rows[measure, "The report, as printed"] = _printed_row(measure)
        for period, series in periods.items():
            tests[measure, period] = odd_even_anova(series[position])
            rows[measure, period] = _row(measure, tests[measure, period])
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["Measure", "Data"])
    table = Table(frame, {"F": 2, "p": fmt.p_value, "p of interaction": fmt.p_value})
    if stocks[0].simulated:
        truth = fmt.percent(np.expm1(simulated.EVEN_BROODS), signed=True)
        note = f"The true differences are {truth} in productivity and none in age."
    else:
        note = f"Ours are for the {fmt.join(shares)}. The report's p is worked from its printed F."
    first = tests[_PRODUCTIVITY, next(iter(periods))]
    facts: dict[str, str | bool] = {
        "broods_even_gap": fmt.percent(abs(np.expm1(first.difference))),
        "broods_even_side": "lower" if first.difference < 0 else "higher",
        "broods_even_p": fmt.p_value(first.p_value),
        "broods_even_verdict": "beyond" if first.p_value < 0.05 else "within",
    }
    return Study([Exhibit("tbl-ruggerone-odd-even", table, stocks[0].status, note=note)], facts)


def _row(measure: str, test: OddEven) -> dict[str, object]:
    if measure == _PRODUCTIVITY:
        difference = fmt.percent(np.expm1(test.difference), signed=True)
    else:
        difference = f"{fmt.number(100 * test.difference, 1, signed=True)} points"
    return {
        "Even against odd": difference,
        "F": test.f,
        "Residual df": test.degrees,
        "p": test.p_value,
        "p of interaction": test.interaction_p,
    }


def _printed_row(measure: str) -> dict[str, object]:
    stated, key = printed.stated(), "productivity" if measure == _PRODUCTIVITY else "maturity"
    f, degrees, deficit = stated[f"{key}_F"], stated[f"{key}_df"], stated.get(f"{key}_even_deficit")
    return {
        "Even against odd": None if deficit is None else fmt.percent(-deficit),
        "F": f,
        "Residual df": degrees,
        "p": fdtrc(1, degrees, f),
    }


def _draw(residuals: Series, shares: Series, *, simulated: bool) -> Figure:
    count = len(shares)
    titles = [*shares, *[""] * count]
    figure, axes = figures.panels(titles, columns=count, height=1.9, x="Brood year", sharex=True)
    for name, top, bottom in zip(shares, axes[:count], axes[count:], strict=True):
        bottom.plot(100 * shares[name], color=figures.GREY, linewidth=0.9)
        for parity, label, colour in (
            (1, "odd broods", figures.BLUE),
            (0, "even broods", figures.ORANGE),
        ):
            luck, older = (s[s.index % 2 == parity] for s in (residuals[name], shares[name]))
            top.bar(luck.index, luck, color=colour, label=label)
            bottom.plot(100 * older, "o", color=colour)
        top.axhline(0, color=figures.INK, linewidth=0.6)
        reach = 1.3 * max(series.abs().max() for series in residuals.values())
        top.set_ylim(-reach, reach)
        bottom.set_ylim(0, 100)
        figures.year_axis(bottom, ticks=5)
    axes[0].set_ylabel("Productivity\n(residual of ln R/S)")
    axes[count].set_ylabel(f"Recruits aged {OLDER}\nor more (%)")
    figures.legend(figure)
    if simulated:
        figures.mark_simulated(figure)
    return figure
