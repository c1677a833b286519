"""Read counts of salmon from files as people keep them.

Guessing and reading are two jobs. `propose` weighs the evidence and makes a `reading`: each
table's place, each column's role and units, the kind of year and the stocks' names. `stored`
keeps that as a file. `apply` follows it, and guesses nothing.
"""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from salmonlib.errors import DataWarning, InputError
from salmonlib.io.grid import read_grids
from salmonlib.io.reader.apply import Misfit, apply
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.propose import propose
from salmonlib.io.reader.reading import Reading
from salmonlib.io.reader.report import Refusal, Stocks
from salmonlib.io.reader.sources import open_as_read, redirected, table_files
from salmonlib.io.reader.stored import load_reading

__all__ = ["Stocks", "follow", "read", "read_quietly"]


def read(
    *paths: str | os.PathLike[str],
    year_kind: Literal["brood", "return"] | None = None,
    units: Literal["fish", "thousands", "millions"] | None = None,
    sheet: str | Sequence[str] = (),
    only: str | Sequence[str] = (),
    name: str | None = None,
    column: Mapping[str, str] | None = None,
    ignore: str | Sequence[str] = (),
    age_notation: Literal["european", "gilbert-rich", "day.month", "month.day"] | None = None,
    age: str | None = None,
    shares: bool = False,
    blank_as_zero: bool = False,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    missing: str | Sequence[str] = (),
    add_repeats: bool = False,
    measure: Literal["escapement", "catch", "run"] | None = None,
    reading: str | os.PathLike[str] | None = None,
) -> Stocks:
    """Read CSV, TSV or Excel files into a `ReturnTable` for each stock, in single fish.

    Tables may be wide or long, by brood or return year, with spawners in the same file or
    another. They may hold counts by age, age samples, yearly or daily totals, or single fish.
    The options settle what a file leaves open, and an `InputError` names the one that is needed.
    Suspect data give a `DataWarning`; ``report()`` says how each file was read.

    ``save_reading()`` stores how they were read. Give that file as ``reading`` and nothing is
    guessed again, however many seasons are added. Without paths, it reads its own files.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "Kenai.csv")
    ...     _ = path.write_text("Brood year;Spawners;4_2;5_2\\n2018;400;300;900\\n2019;500;350;")
    ...     stocks = read(path)
    >>> stocks["Kenai"].fish
            1.2    1.3
    year
    2022  300.0    NaN
    2023  350.0  900.0
    """
    options = {key: value for key, value in locals().items() if key != "paths"}
    stocks = read_quietly(*paths, **options)
    for message in stocks.warnings:
        warnings.warn(message, DataWarning, stacklevel=2)
    return stocks


def read_quietly(
    *paths: str | os.PathLike[str], reading: str | os.PathLike[str] | None = None, **given: Any
) -> Stocks:
    """As `read`, for callers that show the result's ``warnings`` themselves."""
    options = Options.of(given)
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"read takes paths, one by one, not a {type(path).__name__}.")
    files = table_files([Path(path) for path in paths]) if paths or not reading else []
    if reading:
        remedy = "store a new one with salmonlib read FILE... --save"
        return follow(_adjusted(load_reading(Path(reading)), files, options), Path(reading), remedy)
    try:
        grids = {file: read_grids(file, encoding=options.encoding) for file in files}
        return apply(propose(grids, options), grids)
    except Refusal as error:
        advice = [text for text in error.advice if not _offers_again(text, options)]
        raise InputError(" ".join([error.problem, *advice])) from None


def follow(reading: Reading, path: Path, remedy: str) -> Stocks:
    """Apply a reading that is stored at ``path``. The ``remedy`` says how to replace it."""
    try:
        return apply(reading, open_as_read(reading))
    except Misfit as error:
        raise InputError(
            f"{error.problem} So the file no longer fits the reading in {path}. Put the file back "
            f"as it was, correct the reading, or {remedy}."
        ) from None
    except Refusal as error:
        advice = [t for t in error.advice if not _offers_again(t, Options.of(reading.options))]
        where = [f"The reading in {path} is being followed: to give an option, {remedy}."]
        raise InputError(" ".join([error.problem, *advice, *where * bool(advice)])) from None


def _adjusted(reading: Reading, files: Sequence[Path], options: Options) -> Reading:
    for option in options.given().keys() - {"only", "name"}:
        raise InputError(
            f"--{option.replace('_', '-')} cannot go with a stored reading, which already says "
            "how to read the files. Correct the reading, or leave it out."
        )
    reading = redirected(reading, files) if files else reading
    return replace(
        reading, only=list(options.only) or reading.only, name=options.name or reading.name
    )


def _offers_again(advice: str, options: Options) -> bool:
    """Whether advice offers an option that was given: any value of it, or this one of a list."""
    for name, value in options.given().items():
        flag = "--" + name.replace("_", "-")
        values = [f"{r}={h}" for r, h in value.items()] if isinstance(value, dict) else value
        endings = [f'[ =]"{re.escape(v)}"' for v in values] if isinstance(values, list) else [r"\b"]
        if any(re.search(flag + ending, advice, re.IGNORECASE) for ending in endings):
            return True
    return False
