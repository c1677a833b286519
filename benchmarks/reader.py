"""How the reader's cost grows with its input, and how soon it refuses a file that is too large.

Run with ``python benchmarks/reader.py``. The tables are simulated. Times are CPU-seconds, the
best of three, without the imports.
"""

import csv
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

from salmonlib.errors import InputError
from salmonlib.io.grid import MAX_BYTES, MAX_CELLS
from salmonlib.io.reader import read_quietly

AGES = [f"{freshwater}.{ocean}" for freshwater in range(4) for ocean in range(1, 6)][:18]
STOCKS, YEARS = 8, 60
Rows = Iterator[list[object]]


def wide(stocks: int, years: int) -> Rows:
    """A row for each stock and year."""
    rng = np.random.default_rng(0)
    yield ["Stock", "Return year", "Escapement", *AGES]
    for stock in range(stocks):
        for year in range(2020 - years, 2020):
            yield [f"River {stock}", year, 5000, *rng.uniform(1e3, 1e5, len(AGES)).round(1)]


def long(stocks: int, years: int) -> Rows:
    """A row for each stock, year and age."""
    _, *rows = wide(stocks, years)
    yield ["Stock", "Return year", "Escapement", "Age", "Fish"]
    for row in rows:
        yield from ([*row[:3], *cell] for cell in zip(AGES, row[3:], strict=True))


def write(path: Path, rows: Rows) -> Path:
    """Save rows as CSV or as a workbook, by the path's suffix."""
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def seconds(action: Callable[[], object]) -> float:
    """The least CPU time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return min(times)


def refuse(path: Path) -> None:
    """Read a file that must be refused for its size."""
    try:
        read_quietly(path)
    except InputError as error:
        if "too large" in str(error):
            return
    raise SystemExit(f"{path.name} was not refused for its size")


def main(folder: Path) -> None:
    """Print each figure beside its target."""
    print(f"{STOCKS} stocks, {YEARS} years, {len(AGES)} ages; target: 10 times costs at most 12")
    sizes = ((STOCKS, YEARS), (10 * STOCKS, YEARS), (STOCKS, 10 * YEARS))
    for rows, name in ((wide, "wide.csv"), (long, "long.csv"), (wide, "wide.xlsx")):
        usual, stocks, years = (
            seconds(partial(read_quietly, write(folder / name, rows(*size)))) for size in sizes
        )
        print(
            f"{name:10} {usual:.2f} s; 10 times the stocks {stocks / usual:.1f}; "
            f"10 times the years {years / usual:.1f}"
        )
    line = b"2001,5,6,7\n"
    for name, lines in (("bytes", MAX_BYTES // len(line) + 1), ("cells", MAX_CELLS // 4 + 1)):
        (path := folder / "large.csv").write_bytes(line * lines)
        print(f"too many {name}: refused in {seconds(partial(refuse, path)):.2f} s (target 1 s)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
