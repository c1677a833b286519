"""Time a forecast and a hindcast of eight rivers by every method. Needs SALMONLIB_DATA."""

import sys
import time
from collections.abc import Callable

from salmonlib.io.reader import read_quietly
from salmonlib.models.forecast import METHODS, forecast, hindcast
from salmonlib.project import Project


def report(what: str, work: Callable[[], object], target: float) -> None:
    start = time.process_time()
    work()
    print(f"{what}: {time.process_time() - start:.1f} CPU-s (target {target})")


def main() -> None:
    folder = Project.open().public("bristol-bay/reference/brood_tables")
    if folder is None:
        sys.exit("This needs the public data: run salmonlib fetch, or set SALMONLIB_DATA.")
    rivers = read_quietly(*sorted(folder.glob("*.csv")))
    print(f"{len(rivers)} rivers, {len(METHODS)} methods and the ensemble")
    report("one forecast", lambda: forecast(rivers), 10)
    report("hindcast of 2000-2025", lambda: hindcast(rivers, range(2000, 2026)), 60)


if __name__ == "__main__":
    main()
