"""The forecasts that Rogers's chapter and its appendix share.

Edit a call and render again: both pages follow.
"""

import salmonlib as sl

report = sl.sources.rogers1977

# The whole system, in millions of fish. An age's period is the years between its runs.
runs = report.runs()
periods = {"1.2": 4, "2.2": 4, "1.3": 5, "2.3": 5}
memories = {"All cycles": None, "Last three": 3}
forecasts = {
    name: [
        sl.forecast_cycle_lines(runs, year, cycles=cycles, periods=periods)
        for year in range(1977, 1981)
    ]
    for name, cycles in memories.items()
}

# Four areas, in thousands of fish, from the last three cycles.
area_periods = {
    "Upper lakes": {"1.2": 4, "1.3": 4},
    "Central lakes": {"1.2": 4, "1.3": 4},
    "North Nerka": {"1.2": 4, "1.3": 5},
    "Aleknagik": {"1.2": 5, "1.3": 5},
}
lakes = {
    area: [
        sl.forecast_cycle_lines(report.runs(area), year, cycles=3, periods=by_age)
        for year in (1977, 1978)
    ]
    for area, by_age in area_periods.items()
}
lakes["Total"] = [sum(areas) for areas in zip(*lakes.values(), strict=True)]
