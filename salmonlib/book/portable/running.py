"""Have the worker run every chapter's code, the slowest chapters first."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from salmonlib.book.compute import Progress, child_environment
from salmonlib.book.portable.syntax import Code
from salmonlib.errors import InputError, RenderError
from salmonlib.io.files import write_file
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["Output", "run_chapters"]

Output = dict[str, str]


def run_chapters(
    project: Project, chapters: dict[str, list[Code]], progress: Progress
) -> dict[str, list[list[Output]]]:
    """Return the outputs of each file's cells. No chapter sees what another has done."""
    record = project.root / ".cache" / "chapter-seconds.json"
    seconds = _read_seconds(record)
    files = [file for file, codes in chapters.items() if codes]
    files.sort(key=lambda file: (-seconds.get(file, 0), -len(chapters[file])))
    outputs: dict[str, list[list[Output]]] = {file: [] for file in chapters}
    if not files:
        return outputs
    with _worker(project, [[code.source for code in chapters[f]] for f in files]) as events:
        for event in events:
            file = files[event["chapter"]]
            if "started" in event:
                progress(f"Running {file}")
            elif "outputs" in event:
                outputs[file].append(event["outputs"])
            elif "error" in event:
                place = chapters[file][min(len(outputs[file]), len(chapters[file]) - 1)].place
                kind = InputError if event.get("input") else RenderError
                raise kind(f"{place}: {event['error']}")
            else:  # the longest is kept, since the order matters most when nothing is cached
                seconds[file] = max(event["ended"], seconds.get(file, 0))
    if any(len(outputs[file]) < len(chapters[file]) for file in files):
        raise RenderError("The process that runs the chapters stopped before they were done.")
    write_file(record, json.dumps(seconds))
    return outputs


def _read_seconds(record: Path) -> dict[str, float]:
    try:
        return {file: float(time) for file, time in json.loads(record.read_bytes()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


@contextmanager
def _worker(project: Project, cells: list[list[str]]) -> Iterator[Iterator[dict[str, Any]]]:
    """Leaving the block closes the worker's pipe, which stops it, and waits for it."""
    figures = {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": str(project.root / GENERATED / "matplotlibrc"),
    }
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "salmonlib.book.portable.worker"],
        cwd=project.root,
        env={**child_environment(project), **figures},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as worker:
        assert worker.stdin and worker.stdout
        with suppress(OSError), worker.stdin:
            worker.stdin.write(json.dumps(cells).encode())
        yield filter(None, (json.loads(line) for line in worker.stdout if line.endswith(b"\n")))
