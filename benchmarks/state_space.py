"""Time the state-space model beside JAGS, and check its intervals on simulated stocks.

    python benchmarks/state_space.py PUBLIC_DATA [--jags-iterations N] [--stocks N]

The measure is the smallest bulk effective sample size of any parameter, per CPU-second. Ours
includes warm-up and diagnostics. JAGS's leaves out its burn-in, which favours it.
"""

import argparse
import io
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from salmonlib.io.observations import read_observations
from salmonlib.models.state_space import StockObservations, fit_state_space, simulate_stock
from salmonlib.models.state_space.result import summarise

TARGET_COMPILED, TARGET_FIRST_RUN, TARGET_MEGABYTES = 100, 10, 1000
CHAINS, BURN_IN = 4, 1500
MONITORED = ("lnalpha", "beta", "rho", "sigma", "on", "effect", "maturity", "log_recruits", "rate")


def child(*command: object, folder: str, **variables: str) -> tuple[str, float]:
    """Run a program, and return its output and its CPU-seconds."""
    before = os.times()
    done = subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout, sum(os.times()[2:4]) - sum(before[2:4])


def command_rates(file: Path) -> dict[str, tuple[float, float]]:
    """Run the whole command twice, from an empty cache of compiled code."""
    rates = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in ("first command, compiling", "later commands"):
            command = (sys.executable, "-m", "salmonlib", "state-space", file)
            table, seconds = child(*command, folder=".", NUMBA_CACHE_DIR=folder)
            rates[name] = pd.read_csv(io.StringIO(table))["ess_bulk"].min(), seconds
    return rates


def fit_rate(observed: StockObservations) -> tuple[float, float]:
    fit_state_space(observed, draws=250, warn=False)
    start = time.process_time()
    fit = fit_state_space(observed)
    return fit.summary["ess_bulk"].min(), time.process_time() - start


def r_dump(values: dict[str, object]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value, float)
        cells = f"c({','.join(map(str, array.ravel('F')))})"
        shaped = f"structure({cells}, .Dim=c{array.shape})" if array.ndim == 2 else cells
        lines.append(f'"{name}" <- {shaped}\n')
    return "".join(lines)


def jags_data(observed: StockObservations) -> dict[str, object]:
    covariates = observed.covariates.loc[observed.brood_years]
    series = ("escapement", "escapement_cv", "harvest", "harvest_cv")
    return {
        **{name: getattr(observed, name) for name in series},
        "aged": observed.aged.round(),
        "sample": observed.aged.round().sum(axis=1),
        "X": covariates,
        "years": len(observed.years),
        "ages": len(observed.ages),
        "oldest": observed.ages[-1],
        "linked": len(covariates),
        "covariates": covariates.shape[1],
    }


def jags_chain(
    observed: StockObservations, iterations: int, seed: int
) -> tuple[pd.DataFrame, float]:
    """Return one chain's draws, and the share of its CPU-seconds that they took."""
    run = observed.escapement + observed.harvest
    start = {
        "lnalpha": 1.5,
        "beta": 1 / run.mean(),
        "tau": 10,
        "rate": observed.harvest / run,
        "log_recruits": [np.log(run.mean())] * (len(observed.brood_years) + observed.ages[-1]),
        ".RNG.seed": seed,
    }
    script = [
        *("model in model.jags", "data in data.R", "compile", "parameters in start.R"),
        *("initialize", "adapt 1000", f"update {BURN_IN - 1000}"),
        *(f"monitor {name}" for name in MONITORED),
        *(f"update {iterations}", "coda *\n"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(Path(__file__).with_suffix(".jags"), Path(folder, "model.jags"))
        Path(folder, "data.R").write_text(r_dump(jags_data(observed)))
        Path(folder, "start.R").write_text(r_dump(start) + '".RNG.name" <- "base::Super-Duper"\n')
        Path(folder, "script").write_text("\n".join(script))
        _, seconds = child("jags", "script", folder=folder)
        names = np.loadtxt(Path(folder, "CODAindex.txt"), str, usecols=0)
        values = np.loadtxt(Path(folder, "CODAchain1.txt"), usecols=1)
    draws = pd.DataFrame(values.reshape(len(names), -1).T, columns=names)
    return draws, seconds * iterations / (iterations + BURN_IN)


def jags_rate(observed: StockObservations, iterations: int) -> tuple[float, float]:
    chains = [jags_chain(observed, iterations, seed) for seed in range(1, CHAINS + 1)]
    summary = summarise(pd.concat(draws for draws, _ in chains), CHAINS)
    return summary["ess_bulk"].min(), sum(seconds for _, seconds in chains)


def report_speed(file: Path, iterations: int) -> None:
    observed, rates = read_observations(file), command_rates(file)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"peak memory: {megabytes:.0f} MB (target under {TARGET_MEGABYTES})")
    rates["a fit, once compiled"] = fit_rate(observed)
    targets = {
        "first command, compiling": TARGET_FIRST_RUN,
        "a fit, once compiled": TARGET_COMPILED,
    }
    if iterations and shutil.which("jags"):
        rates["JAGS"] = jags_rate(observed, iterations)
    for name, (size, seconds) in rates.items():
        line = (
            f"{name}: {size:,.0f} effective samples in {seconds:.1f} CPU-s, {size / seconds:,.1f}/s"
        )
        if "JAGS" in rates and name != "JAGS":
            line += f", {size / seconds / np.divide(*rates['JAGS']):.0f} times JAGS"
        print(line + (f" (target {targets[name]} times JAGS)" if name in targets else ""))


def report_recovery(stocks: int) -> None:
    effects = {"strong": 0.3, "weak": 0.15, **{f"idle{number}": 0.0 for number in range(6)}}
    covered, found, converged = [], [], 0
    for seed in range(stocks):
        stock = simulate_stock(effects=effects, seed=seed)
        fit = fit_state_space(stock.observations, draws=500, warn=False)
        limits = fit.summary.loc[stock.truth.index]
        covered.append(stock.truth.between(limits["q2.5"], limits["q97.5"]))
        found.append(fit.effects["inclusion"].drop("rho") > 0.5)
        converged += fit.converged
    print(f"{stocks} simulated stocks, {converged} converged")
    for title, results in (("95% intervals cover", covered), ("inclusion above 0.5", found)):
        families = pd.concat(results).rename(lambda name: re.sub(r"\[\d+\]|\d", "", name))
        shares = families.groupby(level=0, sort=False).mean()
        print(f"{title}:", ", ".join(f"{name} {share:.0%}" for name, share in shares.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=os.environ.get("SALMONLIB_DATA"))
    parser.add_argument("--jags-iterations", type=int, default=15_000, help="a chain; 0 skips JAGS")
    parser.add_argument("--stocks", type=int, default=100, help="to simulate; 0 skips them")
    arguments = parser.parse_args()
    if arguments.data is None:
        print("No public data, so no timing: give their folder, or set SALMONLIB_DATA.")
    else:
        file = arguments.data.resolve() / "chinook/reference/kuskokwim_input.csv"
        report_speed(file, arguments.jags_iterations)
    if arguments.stocks:
        report_recovery(arguments.stocks)


if __name__ == "__main__":
    main()
