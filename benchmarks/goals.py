"""Time the escapement goals, and measure how often their 90% intervals hold a known Smsy."""

import time

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.models.goals import REGRESSIONS, estimate_goals, reference_points
from salmonlib.sources.cunningham2012 import printed_returns

LOG_ALPHA, BETA, SIGMA, BROODS, STOCKS = 1.5, 1e-5, 0.5, 40, 300


def simulate(phi: float, seed: int) -> ReturnTable:
    random = np.random.default_rng(seed)
    spawners = pd.Series(random.uniform(1e4, 2e5, BROODS), range(1950, 1950 + BROODS))
    errors = lfilter([1], [1, -phi], random.normal(0, SIGMA, 2 * BROODS))[BROODS:]
    recruits = spawners * np.exp(LOG_ALPHA - BETA * spawners + errors)
    return BroodTable("Simulated", recruits.to_frame("5"), spawners).to_returns()


def coverage(model: str, phi: float) -> float:
    truth = reference_points("ricker", LOG_ALPHA + SIGMA**2 / 2 / (1 - phi**2), BETA)["Smsy"][0]
    limits = pd.DataFrame(
        estimate_goals(simulate(phi, seed), model=model).estimates.loc["Smsy"]
        for seed in range(STOCKS)
    )
    return float(((limits["low"] < truth) & (truth < limits["high"])).mean())


def main() -> None:
    tables, start = printed_returns(), time.process_time()
    for table in tables.values():
        for model in REGRESSIONS:
            estimate_goals(table, model=model)
    print(f"eight rivers, four regressions: {time.process_time() - start:.1f} CPU-s")
    for model, phi in (("ricker", 0.0), ("ricker_ar1", 0.5)):
        print(
            f"{model}, {STOCKS} simulated stocks: {coverage(model, phi):.0%} covered (target 90%)"
        )


if __name__ == "__main__":
    main()
