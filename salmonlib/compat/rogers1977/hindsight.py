"""What Rogers could not know: how his four forecasts did, and whether his claim held."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import binom

from salmonlib import fmt
from salmonlib.compat.rogers1977.forecasts import CYCLES, PARTS, limits, system_forecasts
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import ReturnTable
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.cycle_lines import forecast_cycle_lines
from salmonlib.sources.rogers1977.data import printed

__all__ = ["claim", "replay", "scorecard"]

_FIRST_YEAR = 1977
# The claim: a forecast within this share of the run, in this share of years.
_CLOSE, _PROMISED = 0.25, 0.8
_LAST_YEAR = "Last year's run"
_ALL_AGES = "Rare ages are forecast too, each by its own line, and scored with the whole run."


def scorecard(wood: ReturnTable) -> Study:
    """Set the forecasts for 1977-1980 beside the reconstructed Wood River runs."""
    actual = wood.run / 1e6
    rows = {}
    for (part, year), forecast in system_forecasts().items():
        of_mean, of_run = limits(forecast)
        rows[PARTS[part], year] = {
            "Forecast": forecast.total,
            "Run": actual[year],
            "Error": forecast.total / actual[year] - 1,
            "In his limits": bool(of_mean.low <= actual[year] <= of_mean.high),
            "In ours": bool(of_run.low <= actual[year] <= of_run.high),
        }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["Runs used", "Year"])
    table = Table(frame, {"Error": lambda error: fmt.percent(error, signed=True)}, default=2)
    inshore = printed("system", "brood_year")["run"]
    ratio = (actual / inshore).dropna()
    rescaled = frame["Forecast"] * ratio.median() / frame["Run"] - 1
    facts = {
        "overlap": fmt.years(ratio.index),
        "series_gap": fmt.percent(ratio.median() - 1),
        "least_rescaled_miss": fmt.percent(-rescaled.drop(_FIRST_YEAR, level="Year").max()),
    }
    for year, row in frame.loc[PARTS["A"]].iterrows():
        facts[f"forecast_{year}"] = fmt.number(row["Forecast"], 2)
        facts[f"run_{year}"] = fmt.number(row["Run"], 2)
    note = "Forecasts are recomputed from Rogers's data. Runs are from Cunningham et al. (2012)."
    return Study([Exhibit("tbl-rogers-scorecard", table, "computed", note=note)], facts)


def replay(table: ReturnTable, cycles: int | None, *, bounds: bool = False) -> pd.DataFrame:
    """Forecast every year from 1977 on, each from the runs before it, in single fish."""
    rows = {}
    for year, run in table.run.loc[_FIRST_YEAR:].dropna().items():
        forecast = forecast_cycle_lines(table.fish, year, cycles=cycles)
        rows[year] = {"run": run, "forecast": forecast.total}
        if bounds:
            of_mean, of_run = limits(forecast)
            rows[year] |= {"low": of_run.low, "high": of_run.high}
            rows[year] |= {"mean_low": of_mean.low, "mean_high": of_mean.high}
    return pd.DataFrame.from_dict(rows, orient="index")


def claim(tables: Mapping[str, ReturnTable]) -> Study:
    """Test "within 25%, eight years in ten" on Wood River, then on its neighbours."""
    wood = {PARTS[p]: replay(tables["Wood"], n, bounds=True) for p, n in CYCLES.items()}
    scores = {name: _score(record) for name, record in wood.items()}
    scores[_LAST_YEAR] = _score(_last_year(tables["Wood"]))
    frame = pd.DataFrame.from_dict(scores, orient="index").rename_axis("Runs used")
    years = wood[PARTS["A"]].index
    best = frame.loc[list(wood), "Within 25%"].max()
    chance = binom.cdf(round(best * len(years)), len(years), _PROMISED)
    facts = {
        "later_years": fmt.years(years),
        "later_count": fmt.number(len(years)),
        "claim_p": fmt.p_value(chance).replace("<", "below "),
        "close_best": fmt.percent(best),
        "close_last_year": fmt.percent(frame.at[_LAST_YEAR, "Within 25%"]),
    }
    for part, name in PARTS.items():
        facts[f"close_{part}"] = fmt.percent(frame.at[name, "Within 25%"])
        facts[f"low_{part}"] = fmt.percent(frame.at[name, "Too low"])
        facts[f"his_cover_{part}"] = fmt.percent(frame.at[name, "In his limits"])
        facts[f"our_cover_{part}"] = fmt.percent(frame.at[name, "In ours"])
    plot = Plot(
        lambda: _draw(wood),
        "Wood River runs since 1977 against cycle-line forecasts and their prediction limits. "
        "The runs climb above the forecasts, most of all when every past cycle is averaged.",
    )
    table = Table(frame, default=fmt.percent)
    note = "Shares of years, except the mean error, which is a share of the run."
    exhibits = [
        Exhibit("fig-rogers-claim", plot, "updated", note=_ALL_AGES),
        Exhibit("tbl-rogers-claim", table, "updated", note=note),
    ]
    return Study(exhibits, facts) + _neighbours(tables)


def _neighbours(tables: Mapping[str, ReturnTable]) -> Study:
    rows = {}
    for river, table in tables.items():
        records = {PARTS[part]: replay(table, cycles) for part, cycles in CYCLES.items()}
        records[_LAST_YEAR] = _last_year(table)
        rows[river] = {name: _score(record)["Within 25%"] for name, record in records.items()}
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("River")
    best = frame[list(PARTS.values())].max(axis="columns")
    shares = Table(frame, default=fmt.percent)
    return Study(
        [Exhibit("tbl-rogers-rivers", shares, "updated", note=_ALL_AGES)],
        {"best_river": str(best.idxmax()), "best_river_share": fmt.percent(best.max())},
    )


def _last_year(table: ReturnTable) -> pd.DataFrame:
    record = pd.DataFrame({"run": table.run, "forecast": table.run.shift()})
    return record.loc[_FIRST_YEAR:].dropna()


def _score(record: pd.DataFrame) -> dict[str, float]:
    run = record["run"]
    error = record["forecast"] / run - 1
    score = {
        "Within 25%": (error.abs() <= _CLOSE).mean(),
        "Mean error": error.abs().mean(),
        "Too low": (error < 0).mean(),
    }
    if "low" in record:
        score["In his limits"] = run.between(record["mean_low"], record["mean_high"]).mean()
        score["In ours"] = run.between(record["low"], record["high"]).mean()
    return score


def _draw(records: Mapping[str, pd.DataFrame]) -> Figure:
    figure, axes = figures.panels(
        list(records), columns=1, y="Run (millions)", height=1.7, sharex=True, sharey=True
    )
    for panel, record in zip(axes, records.values(), strict=True):
        close = (record["forecast"] / record["run"] - 1).abs() <= _CLOSE
        record = record / 1e6
        low, high = record["low"], record["high"]
        panel.fill_between(record.index, low, high, alpha=0.15, lw=0, label="80% limits for a run")
        panel.plot(record["forecast"], color=figures.BLUE, label="Forecast")
        panel.plot(record["run"][close], "o", color=figures.INK, label="Run, forecast within 25%")
        panel.plot(record["run"][~close], "x", color=figures.RED, ms=4.5, label="Run, missed")
        panel.margins(x=0.02)
    axes[0].set_ylim(bottom=0)
    figures.legend(figure)
    return figure
