"""Fill the cache with several studies at once, each in a process of its own."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from salmonlib.book.built import built
from salmonlib.book.cache import is_cached
from salmonlib.errors import InputError, RenderError, SalmonlibError
from salmonlib.project import DATA_VARIABLE, Project

__all__ = ["Progress", "child_environment", "compute", "side_by_side"]

Progress = Callable[[str], None]
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_AT_ONCE = 4
_SLOWEST_FIRST = ["ruggerone2016", "cunningham2012", "outlook", "mueller2011"]


def compute(project: Project, studies: Iterable[str], progress: Progress) -> None:
    """Run the studies that are not in the cache."""

    def run(name: str) -> None:
        progress(f"Computing {name} ...")
        start = time.monotonic()
        _in_child(project, name)
        progress(f"Computed {name} in {time.monotonic() - start:.0f} s")

    wanted = sorted(set(studies), key=lambda name: [*_SLOWEST_FIRST, name].index(name))
    side_by_side(run, [name for name in wanted if not is_cached(built, project, name)])


def side_by_side(work: Callable[[_Item], _Result], items: list[_Item]) -> list[_Result]:
    """Do work that waits on other processes, one for each core. Start no more after an error."""
    pool = ThreadPoolExecutor(min(_MOST_AT_ONCE, os.cpu_count() or 1))
    try:
        futures = [pool.submit(work, item) for item in items]
        for future in as_completed(futures):
            future.result()
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def child_environment(project: Project) -> dict[str, str]:
    """Give another process this project's data, and one thread: its matrices are small."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return {**threads, **os.environ, DATA_VARIABLE: str(project.data or ""), "PYTHONUTF8": "1"}


def _in_child(project: Project, name: str) -> None:
    done = subprocess.run(
        [sys.executable, "-m", __name__, name],
        input=pickle.dumps(project),
        stderr=subprocess.PIPE,
        env=child_environment(project),
        check=False,
    )
    message = done.stderr.decode(errors="replace").strip()
    if done.returncode == 2:
        raise InputError(message)
    if done.returncode:
        raise RenderError(f"The study {name} failed.\n{message}")


if __name__ == "__main__":
    try:
        built(pickle.load(sys.stdin.buffer), sys.argv[1])
    except SalmonlibError as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
