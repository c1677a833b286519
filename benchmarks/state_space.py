"""Time the state-space model beside JAGS, and check its intervals on simulated stocks.

    python benchmarks/state_space.py PUBLIC_DATA [--maturity M] [--jags-iterations N] [--stocks N]

The measure is the smallest bulk effective sample size of any parameter, per CPU-second. Ours
includes warm-up and diagnostics. JAGS's leaves out its burn-in, which favours it. The
same draws show whether the two posteriors agree.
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
from salmonlib.models.state_space.diagnostics import summarise
from salmonlib.models.state_space.preparation import fitted_covariates

FIRST, LATER, FIT = "first command, compiling", "later commands", "a fit, once compiled"
TARGETS, TARGET_MEGABYTES, TARGET_ERRORS = {FIRST: 10, LATER: 100, FIT: 100}, 1000, 4
KUSKOKWIM = "chinook/reference/kuskokwim_input.csv"
CHAINS, BURN_IN = 4, 1500
CONCENTRATION = 30  # of simulated maturity, where it varies
MONITORED = ("lnalpha", "beta", "rho", "sigma", "on", "effect", "maturity", "log_recruits", "rate")
MODELS = {  # JAGS's file, and what else it monitors
    "constant": ("state_space.jags", ()),
    "varying": ("state_space_varying.jags", ("D", "mean_U", "p")),
}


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
        for name in (FIRST, LATER):
            command = (sys.executable, "-m", "salmonlib", "state-space", file)
            table, seconds = child(*command, folder=".", NUMBA_CACHE_DIR=folder)
            rates[name] = pd.read_csv(io.StringIO(table))["ess_bulk"].min(), seconds
    return rates


def timed_fit(observed: StockObservations, maturity: str) -> tuple[pd.DataFrame, float]:
    fit_state_space(observed, maturity=maturity, draws=250, warn=False)
    start = time.process_time()
    fit = fit_state_space(observed, maturity=maturity, warn=False)
    return fit.summary, time.process_time() - start


def r_dump(values: dict[str, object]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value, float)
        cells = f"c({','.join(map(str, array.ravel('F')))})".replace("nan", "NA")
        shaped = f"structure({cells}, .Dim=c{array.shape})" if array.ndim == 2 else cells
        lines.append(f'"{name}" <- {shaped}\n')
    return "".join(lines)


def jags_data(observed: StockObservations) -> dict[str, object]:
    covariates, _ = fitted_covariates(observed, standardise=True)
    if covariates.empty:  # JAGS needs one, and this one has no effect
        covariates = covariates.assign(none=0.0)
    aged = observed.aged.fillna(0).round()
    return {
        **{name: getattr(observed, name) for name in ("escapement", "harvest")},
        **{name: getattr(observed, name).fillna(1) for name in ("escapement_cv", "harvest_cv")},
        "aged": aged,
        "sample": aged.sum(axis=1),
        "X": covariates,
        "years": len(observed.years),
        "ages": len(observed.ages),
        "oldest": observed.ages[-1],
        "linked": len(covariates),
        "covariates": covariates.shape[1],
    }


def jags_chain(
    observed: StockObservations, maturity: str, iterations: int, seed: int
) -> tuple[pd.DataFrame, float]:
    """Return one chain's draws, and the share of its CPU-seconds that they took."""
    run, (model, more) = observed.escapement + observed.harvest, MODELS[maturity]
    start = {
        "lnalpha": 1.5,
        "beta": 1 / run.mean(),
        "tau": 10,
        "rate" if maturity == "constant" else "share": (observed.harvest / run).fillna(0.5),
        "log_recruits": [np.log(run.mean())] * (len(observed.brood_years) + observed.ages[-1]),
        ".RNG.seed": seed,
    }
    if maturity == "varying":
        start |= {"scale": 0.2, "rate_scale": 0.3, "mean_share": 0.5}
    script = [
        *("model in model.jags", "data in data.R", "compile", "parameters in start.R"),
        *("initialize", "adapt 1000", f"update {BURN_IN - 1000}"),
        *(f"monitor {name}" for name in (*MONITORED, *more)),
        *(f"update {iterations}", "coda *\n"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(Path(__file__).with_name(model), Path(folder, "model.jags"))
        Path(folder, "data.R").write_text(r_dump(jags_data(observed)))
        Path(folder, "start.R").write_text(r_dump(start) + '".RNG.name" <- "base::Super-Duper"\n')
        Path(folder, "script").write_text("\n".join(script))
        _, seconds = child("jags", "script", folder=folder)
        names = np.loadtxt(Path(folder, "CODAindex.txt"), str, usecols=0)
        values = np.loadtxt(Path(folder, "CODAchain1.txt"), usecols=1)
    draws = pd.DataFrame(values.reshape(len(names), -1).T, columns=names)
    return draws, seconds * iterations / (iterations + BURN_IN)


def timed_jags(
    observed: StockObservations, maturity: str, iterations: int
) -> tuple[pd.DataFrame, float]:
    chains = [jags_chain(observed, maturity, iterations, seed + 1) for seed in range(CHAINS)]
    summary = summarise(pd.concat(draws for draws, _ in chains), CHAINS)
    return summary.rename(our_names(observed)), sum(seconds for _, seconds in chains)


def our_names(observed: StockObservations) -> dict[str, str]:
    """Translate JAGS's names, which count from 1."""
    broods = range(observed.years[0] - observed.ages[-1], observed.brood_years[-1] + 1)
    families = {
        ("on[{}]", "w"): observed.covariates.columns,
        ("effect[{}]", "effect"): observed.covariates.columns,
        ("maturity[{}]", "pi"): observed.ages,
        ("log_recruits[{}]", "log_R"): broods,
        ("rate[{}]", "U"): observed.years,
        **{(f"p[{{}},{a}]", f"p{age}"): broods for a, age in enumerate(observed.ages, 1)},
    }
    return {"sigma": "sigma_R"} | {
        theirs.format(number): f"{ours}[{label}]"
        for (theirs, ours), labels in families.items()
        for number, label in enumerate(labels, 1)
    }


def report_agreement(ours: pd.DataFrame, jags: pd.DataFrame) -> None:
    gaps = (ours["mean"] - jags["mean"]).abs() / np.hypot(ours["mcse_mean"], jags["mcse_mean"])
    print(
        f"{gaps.count()} posterior means differ from JAGS's by at most {gaps.max():.1f} Monte "
        f"Carlo errors ({gaps.idxmax()}; target {TARGET_ERRORS}). The highest R-hat is "
        f"{ours['rhat'].max():.3f}, and JAGS's {jags['rhat'].max():.3f} (target under 1.01)"
    )


def report_speed(file: Path, maturity: str, iterations: int) -> None:
    observed, rates = read_observations(file), {}
    if maturity == "constant":
        rates = command_rates(file)
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"peak memory: {megabytes:.0f} MB (target under {TARGET_MEGABYTES})")
    ours, seconds = timed_fit(observed, maturity)
    rates[FIT] = ours["ess_bulk"].min(), seconds
    if iterations and shutil.which("jags"):
        jags, seconds = timed_jags(observed, maturity, iterations)
        rates["JAGS"] = jags["ess_bulk"].min(), seconds
        report_agreement(ours, jags)
    for name, (size, seconds) in rates.items():
        line = (
            f"{name}: {size:,.0f} effective samples in {seconds:.1f} CPU-s, {size / seconds:,.1f}/s"
        )
        if "JAGS" in rates and name != "JAGS":
            line += f", {size / seconds / np.divide(*rates['JAGS']):.0f} times JAGS"
        print(line + (f" (target {TARGETS[name]} times JAGS)" if name in TARGETS else ""))


def report_recovery(stocks: int, maturity: str) -> None:
    effects = {"strong": 0.3, "weak": 0.15, **{f"idle{number}": 0.0 for number in range(6)}}
    concentration = CONCENTRATION if maturity == "varying" else None
    covered, found, converged, warned = [], [], 0, 0
    for seed in range(stocks):
        stock = simulate_stock(effects=effects, concentration=concentration, seed=seed)
        fit = fit_state_space(stock.observations, maturity=maturity, draws=500, warn=False)
        limits = fit.summary.loc[stock.truth.index]
        covered.append(stock.truth.between(limits["q2.5"], limits["q97.5"]))
        found.append(fit.effects["inclusion"].drop("rho") > 0.5)
        converged += fit.converged
        warned += any("scatter" in problem for problem in fit.problems)
    print(f"{stocks} simulated stocks, {converged} converged, {warned} warned of scattered ages")
    for title, results in (("95% intervals cover", covered), ("inclusion above 0.5", found)):
        families = pd.concat(results).rename(lambda name: re.sub(r"\[\d+\]|\d", "", name))
        shares = families.groupby(level=0, sort=False).mean()
        print(f"{title}:", ", ".join(f"{name} {share:.0%}" for name, share in shares.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=os.environ.get("SALMONLIB_DATA"))
    parser.add_argument("--maturity", choices=MODELS, help="only this model")
    parser.add_argument("--file", type=Path, help="observations to fit in place of Kuskokwim's")
    parser.add_argument("--jags-iterations", type=int, default=15_000, help="a chain; 0 skips JAGS")
    parser.add_argument("--stocks", type=int, default=100, help="to simulate; 0 skips them")
    arguments = parser.parse_args()
    file = arguments.file or (arguments.data and arguments.data / KUSKOKWIM)
    if file is None:
        print("No public data, so no timing: give their folder, or set SALMONLIB_DATA.")
    for maturity in [arguments.maturity] if arguments.maturity else MODELS:
        print(f"With {maturity} maturity")
        if file:
            report_speed(file.resolve(), maturity, arguments.jags_iterations)
        if arguments.stocks:
            report_recovery(arguments.stocks, maturity)


if __name__ == "__main__":
    main()
