"""Age at maturity: equation 12 for each stock, beside the report's findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ruggerone2016 import effects, printed, simulated
from salmonlib.compat.ruggerone2016.stocks import OLDER, PINKS, Stock, real_or_all
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.exhibit import Lacking
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.maturity import MaturityFit, fit_maturity, older_share

__all__ = ["build"]

_TREND, _WITHOUT_GROWTH = "Trend", "environment only"
_IN_POINTS = ["estimate", "standard_error", "truth"]


@dataclass(frozen=True, eq=False)
class _Analysis:
    """A stock's fits by title: with growth first if it has any, then the environment alone."""

    stock: Stock
    fits: Mapping[str, MaturityFit]
    problem: str

    def name(self, title: str) -> str:
        return self.stock.name if len(self.fits) == 1 else f"{self.stock.name}, {title}"

    def effects(self, fit: MaturityFit) -> pd.DataFrame:
        """Give averaged effects in percentage points, and their truth if it is known."""
        table = fit.effects
        if self.stock.simulated:
            truth = pd.Series(simulated.MATURITY_EFFECTS[self.stock.name]) * fit.units
            table = table.assign(truth=truth).fillna({"truth": 0})
        return table.assign(**100 * table.filter(_IN_POINTS))


def build(stocks: dict[str, Stock]) -> Study:
    """Gather Figures 20 to 23, our counterparts of Tables E, and the comparison."""
    analyses = {name: _analyse(stock) for name, stock in stocks.items()}
    shown = [analyses[stock.name] for stock in real_or_all(stocks)]
    pair, nushagak = [analyses["Kuskokwim"], analyses["Yukon"]], [analyses["Nushagak"]]
    exhibits = [
        _effects("fig-ruggerone-maturity", pair, ["Figure 20", "Figure 22"]),
        _effects("fig-ruggerone-maturity-nushagak", nushagak, ["Figure 21"]),
        _relations(shown),
        _comparison(shown),
        *map(_models, analyses.values()),
    ]
    facts: dict[str, str | bool] = {
        "maturity_public": not stocks["Yukon"].simulated,
        "maturity_nushagak_simulated": stocks["Nushagak"].simulated,
    }
    for analysis in pair:
        facts |= _facts(analysis)
    return Study(exhibits, facts)


def _share(stock: Stock) -> pd.Series:
    """Like the report, start with the first brood whose spawners were counted."""
    share = older_share(stock.broods, age=OLDER)
    return share.loc[stock.broods.escapement.first_valid_index() : stock.last_brood]


def _analyse(stock: Stock) -> _Analysis:
    offered = {_WITHOUT_GROWTH: stock.conditions} if not stock.conditions.empty else {}
    if stock.growth.notna().any(axis=None):
        both = stock.growth.combine_first(stock.conditions)
        order = list(dict.fromkeys([*stock.growth, *stock.conditions]))
        twice = not stock.simulated or stock.name == "Nushagak"
        offered = {"with growth": both[order], **(offered if twice else {})}
    elif stock.conditions.empty:
        return _Analysis(stock, {}, f"The {stock.name} has no covariates to fit.")
    fits, problem = {}, ""
    for title, covariates in offered.items():
        try:
            fits[title] = fit_maturity(_share(stock), covariates, largest=printed.LARGEST)
        except InputError as error:
            problem = f"The {stock.name} fit ({title}) is not possible. {error}"
    return _Analysis(stock, fits, problem)


def _effects(label: str, analyses: Sequence[_Analysis], mirrors: list[str]) -> Exhibit:
    tables = {
        f"{analysis.stock.name}, {fmt.years(fit.share.index)}\n{title}": analysis.effects(fit)
        for analysis in analyses
        for title, fit in analysis.fits.items()
    }
    x = f"Change in recruits aged {OLDER} or more (percentage points for one standard deviation)"
    plot = Plot(
        partial(effects.effect_panels, tables, x=x, columns=2),
        "The averaged effect of each variable on the share of older recruits, with its error, "
        f"for the {fmt.join(analysis.stock.name for analysis in analyses)}.",
    )
    problems = " ".join(analysis.problem for analysis in analyses).strip()
    content, note = (plot, f"{effects.KEY} {problems}") if tables else (Lacking(problems), "")
    return Exhibit(label, content, analyses[0].stock.status, mirrors, note.strip())


def _relations(analyses: Sequence[_Analysis]) -> Exhibit:
    relations = [
        effects.Relation(
            f"{each.name(title)}: {name}",
            {each.stock.name: (fit.covariates[name], 100 * fit.share)},
            100 * slope,
            100 * fit.share.mean(),
        )
        for each in analyses
        for title, fit in each.fits.items()
        if not (each.stock.simulated and title == _WITHOUT_GROWTH)
        for name, slope in _supported(fit)["estimate"].items()
    ]
    stock, y = analyses[0].stock, f"Recruits aged {OLDER} or more (%)"
    plot = Plot(
        partial(effects.draw_relations, relations, y=y, simulated=stock.simulated),
        "The percentage of older recruits against each supported variable, with its slope.",
    )
    content = plot if relations else Lacking("No variable has support.")
    note = (
        "A point is one brood. The line is the averaged slope with the other variables held fixed."
    )
    return Exhibit("fig-ruggerone-maturity-relations", content, stock.status, ["Figure 23"], note)


