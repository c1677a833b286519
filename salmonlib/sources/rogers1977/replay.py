"""The report's fits and forecasts with Rogers's own settings, which the ledger checks."""

from salmonlib.models.cycle_lines import CycleForecast, forecast_cycle_lines
from salmonlib.sources.rogers1977.data import AREA_PERIODS, broods, runs
from salmonlib.stats.regression import LineFit, fit_line

__all__ = ["CYCLES", "lake_forecasts", "spawner_lines", "system_forecasts"]

CYCLES = {"All cycles": None, "Last three": 3}  # parts A and B of Table 5


def spawner_lines() -> dict[str, LineFit]:
    """Return on escapement, in the three groups of broods under Table 2."""
    table = broods()
    spawners = table["Escapement"]
    groups = {
        "Small escapements": table[spawners < 0.9],
        "Large escapements": table[spawners > 0.9],
        "Tower counts": table[(table.index >= 1953) & (spawners <= 1.38)],
    }
    return {name: fit_line(rows["Escapement"], rows["Return"]) for name, rows in groups.items()}


def system_forecasts() -> dict[str, list[CycleForecast]]:
    """Table 5's forecasts, in millions of fish."""
    fish = runs()
    return {
        name: [forecast_cycle_lines(fish, year, cycles=cycles) for year in range(1977, 1981)]
        for name, cycles in CYCLES.items()
    }


def lake_forecasts() -> dict[str, list[CycleForecast]]:
    """Table 8's forecasts, in thousands of fish."""
    areas = {
        area: [
            forecast_cycle_lines(runs(area), year, cycles=3, periods=periods)
            for year in (1977, 1978)
        ]
        for area, periods in AREA_PERIODS.items()
    }
    totals = [sum(rest, first) for first, *rest in zip(*areas.values(), strict=True)]
    return {**areas, "Total": totals}
