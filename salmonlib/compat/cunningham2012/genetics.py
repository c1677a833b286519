"""What the genetic samples are worth: availability over time, and fits that go without them."""

from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.cunningham2012.fit_figures import side_fits
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.reconstruction import Reconstruction, Side
from salmonlib.models.reconstruction.fit import SeasonFit, fit_season
from salmonlib.sources.cunningham2012 import printed

__all__ = ["worth_of_genetics"]

_LEVEL = 0.9


def worth_of_genetics(result: Reconstruction) -> Study:
    """Refit each year after the report as if its genetics had not yet come in."""
    last_printed = printed.return_tables()[printed.RIVERS[0]].fish.index[-1]
    rows = [row for side in result.fishery.sides for row in _without(result, side, last_printed)]
    if not rows:
        return Study(facts={"withheld": False})
    trials = pd.DataFrame(rows)
    by_river = trials.groupby("river", sort=False)
    summary = pd.DataFrame(
        {
            ("Error in the run (%)", "Mean"): 100 * by_river["error"].mean(),
            ("Error in the run (%)", "Typical size"): 100 * by_river["size"].mean(),
            ("Error in the run (%)", "Largest"): 100 * by_river["size"].max(),
            ("Years", "In the interval"): by_river["covered"].sum(),
            ("Years", "Tested"): by_river.size(),
        }
    ).rename_axis("River")
    formats = {"Mean": partial(fmt.number, signed=True)}
    facts = {
        "withheld": fmt.years(trials["year"]),
        "withheld_error": fmt.percent(trials["size"].mean()),
        "withheld_worst_river": by_river["size"].mean().idxmax(),
        "withheld_worst": fmt.percent(by_river["size"].mean().max()),
        "withheld_covered": fmt.number(trials["covered"].sum()),
        "withheld_runs": fmt.number(len(trials)),
        "withheld_coverage": fmt.percent(trials["covered"].mean()),
    }
    alt = "Each river's availability in its home district, scattered widely about the fixed value."
    plot = Exhibit(
        "fig-cunningham-availability",
        Plot(partial(_draw, result), alt),
        "computed",
        caption="Each stock's availability to its home district.",
    )
    table = Exhibit(
        "tbl-cunningham-without",
        Table(summary, formats, default=0),
        "computed",
        note="Runs are escapement plus district catch. Typical size is the mean absolute error.",
        caption="Runs fitted without that year's genetics, against the full fit.",
    )
    return Study([plot, table], facts)


def _without(result: Reconstruction, side: Side, after: int) -> list[dict[str, object]]:
    fits = {y: f for y, f in side_fits(result, side).items() if f.season.genetic_weight.all()}
    rows = []
    for year, fit in fits.items():
        earlier = np.array([f.parameters.availability for y, f in fits.items() if y < year])
        if year <= after or not len(earlier):
            continue
        season = replace(fit.season, genetic_weight=0 * fit.season.genetic_weight)
        blind = fit_season(season, earlier.mean(axis=0), other_availabilities=earlier)
        ratios = _run(blind) / _run(fit)
        reach = NormalDist().inv_cdf((1 + _LEVEL) / 2) * blind.run_se / _run(blind)
        rows += [
            {"river": river, "year": year, "error": r - 1, "size": abs(r - 1), "covered": inside}
            for river, r, inside in zip(
                side.stocks, ratios, abs(np.log(ratios)) <= reach, strict=True
            )
        ]
    return rows


def _run(fit: SeasonFit) -> np.ndarray:
    return fit.season.escapement + fit.prediction.catch.sum(axis=(0, 2))


def _draw(result: Reconstruction) -> Figure:
    table = result.availability
    figure, axes = figures.panels(
        result.fishery.stocks, columns=4, height=1.45, y="Availability in the home district"
    )
    for panel, river in zip(axes, result.fishery.stocks, strict=True):
        own = table[table["stock"] == river]
        home = own[own["district"] == own.groupby("district")["availability"].mean().idxmax()]
        home = home.set_index("year")
        fitted = home.loc[home["estimated"], "availability"]
        fixed = home.loc[~home["estimated"], "availability"]
        panel.plot(fixed, "_", color=figures.GREY, markersize=2.5, label="Fixed, without genetics")
        panel.plot(fitted, "o", color=figures.BLUE, markersize=2.5, label="Estimated from genetics")
        panel.set_ylim(0, 1.1 * home["availability"].max())
        figures.year_axis(panel, ticks=3)
    figures.legend(figure)
    return figure
