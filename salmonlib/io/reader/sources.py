"""From paths to parts: open each file, and read every table in it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from salmonlib.errors import InputError
from salmonlib.io.grid import Grid, read_grids
from salmonlib.io.reader.blocks import Block, find_blocks
from salmonlib.io.reader.cells import is_data
from salmonlib.io.reader.headings import stated_units
from salmonlib.io.reader.options import Options, same_text
from salmonlib.io.reader.parts import Part, read_parts
from salmonlib.io.reader.plan import make_plan
from salmonlib.io.reader.report import Account, listing

__all__ = ["read_sources", "table_files"]

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_NOT_COUNTS = re.compile(r"(?<![a-z])(lengths?|weights?|size at age|cvs?)(?![a-z])", re.IGNORECASE)
_MAX_TABLES = 1000


def table_files(paths: Sequence[Path]) -> list[Path]:
    """Each file once. A folder stands for the tables in it."""
    files: dict[Path, Path] = {}
    for path in paths:
        inside = [path]
        if path.is_dir():
            inside = [p for p in sorted(path.iterdir()) if p.suffix.lower() in _SUFFIXES]
            inside = [p for p in inside if not p.name.startswith((".", "~$"))]
        if not inside:
            raise InputError(f"{path}: this folder has no CSV or Excel file. Name the files.")
        for file in inside:
            files.setdefault(file.resolve(), file)
    if not files:
        raise InputError("No file was given. Name at least one CSV or Excel file.")
    return list(files.values())


def read_sources(paths: Sequence[Path], options: Options) -> tuple[list[Part], list[Account]]:
    """The parts in all the files, and an account of every table, used or not."""
    parts: list[Part] = []
    accounts: list[Account] = []
    sheets, headings = [], {}
    for path in table_files(paths):
        grids, before = read_grids(path, encoding=options.encoding), len(parts)
        sheets += [grid.sheet for grid in grids if grid.sheet]
        for block, account in _tables(grids, options, accounts):
            headings.update(dict.fromkeys(h.text for h in block.headings.values() if h.text))
            if plan := make_plan(block, account, options):
                parts += read_parts(plan, options)
            else:
                account.note("left out: no counts by age, and no escapement")
        if len(parts) == before:
            _check_names("--sheet", options.sheet if grids[0].sheet else (), sheets)
            raise InputError(
                f"{path}: no table of fish was found. It needs a header row, a column of "
                "four-digit years, and ages such as 1.3 (as headings, or in an 'Age' column) or "
                "an escapement. Name unusual columns with --column."
            )
    _check_names("--sheet", options.sheet, sheets)
    _check_names("--column", list(options.column.values()), list(headings))
    _check_names("--ignore", options.ignore, list(headings))
    return parts, accounts


def _tables(
    grids: Sequence[Grid], options: Options, accounts: list[Account]
) -> Iterator[tuple[Block, Account]]:
    for grid in grids:
        named = any(same_text(grid.sheet or "", wanted) for wanted in options.sheet)
        if not any(map(any, grid.rows)) or (options.sheet and grids[1:] and not named):
            continue
        other = grids[1:] and not named and (grid.hidden or _NOT_COUNTS.search(grid.sheet or ""))
        blocks = [] if other else find_blocks(grid, options)
        if len(blocks) > _MAX_TABLES:
            raise InputError(
                f"{grid.name}: too large; the limit is {_MAX_TABLES:,} tables a sheet."
            )
        for number, block in enumerate(blocks, 1):
            accounts.append(Account(grid.name + f", table {number}" * bool(blocks[1:]), grid.form))
            if grid.form.startswith("cp1252") and not options.encoding:
                accounts[-1].note("the file is not UTF-8; if names look wrong, add --encoding")
            yield block, accounts[-1]
        if not blocks:
            accounts.append(account := Account(grid.name, grid.form))
            reason = "it is hidden" if grid.hidden else "by its name it holds no counts"
            account.note(f"left out: {reason}; see --sheet" if other else "left out: no table")
            if not (other or options.units) and (units := _units_in_notes(grid)):
                account.warnings.append(
                    f"it speaks of {units}. If the other sheets are in those, add --units {units}."
                )
            if not other and 2 * sum(map(is_data, grid.rows)) > max(len(grid.rows), 5):
                account.warnings.append("it has rows of numbers, but no header that is understood.")


def _units_in_notes(grid: Grid) -> str | None:
    lines = (" ".join(row).strip() for row in grid.rows[:100])
    return next((units for line in lines for _, units in stated_units(line)), None)


def _check_names(flag: str, wanted: Sequence[str], found: Sequence[str]) -> None:
    for name in wanted:
        if not any(same_text(name, text) for text in found):
            there = f"The files have {listing(map(repr, found), most=40)}." if found else ""
            raise InputError(f"{flag}: there is no {name!r}. {there}".strip())
