"""The labels and facts that older projects take from ``chapter("rogers1977")``."""

from functools import partial

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.compat.wording import worded
from salmonlib.core.tables import ReturnTable
from salmonlib.models.cycle_lines import forecast_cycle_lines
from salmonlib.models.cycle_scores import CycleScores, score_cycle_lines
from salmonlib.project import Project
from salmonlib.sources import cunningham2012
from salmonlib.sources import rogers1977 as rogers
from salmonlib.sources.rogers1977 import replay
from salmonlib.stats.regression import fit_line

__all__ = ["build"]

_WHOSE = ("In his limits", "In ours")
_SCORES = {"close": "close", "low": "too_low", "his_cover": "in_mean", "our_cover": "in_run"}
_ALL_AGES = "Rare ages are forecast too, each by its own line, and scored with the whole run."
_NOTES = {
    "tbl-rogers-system": "The return of 1971 was Rogers's estimate: its oldest fish were still at "
    "sea.",
    "tbl-rogers-returns": "The last column is recomputed. The return of 1971 includes an estimate "
    "for age 2.3.",
    "tbl-rogers-correlations": "Small and large escapements lie either side of 0.9 million. Tower "
    "counts are the broods from 1953 on with at most 1.38 million spawners.",
    "tbl-rogers-ages": "Each row is one line: it starts in the year shown and steps 4 (ages 1.2 "
    "and 2.2) or 5 (ages 1.3 and 2.3) years a column.",
    "tbl-rogers-forecasts": "Both pairs of limits are 80% limits. The second pair is ours.",
    "tbl-rogers-lake-forecasts": "The upper lakes are Beverley, Kulik and Mikchalk; the central "
    "ones are South and Central Nerka and Little Togiak. Rogers's table gives limits only for the "
    "mean of each total.",
    "tbl-rogers-young": "Spawners and returns are in thousands. Seine is the geometric mean "
    "beach-seine catch, Tow the tow-net estimate in millions, and Grams the mean weight on 1 "
    "September. The total for 1971 was Rogers's estimate.",
    "tbl-rogers-aleknagik": "R/E is recomputed.",
    "fig-rogers-young": "Rogers gives the whole system's young, and his freehand curves, only in "
    "figures that our copy lacks, so his correlation for yearlings cannot be checked. The first "
    "panel has his points; the others have Lake Aleknagik's alone, from his Table 9.",
    "tbl-rogers-predictors": "Yearlings are set against the return of age 2.2, and brood 1969 is "
    "set apart. The rest are set against the whole return, apart from 1970 and 1971.",
    "tbl-rogers-scorecard": "Forecasts are recomputed from Rogers's data. Runs are from Cunningham "
    "et al. (2012).",
    "fig-rogers-claim": _ALL_AGES,
    "tbl-rogers-rivers": _ALL_AGES,
}
_ALT = {
    "fig-rogers-lines": "Four panels of return against escapement, one for each four-year line. "
    "The 1950 line lies well above replacement and the 1949 line lowest.",
    "fig-rogers-ages": "Yearly runs of four ages, with the mean of each year's line. Age 1.2 rises "
    "and falls every four years and age 1.3 every five; the other two ages are small.",
    "fig-rogers-aleknagik": "Five panels of return against escapement for Lake Aleknagik. The 1950 "
    "and 1951 lines give the largest returns; each line's largest escapement barely replaces "
    "itself.",
    "fig-rogers-young": "Returns scatter widely against spawners, fry and fry biomass. The brood "
    "with the most yearlings gave the most adults of age 2.2.",
    "fig-rogers-gears": "Returns to Lake Aleknagik rise loosely with spawners and with both counts "
    "of fry.",
    "fig-rogers-claim": "Wood River runs since 1977 against cycle-line forecasts and their "
    "prediction limits. The runs climb above the forecasts, most of all when every past cycle is "
    "averaged.",
}


def build(project: Project) -> Study:
    """Recompute the report, then try its method on the runs that came after it."""
    study = _spawners() + _lines() + _forecasts() + _young() + _scorecard() + _claim(project)
    return worded(study, _NOTES, _ALT)


