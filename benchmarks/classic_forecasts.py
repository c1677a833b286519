"""CPU time of the 1967 and 1977 methods, which a hindcast calls thousands of times."""

import time
from collections.abc import Callable
from timeit import timeit

from salmonlib.models.cycle_lines import forecast_cycle_lines
from salmonlib.models.power_ricker import fit_power_ricker
from salmonlib.models.probability_tree import maturity_schedule, probability_tree
from salmonlib.sources import cunningham2012

CALLS = 200
TARGET = 5.0  # milliseconds a call


def main() -> None:
    """Time each method on the printed Wood River table."""
    wood, ages = cunningham2012.printed_returns()["Wood"], ["1.2", "1.3", "2.2", "2.3"]
    broods = wood.to_brood()
    returns = 3 * broods.escapement.loc[2005:2007]
    methods: dict[str, Callable[[], object]] = {
        "cycle lines": lambda: forecast_cycle_lines(wood.fish, 2012),
        "power Ricker": lambda: fit_power_ricker(broods.escapement, broods.recruits, warn=False),
        "probability tree": lambda: probability_tree(
            returns, maturity_schedule(broods.fish[ages], warn=False), parents=wood.fish
        ).run(2011),
    }
    for name, method in methods.items():
        milliseconds = 1e3 * timeit(method, number=CALLS, timer=time.process_time) / CALLS
        print(f"{name}: {milliseconds:.2f} CPU-ms a call (target: at most {TARGET:g})")


if __name__ == "__main__":
    main()
