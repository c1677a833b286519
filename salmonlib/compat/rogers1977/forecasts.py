"""Rogers's forecasts for the whole system (Table 5) and lake by lake (Table 8)."""

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.cycle_lines import CycleForecast, forecast_cycle_lines
from salmonlib.sources.checks import compare
from salmonlib.sources.rogers1977.data import AGES, LAKE_PERIODS, lake_runs, printed, system_runs
from salmonlib.stats.regression import Limits

__all__ = ["CYCLES", "PARTS", "limits", "study", "system_forecasts"]

# The two halves of Table 5: every run in a line, or its last three.
CYCLES = {"A": None, "B": 3}
PARTS = {"A": "All cycles", "B": "Last three"}
_LAKE_NOTE = (
    "The upper lakes are Beverley, Kulik and Mikchalk; the central ones are South and Central "
    "Nerka and Little Togiak. Rogers's table gives limits only for the mean of each total."
)


def study() -> Study:
    """Both tables of forecasts, with limits for a single run beside his limits for a mean."""
    return _system() + _lakes()


def system_forecasts() -> dict[tuple[str, int], CycleForecast]:
    """Table 5's forecasts in millions of fish, by part and year."""
    runs = system_runs()
    wanted = printed("forecasts", "part", "year").index.unique()
    return {(p, year): forecast_cycle_lines(runs, year, cycles=CYCLES[p]) for p, year in wanted}


def limits(forecast: CycleForecast) -> tuple[Limits, Limits]:
    """Rogers's 80% limits, whose degrees of freedom are the longest line's, and ours for a run."""
    return forecast.mean_limits(df=forecast.n.max() - 1), forecast.prediction_limits()


def _system() -> Study:
    forecasts = system_forecasts()
    means = pd.DataFrame({key: {**f.mean, "total": f.total} for key, f in forecasts.items()}).T
    variances = pd.DataFrame({key: f.variance for key, f in forecasts.items()}).T
    variances["total"] = variances.sum(axis="columns")
    bounds = pd.DataFrame({key: _bounds(f) for key, f in forecasts.items()}).T
    stated = printed("forecasts", "quantity", "part", "year")
    checks = [
        *compare("Table 5", stated.loc["forecast"][AGES], means, 0.005, prefix="forecast"),
        # He added rounded forecasts, and squared rounded SDs for most of the variances.
        *compare("Table 5", stated.loc["forecast"][["total"]], means, 0.025, prefix="forecast"),
        *compare("Table 5", stated.loc["variance"], variances, 0.0015, prefix="variance"),
        *compare("Table 5", stated.loc["forecast"][["low", "high"]], _his(bounds), 0.04),
    ]
    summary = pd.concat({"Forecast": means.rename(columns=str.title)}, axis="columns").join(bounds)
    width = bounds.xs("High", axis="columns", level=1).sub(means["total"], axis="index")
    widening = width["Limits for one run"] / width["Limits for the mean"]
    note = "Both pairs of limits are 80% limits. The second pair is ours."
    return Study(
        [
            Exhibit("tbl-rogers-forecasts", _by_part(summary, 2), "recomputed", ["Table 5"], note),
            Exhibit("tbl-rogers-variances", _by_part(variances, 4), "recomputed", ["Table 5"]),
        ],
        {"widening": fmt.number(widening.median(), 1)},
        checks,
    )


def _lakes() -> Study:
    tables = {period: lake_runs(period) for period in (4, 5)}
    periods = {f"{a}|{age}": p for a, ages in LAKE_PERIODS.items() for age, p in ages.items()}
    runs = pd.DataFrame(
        {
            f"{area}|{age}": tables[period][area][age]
            for area, ages in LAKE_PERIODS.items()
            for age, period in ages.items()
        }
    )
    stated = printed("lake_forecasts", "year", "area")
    rows = {}
    for year, area in stated.index:
        chosen = {key: p for key, p in periods.items() if area in ("Total", key.split("|")[0])}
        forecast = forecast_cycle_lines(runs[list(chosen)], year, cycles=3, periods=chosen)
        rows[year, area] = {**_by_age(forecast), **_bounds(forecast)}
    frame = pd.DataFrame(rows).T.rename_axis(["Year", "Area"])
    ours = frame[["Forecast", "Variance"]]
    ours = ours.set_axis([f"{kind}_{age}".lower() for kind, age in ours], axis=1).join(_his(frame))
    checks = compare("Table 8", stated, ours, 1)
    shown = Table(frame.drop(columns="Variance", level=0), default=0)
    variances = Table(frame["Variance"], default=0)
    first = frame.loc[frame.index[0][0], ("Forecast", "Total")]
    return Study(
        [
            Exhibit("tbl-rogers-lake-forecasts", shown, "recomputed", ["Table 8"], _LAKE_NOTE),
            Exhibit("tbl-rogers-lake-variances", variances, "recomputed", ["Table 8"]),
        ],
        {
            "upper_lakes": fmt.fish(1e3 * round(first["Upper lakes"])),
            "river_spawners": fmt.fish(1e3 * (first["North Nerka"] + first["Aleknagik"])),
        },
        checks,
    )


def _by_age(forecast: CycleForecast) -> dict[tuple[str, str], float]:
    """Add a forecast's areas together, keeping its ages apart."""
    cells: dict[tuple[str, str], float] = {}
    for kind, values in (("Forecast", forecast.mean), ("Variance", forecast.variance)):
        sums = values.groupby(lambda key: key.split("|")[1]).sum()
        cells |= {(kind, age): value for age, value in {**sums, "Total": sums.sum()}.items()}
    return cells


def _bounds(forecast: CycleForecast) -> dict[tuple[str, str], float]:
    names = ("Limits for the mean", "Limits for one run")
    return {
        (name, side): value
        for name, (_, low, high) in zip(names, limits(forecast), strict=True)
        for side, value in (("Low", low), ("High", high))
    }


def _his(bounds: pd.DataFrame) -> pd.DataFrame:
    return bounds["Limits for the mean"].rename(columns=str.lower)


def _by_part(frame: pd.DataFrame, digits: int) -> Table:
    named = frame.rename(index=PARTS, columns={"total": "Total"})
    return Table(named.rename_axis(["Runs used", "Year"]), default=digits)