def _spawners() -> Study:
    agency, broods, lines = (
        rogers.printed("nushagak", "year"),
        rogers.broods(),
        replay.spawner_lines(),
    )
    worst = agency.loc[(agency["forecast_run"] / agency["run"] - 1).abs().idxmax()]
    broods["Return less escapement"] = broods["Return"] - broods["Escapement"]
    since, tower = broods[broods.index >= 1949], lines["Tower counts"]
    system = tables.table(rogers.table(1), {"Millions": 2}, digits=0)
    groups = tables.correlations(lines, heading="Group", count="Broods", means=True, digits=2)
    figure = plots.cycle_broods(since["Escapement"], since["Return"], 4, counted_in="millions")
    exhibits = [
        Exhibit(
            "tbl-rogers-agency", rogers.show("tbl-rogers-agency"), "printed", ["Opening table"]
        ),
        Exhibit("tbl-rogers-system", system, "printed", ["Table 1"]),
        Exhibit("tbl-rogers-returns", tables.table(broods, digits=2), "printed", ["Table 2"]),
        Exhibit("tbl-rogers-correlations", groups, "recomputed", ["Table 2"]),
        Exhibit("fig-rogers-lines", figure, "recomputed", ["Figure 1"]),
    ]
    facts = {
        "worst_year": fmt.year(worst.name),
        "worst_forecast": fmt.number(worst["forecast_run"], 2),
        "worst_run": fmt.number(worst["run"], 2),
        "spawner_margin": fmt.fish(1e6 * round(tower.prediction_limits(tower.x_mean).margin, 2)),
        **{f"r_{name.split()[0].lower()}": fmt.number(fit.r, 2) for name, fit in lines.items()},
    }
    return Study(exhibits, facts)


def _lines() -> Study:
    totals, runs = rogers.table(3), rogers.runs()
    by_line = tables.cycle_lines(totals, 4, digits=2)
    by_line = by_line.noted("Returns and escapements are by brood year.", add=True)
    names = ["Age 1.2", "Age 2.2", "Parents of 1.2", "Age 1.3", "Age 2.3", "Parents of 1.3"]
    periods = dict(zip(names, (4, 4, 4, 5, 5, 5), strict=True))
    ages = tables.cycle_lines(rogers.table(4), periods, digits=2)
    exhibits = [
        Exhibit("tbl-rogers-totals", by_line, "recomputed", ["Table 3"]),
        Exhibit("tbl-rogers-ages", ages, "recomputed", ["Table 4"]),
        Exhibit(
            "fig-rogers-ages",
            plots.cycle_lines(runs, counted_in="millions"),
            "recomputed",
            ["Table 4"],
        ),
    ]
    for period, number in ((4, 6), (5, 7)):
        table = tables.cycle_lines(rogers.table(number), period, heading="Area and age", digits=0)
        label = f"tbl-rogers-lakes-{period}"
        exhibits.append(Exhibit(label, table, "recomputed", [f"Table {number}"]))
    cv = totals.std() / totals.mean()
    return Study(
        exhibits, {"run_cv": fmt.percent(cv["Run"]), "return_cv": fmt.percent(cv["Return"])}
    )


def _forecasts() -> Study:
    system, lakes = replay.system_forecasts(), replay.lake_forecasts()
    by_area = partial(tables.cycle_forecasts, lakes, heading="Area", years_first=True, digits=0)
    shown = {
        "forecasts": (tables.cycle_forecasts(system, mean_df="longest", digits=2), "Table 5"),
        "variances": (tables.cycle_forecasts(system, variances=True, digits=4), "Table 5"),
        "lake-forecasts": (by_area(mean_df="longest"), "Table 8"),
        "lake-variances": (by_area(variances=True), "Table 8"),
    }
    widening = pd.Series(
        forecast.prediction_limits().margin / forecast.mean_limits(df="longest").margin
        for each in system.values()
        for forecast in each
    )
    first = {area: years[0].total for area, years in lakes.items()}
    facts = {
        "widening": fmt.number(widening.median(), 1),
        "upper_lakes": fmt.fish(1e3 * round(first["Upper lakes"])),
        "river_spawners": fmt.fish(1e3 * (first["North Nerka"] + first["Aleknagik"])),
    }
    exhibits = [Exhibit(f"tbl-rogers-{k}", t, "recomputed", [m]) for k, (t, m) in shown.items()]
    return Study(exhibits, facts) + _aleknagik()


def _aleknagik() -> Study:
    lake = rogers.table(10)
    lake.insert(3, "R/E", lake["Return"] / lake["Escapement"])
    by_line = lake.set_index([(1947 + (lake.index - 1947) % 5).rename("Line"), lake.index])
    table = tables.table(by_line, {"R/E": 1, "Fry weight (g)": 1}, digits=0)
    figure = plots.cycle_broods(lake["Escapement"], lake["Return"], 5, counted_in="thousands")
    formats = {("Fry", "Seine"): 0, "Fry": 1, ("Yearlings", "Tow"): 2, "Yearlings": 1}
    young = tables.table(rogers.table(9), formats, digits=0)
    exhibits = [
        Exhibit("tbl-rogers-aleknagik", table, "printed", ["Table 10"]),
        Exhibit("fig-rogers-aleknagik", figure, "recomputed", ["Figure 4"]),
        Exhibit("tbl-rogers-young", young, "printed", ["Table 9"]),
    ]
    return Study(exhibits)


