"""The process that runs the chapters. It imports the libraries once, then forks for each chapter.

It reads a JSON list of chapters, each a list of cells, and writes a line of JSON for each event:
a chapter has ``started``, a cell gave ``outputs`` or an ``error``, or the chapter has ``ended``.
"""

import gc
import json
import multiprocessing
import os
import pkgutil
import signal
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import Any

from salmonlib.book.portable.shell import run_cells, the_shell
from salmonlib.memo.store import package_hash

__all__: list[str] = []

_FORKS = sys.platform == "linux"  # macOS's system libraries do not survive a fork
_MOST_AT_ONCE = 4
_PULSE = 0.25  # seconds between checks that the render is still there
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # the default of 700 slows pandas and numba's compiler
_LIBRARIES = ("pandas", "matplotlib.pyplot", "matplotlib.backends.backend_svg", "scipy.optimize")
_PACKAGES = ("display", "tables", "plots", "models", "sources")


def main() -> None:
    """Run the chapters until they end, or until nobody reads the events."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    chapters = json.load(sys.stdin)
    channel = os.dup(1)
    os.dup2(2, 1)  # what a compiled library prints is no event
    if _FORKS and len(chapters) > 1:
        _preload()
    with suppress(OSError), os.fdopen(channel, "w") as out, closing(_events(chapters)) as events:
        for event in events:
            print(json.dumps(event), file=out, flush=True)


def _preload() -> None:
    gc.disable()
    names = list(_LIBRARIES)
    for package in (import_module(f"salmonlib.{name}") for name in _PACKAGES):
        names += [m.name for m in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")]
    for name in names:
        with suppress(Exception):  # the chapter that needs it will report it, with its line
            import_module(name)
    package_hash()
    the_shell()
    gc.freeze()  # or each chapter's collector would visit, and so copy, all of this
    gc.enable()


def _events(chapters: list[list[str]]) -> Generator[dict[str, Any], None, None]:
    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    waiting = list(enumerate(chapters))
    running: dict[Any, tuple[int, Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < min(_MOST_AT_ONCE, os.cpu_count() or 1):
                number, cells = waiting.pop(0)
                reader, writer = context.Pipe(duplex=False)
                process = context.Process(target=_chapter, args=(cells, writer))
                process.start()
                writer.close()
                running[reader] = number, process
                yield {"chapter": number, "started": True}
            yield from _heard(running)
    finally:
        for _, process in running.values():
            process.kill()
            process.join()


def _heard(running: dict[Any, tuple[int, Any]]) -> Iterator[dict[str, Any]]:
    """Pass on what the chapters send. An empty event fails to be written if the render has gone."""
    wait(list(running), _PULSE)
    yield {}
    for reader, (number, process) in list(running.items()):
        event = _next_event(reader, process)
        if "ended" in event:
            process.kill()  # a thread that a cell left running would keep it alive
            process.join()
            del running[reader]
        if event:
            yield {"chapter": number, **event}


def _next_event(reader: Connection, process: Any) -> dict[str, Any]:
    alive = process.is_alive()
    with suppress(EOFError, OSError):
        if reader.poll():
            return reader.recv()
        if alive:
            return {}
    process.join()
    return {"error": f"Python stopped with status {process.exitcode}.", "ended": 0}


def _chapter(cells: list[str], writer: Connection) -> None:
    threading.Thread(target=_end_with_worker, daemon=True).start()
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed()  # a fork would give every chapter the same draws
    for event in run_cells(cells):
        writer.send(event)
    writer.send({"ended": time.process_time()})


def _end_with_worker() -> None:
    if worker := multiprocessing.parent_process():
        worker.join()
        os._exit(1)


if __name__ == "__main__":
    main()
    os._exit(0)  # unloading the libraries would take longer than many a chapter
