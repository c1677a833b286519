"""The fits that the chapter on younger Chinook and its appendix share.

Edit a call and render again: both pages follow.
"""

import salmonlib as sl

report = sl.sources.ruggerone2016
largest = 4  # the most variables in a model

# Age at maturity. A river without data is simulated, and marked as such.
old = 6  # the total age from which a fish counts as old
broods = report.broods()
shares = {river: sl.older_share(table, age=old) for river, table in broods.items()}
maturity = sl.fit_maturity_stocks(shares, report.maturity_covariates(), largest=largest)

# Growth in each zone of your own scales, or else of simulated ones.
sample = report.scale_sample()
scales, vif_limit = sample.scales, 3
growth = sl.fit_growth_zones(
    scales,
    stocks=sample.stocks,
    environment=sample.environment,
    variables=sample.variables,
    largest=largest,
    vif_limit=vif_limit,
)