def _young() -> Study:
    counts, seined = rogers.predictors(), "Aleknagik from 1961: "
    every = {name: fit_line(x, y) for name, (x, y, _) in counts.items()}
    kept = {name: fit_line(x, y, omit=apart) for name, (x, y, apart) in counts.items()}
    whole = {name: fit for name, fit in kept.items() if not name.startswith(seined)}
    gears = {n.removeprefix(seined).capitalize(): fit for n, fit in kept.items() if n not in whole}
    scatter = partial(plots.regressions, line=False, labels=("Brood", "Set apart by Rogers"))
    table = tables.correlations({"All broods": every, "Without those set apart": kept})
    exhibits = [
        Exhibit("tbl-rogers-predictors", table, "computed"),
        Exhibit("fig-rogers-young", scatter(whole), "updated", ["Figure 2", "Figure 3"]),
        Exhibit(
            "fig-rogers-gears", scatter(gears, columns=3, height=1.8), "recomputed", ["Figure 5"]
        ),
    ]
    keys = ("spawners", "fry", "biomass", "yearlings", "parents", "seine", "townet")
    facts = {
        f"r_{key}{suffix}": fmt.number(fit.r, 2)
        for suffix, fits in {"": kept, "_all": every}.items()
        for key, fit in zip(keys, fits.values(), strict=True)
    }
    return Study(exhibits, facts)


def _scorecard() -> Study:
    came = cunningham2012.printed_returns()["Wood"].run / 1e6
    card = score_cycle_lines(replay.system_forecasts(), came, mean_df="longest")
    expected, boom = card.table.loc["All cycles", "forecast"], card.table.drop(1977, level="Year")
    ratio = (came / rogers.table(1)["Millions", "Run"]).dropna()
    shortfall = 1 - ratio.median() * boom["forecast"] / boom["run"]
    facts = {
        "overlap": fmt.years(ratio.index),
        "series_gap": fmt.percent(ratio.median() - 1),
        "least_rescaled_miss": fmt.percent(shortfall.min()),
        **{f"forecast_{year}": fmt.number(expected[year], 2) for year in expected.index},
        **{f"run_{year}": fmt.number(came[year], 2) for year in expected.index},
    }
    table = card.summary(yearly=True, limits=_WHOSE)
    return Study([Exhibit("tbl-rogers-scorecard", table, "computed")], facts)


def _claim(project: Project) -> Study:
    rivers = {name: _replayed(river) for name, river in cunningham2012.returns(project).items()}
    wood, best = rivers["Wood"], max(rivers, key=lambda name: rivers[name].best)
    close = pd.DataFrame({name: river.scores["close"] for name, river in rivers.items()})
    shares = tables.table(close.T.rename_axis("River"), digits=fmt.percent)
    exhibits = [
        Exhibit("fig-rogers-claim", wood.plot(counted_in="millions"), "updated"),
        Exhibit("tbl-rogers-claim", wood.summary(limits=_WHOSE), "updated"),
        Exhibit("tbl-rogers-rivers", shares, "updated"),
    ]
    every, three, repeated = (scores for _, scores in wood.scores.iterrows())
    percents = {
        **{
            f"{key}_{part}": scores[column]
            for part, scores in {"A": every, "B": three}.items()
            for key, column in _SCORES.items()
        },
        **{"close_last_year": repeated["close"], "close_best": wood.best},
        "best_river_share": rivers[best].best,
    }
    facts: dict[str, str | bool] = {
        "reconstructed": cunningham2012.reconstruction(project) is not None,
        "later_years": fmt.years(wood.years),
        "later_count": fmt.number(len(wood.years)),
        "claim_p": fmt.p_value(wood.chance(0.8)).replace("<", "below "),
        "best_river": best,
        **{name: fmt.percent(share) for name, share in percents.items()},
    }
    return Study(exhibits, facts)


def _replayed(river: ReturnTable) -> CycleScores:
    fish, runs = river.fish / 1e6, river.run / 1e6
    years = runs.loc[1977:].dropna().index
    forecasts = {
        name: [forecast_cycle_lines(fish, year, cycles=cycles) for year in years]
        for name, cycles in replay.CYCLES.items()
    }
    return score_cycle_lines(forecasts, runs, mean_df="longest")
