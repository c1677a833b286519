"""The calls that the 1967 forecast's chapter and its appendix share.

Edit one and render again: both pages follow.
"""

import salmonlib as sl

report = sl.sources.ossiander1967

# Each year's inshore runs with their share of the high-seas catch, in fish.
inshore, at_sea = report.runs(), report.high_seas_catch()
combined = report.with_peninsula(
    {year: sl.prorate(at_sea.loc[year], inshore.loc[year]).run for year in at_sea.index}
)

# Each river's curve of return R on escapement E, in millions of fish.
broods, printed_curves = report.broods(), report.curves()
fits = {
    river: sl.fit_power_ricker(
        broods[river, "E"], broods[river, "R"], scale="arithmetic", starts=4, warn=False
    )
    for river in printed_curves
}
best_curves = {river: fit.curve for river, fit in fits.items()}

# The millions of fish that each set of curves expects of the broods of 1961 to 1963.
floors = {"Kvichak": 0.3}
by_printed = report.expected_returns(printed_curves, floors=floors)
by_best = report.expected_returns(best_curves, floors=floors)
