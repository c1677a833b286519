"""Run work in other processes, one for each core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from salmonlib.project import DATA_VARIABLE, Project
from salmonlib.rendering import RENDER_VARIABLE

__all__ = ["Progress", "child_environment", "side_by_side"]

Progress = Callable[[str], None]
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_AT_ONCE = 4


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
    ours = {DATA_VARIABLE: str(project.data or ""), RENDER_VARIABLE: str(project.root)}
    return {**threads, **os.environ, **ours, "PYTHONUTF8": "1"}
