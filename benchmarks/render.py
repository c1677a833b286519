"""Time renders to HTML and PDF with the portable engine, and watch their memory. Unix only.

    python benchmarks/render.py [PUBLIC_DATA] [--case book] [--case one] [--case many]

The cases are the whole book, a report on one stock and a report on 80. The stocks are simulated:
60 years of 10 ages. Cold means a new project with no cached results and no compiled sampler.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil

HELP_SECONDS = 0.3
# Each age's weight in the run.
AGES = dict.fromkeys(("0.2", "0.3", "1.1", "1.4", "2.1", "2.4"), 1) | {
    "1.2": 30,
    "1.3": 30,
    "2.2": 15,
    "2.3": 10,
}


class Cost(NamedTuple):
    """What a command and all the processes that it started have used."""

    cpu_seconds: float
    seconds: float
    peak_mb: float


class Case(NamedTuple):
    """A project, with no stocks for the whole book, and the limits on its renders."""

    stocks: int
    cpu_seconds: dict[str, int | None]
    peak_mb: int | None


CASES = {
    "book": Case(0, {"cold": 180, "warm": 60}, 2000),
    "one": Case(1, {"cold": 15}, None),
    "many": Case(80, {"cold": None}, 1000),
}


def measure(*arguments: str | Path, numba_cache: Path) -> Cost:
    """Run a command.

    The system counts a process's time only if its parent waited for it, so each is also watched.
    Memory that forked processes share is counted once for each.
    """
    before, start, peak = _waited_cpu(), time.monotonic(), 0
    watched: dict[psutil.Process, float] = {}
    process = psutil.Popen(
        [sys.executable, "-m", "salmonlib", *map(str, arguments)],
        env={**os.environ, "NUMBA_CACHE_DIR": str(numba_cache)},
        stdout=subprocess.DEVNULL,
    )
    while True:
        try:
            code = process.wait(0.1)
            break
        except psutil.TimeoutExpired:
            peak = max(peak, _watch(process, watched))
    if code:
        sys.exit(f"salmonlib {arguments[0]} failed.")
    cpu = max(_waited_cpu() - before, sum(watched.values()))
    return Cost(cpu, time.monotonic() - start, peak / 1e6)


def _waited_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _watch(process: psutil.Process, watched: dict[psutil.Process, float]) -> int:
    """Note each process's own CPU time so far, and return the bytes that they hold together."""
    resident = 0
    with suppress(psutil.Error):
        for each in {process, *process.children(recursive=True), *watched}:
            with suppress(psutil.Error):  # it has ended
                times = each.cpu_times()
                watched[each] = times.user + times.system
                resident += each.memory_info().rss
    return resident


def simulated_stocks(count: int) -> pd.DataFrame:
    """Return each stock's yearly escapement and run by age, in fish."""
    generator, years, frames = np.random.default_rng(1), range(1963, 2023), []
    for number in range(1, count + 1):
        run = 1e6 * generator.lognormal(0, 0.5, len(years))
        fish = generator.dirichlet(list(AGES.values()), len(years)) * run[:, None]
        escapement = run * generator.uniform(0.3, 0.6, len(years))
        frame = pd.DataFrame(fish, columns=list(AGES))
        frames.append(frame.assign(stock=f"River {number}", year=years, escapement=escapement))
    return pd.concat(frames).round()


def run_case(name: str, folder: Path, data: str | None) -> None:
    """Start a case's project in an empty folder, and print each render's cost."""
    case, project, cache = CASES[name], folder / "project", folder / "numba"
    stocks: list[str | Path] = []
    if case.stocks:
        simulated_stocks(case.stocks).to_csv(folder / "runs.csv", index=False)
        stocks = ["--stock", folder / "runs.csv"]
    measure("new", project, *stocks, numba_cache=cache)
    public = ["--data", data] if data and not case.stocks else []
    for state, limit in case.cpu_seconds.items():
        cost = measure("render", project, "--engine", "portable", *public, numba_cache=cache)
        print(
            f"{name}, {state}: {cost.cpu_seconds:.1f} CPU-s{_at_most(limit)}, {cost.seconds:.0f} s,"
            f" {cost.peak_mb:.0f} MB{_at_most(case.peak_mb)}",
            flush=True,
        )


def _at_most(limit: float | None) -> str:
    return f" (at most {limit})" if limit else ""


def main() -> None:
    """Print each figure beside its target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", metavar="PUBLIC_DATA")
    parser.add_argument("--case", action="append", choices=CASES)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.case or CASES:
            Path(scratch, name).mkdir()
            run_case(name, Path(scratch, name), options.data)
        times = sorted(measure("--help", numba_cache=Path(scratch)).seconds for _ in range(9))
        print(f"--help: {times[4]:.2f} s, the median of 9{_at_most(HELP_SECONDS)}")


if __name__ == "__main__":
    main()
