"""Time the Bristol Bay run reconstruction: python benchmarks/reconstruction.py [PUBLIC_DATA]"""

import argparse
import os
import resource
import sys
import time
import warnings
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy.optimize import minimize

from salmonlib.errors import SalmonlibWarning
from salmonlib.io.agency import read_inputs
from salmonlib.models.reconstruction import reconstruct
from salmonlib.models.reconstruction.fit import SeasonFit, fit_season, standardised
from salmonlib.models.reconstruction.likelihood import objective
from salmonlib.models.reconstruction.problem import Problem
from salmonlib.models.reconstruction.search import starting_point

TARGET_SECONDS = 15
TARGET_MEGABYTES = 500
TARGET_SPEED_UP = 20


def baseline(fit: SeasonFit) -> float:
    """L-BFGS-B with numerical gradients, from our start and with our scaling of the unknowns."""
    season, estimated = fit.season, fit.season.genetic_weight > 0
    start = starting_point(season, fit.parameters.availability, len(fit.parameters.selectivity))
    problem = Problem(season, start, season.present, estimated)

    def value(unknowns: np.ndarray) -> float:  # it cannot step back from infinity
        at = standardised(season, problem.parameters(unknowns))
        return min(objective(season, at), 1e9)

    options = {"maxfun": 10**6, "ftol": 1e-12}
    return float(minimize(value, problem.start, method="L-BFGS-B", options=options).fun)


def main() -> bool:
    """Print each figure beside its target, and say whether all are met."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", default=os.environ.get("SALMONLIB_DATA", "public-data"))
    parser.add_argument("--every", type=int, default=9, help="compare on every nth fit")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", SalmonlibWarning)

    inputs = read_inputs(Path(arguments.data) / "bristol-bay" / "inputs")
    result = reconstruct(inputs.observations, inputs.fishery)
    seconds = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{result.fits['converged'].sum()} of {len(result.fits)} fits converged")
    print(f"all years, with imports: {seconds:.1f} CPU-s (target {TARGET_SECONDS})")
    print(f"peak memory: {megabytes:.0f} MB (target {TARGET_MEGABYTES})")

    sample = list(result.seasons.values())[:: arguments.every]
    begin = time.process_time()
    ours = [fit_season(fit.season, fit.parameters.availability).objective for fit in sample]
    middle = time.process_time()
    excess = np.array([baseline(fit) for fit in sample]) - ours
    fast, slow = middle - begin, time.process_time() - middle
    print(f"{len(sample)} fits: {fast:.2f} CPU-s; L-BFGS-B, numerical gradients: {slow:.1f} CPU-s")
    print(f"speed-up: {slow / fast:.0f} times (target {TARGET_SPEED_UP})")
    print(f"L-BFGS-B ended over 0.001 higher in {(excess > 1e-3).sum()}, ", end="")
    print(f"lower in {(excess < -1e-3).sum()}")
    return (
        seconds <= TARGET_SECONDS
        and megabytes <= TARGET_MEGABYTES
        and slow >= TARGET_SPEED_UP * fast
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