def _supported(fit: MaturityFit) -> pd.DataFrame:
    strong = fit.effects[fit.effects["importance"] > effects.SUPPORTED]
    return strong.sort_values("importance", ascending=False)


def _comparison(analyses: Sequence[_Analysis]) -> Exhibit:
    """Set real fits beside the report's, and simulated ones beside their truth."""
    label, stock = "tbl-ruggerone-maturity", analyses[0].stock
    tables = {
        each.name(title): _beside(each, fit)
        for each in analyses
        for title, fit in each.fits.items()
    }
    if not tables:
        return Exhibit(label, Lacking(analyses[0].problem), stock.status)
    frame = pd.concat(tables, names=["Stock", "Variable"])
    note = "Effects are percentage points for one standard deviation."
    if stock.simulated:
        strong = (frame["Importance", "As fitted"] > effects.SUPPORTED) | (
            frame["Effect", "Truth"] != 0
        )
        note += " Variables with neither an effect nor support are in the download."
    else:
        strong = pd.Series(True, frame.index)
        note += " “With a trend” adds the brood year itself to the candidates."
        note += " The report chose its ten best from more candidates than the public data offer."
    table = Table(
        frame[strong], {"Effect": 1, "Importance": 2, "In the ten best": 0}, download=frame
    )
    return Exhibit(label, table, stock.status, note=note)


def _beside(analysis: _Analysis, fit: MaturityFit) -> pd.DataFrame:
    table = analysis.effects(fit)
    columns = {
        ("Effect", "Estimate"): table["estimate"],
        ("Effect", "Error"): table["standard_error"],
        ("Importance", "As fitted"): table["importance"],
    }
    if analysis.stock.simulated:
        return pd.DataFrame({("Effect", "Truth"): table["truth"], **columns})
    theirs = printed.top_models(analysis.stock.name)["variables"].explode().value_counts()
    columns |= {
        ("Importance", "With a trend"): _with_trend(fit),
        ("In the ten best", "Ours"): fit.models.includes.head(10).sum(),
        ("In the ten best", "Report's"): theirs.reindex(
            printed.candidates(analysis.stock.name), fill_value=0
        ),
    }
    return pd.DataFrame(columns, table.index)


def _with_trend(fit: MaturityFit) -> pd.Series:
    """Give the importances when a steady change through time competes with the variables."""
    covariates = fit.covariates.assign(**{_TREND: fit.covariates.index})
    try:
        return fit_maturity(fit.share, covariates, largest=printed.LARGEST).models.importance
    except InputError:  # too few broods for one more term, or the user's own trend
        return pd.Series(dtype=float)


def _models(analysis: _Analysis) -> Exhibit:
    label = f"tbl-ruggerone-models-{analysis.stock.name.lower()}"
    if not analysis.fits:
        return Exhibit(label, Lacking(analysis.problem), analysis.stock.status)
    fit = next(iter(analysis.fits.values()))
    note = (
        f"{fmt.count(len(fit.share), 'brood').capitalize()} in {fmt.years(fit.share.index)}. "
        f"The download has all {fmt.count(len(fit.models.table), 'model')}."
    )
    return Exhibit(label, effects.best_models(fit.models), analysis.stock.status, note=note)


def _facts(analysis: _Analysis) -> dict[str, str]:
    """Describe the fit to public data alone, which a user's scales leave as it is."""
    if analysis.stock.simulated:
        return {}
    fit, key = analysis.fits[_WITHOUT_GROWTH], f"maturity_{analysis.stock.name.lower()}"
    pinks = analysis.effects(fit).loc[PINKS]
    theirs = printed.top_models(analysis.stock.name)["variables"].explode()
    return {
        f"{key}_broods": fmt.years(fit.share.index),
        f"{key}_pinks": fmt.number(abs(pinks["estimate"]), 1),
        f"{key}_pinks_side": "lower" if pinks["estimate"] < 0 else "higher",
        f"{key}_pinks_error": fmt.number(2 * pinks["standard_error"], 1),
        f"{key}_pinks_unit": fmt.number(fit.units[PINKS]),
        f"{key}_pinks_importance": fmt.number(pinks["importance"], 2),
        f"{key}_pinks_trend": fmt.number(_with_trend(fit)[PINKS], 2),
        f"{key}_pinks_printed": fmt.count((theirs == PINKS).sum()),
        f"{key}_phi": fmt.number(fit.models.table["phi"].iloc[0], 2),
    }
