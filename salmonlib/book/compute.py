"""What both engines give to the processes that run the chapters."""

import os
from collections.abc import Callable

from salmonlib.project import DATA_VARIABLE, Project
from salmonlib.rendering import RENDER_VARIABLE

__all__ = ["Progress", "child_environment"]

Progress = Callable[[str], None]


def child_environment(project: Project) -> dict[str, str]:
    """Give another process this project's data, and one thread: its matrices are small."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    ours = {DATA_VARIABLE: str(project.data or ""), RENDER_VARIABLE: str(project.root)}
    return {**threads, **os.environ, **ours, "PYTHONUTF8": "1"}
