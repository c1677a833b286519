"""Time the full render, both formats, with the portable engine. Unix only.

    python benchmarks/render.py [PUBLIC_DATA]

Cold means a new project with no cached results and no compiled sampler.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

COLD_SECONDS, MEMORY_MB, HELP_SECONDS = 180, 2000, 0.3


def measure(*arguments: str | Path, numba_cache: Path) -> tuple[float, float, float]:
    """Run a command. Return CPU-seconds, seconds and the peak MB of all its processes together."""
    before, start, peak = _cpu(), time.monotonic(), 0
    process = subprocess.Popen(
        [sys.executable, "-m", "salmonlib", *map(str, arguments)],
        env={**os.environ, "NUMBA_CACHE_DIR": str(numba_cache)},
        stdout=subprocess.DEVNULL,
    )
    while True:
        try:
            code = process.wait(0.2)
            break
        except subprocess.TimeoutExpired:
            peak = max(peak, _resident(process.pid))
    if code:
        sys.exit(f"salmonlib {arguments[0]} failed.")
    return _cpu() - before, time.monotonic() - start, peak / 1e6


def _cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _resident(pid: int) -> int:
    try:
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    except psutil.Error:  # one of them has just ended
        return 0


def main() -> None:
    """Print each figure beside its target."""
    data = ["--data", sys.argv[1]] if sys.argv[1:] else []
    with tempfile.TemporaryDirectory() as scratch:
        book, cache = Path(scratch, "book"), Path(scratch, "numba")
        measure("new", book, numba_cache=cache)
        limit: float = COLD_SECONDS
        for name in ("cold", "warm"):
            cpu, wall, peak = measure(
                "render", book, "--engine", "portable", *data, numba_cache=cache
            )
            print(f"{name}: {cpu:.0f} CPU-s (at most {limit:.0f}), {wall:.0f} s, ", end="")
            print(f"{peak:.0f} MB (at most {MEMORY_MB})")
            limit = min(cpu, COLD_SECONDS) / 2
        times = sorted(measure("--help", numba_cache=cache)[1] for _ in range(9))
        print(f"--help: {times[4]:.2f} s, the median of 9 (at most {HELP_SECONDS})")


if __name__ == "__main__":
    main()
