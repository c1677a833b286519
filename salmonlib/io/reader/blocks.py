"""Find the tables on a sheet: their headers, their rows, and the text around them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from salmonlib.io.grid import Grid
from salmonlib.io.numbers import is_number
from salmonlib.io.reader.cells import JUNK, is_comment, is_data, parse_year
from salmonlib.io.reader.header import header_rows, read_headings
from salmonlib.io.reader.headings import COUNTS, YEARS, Heading, classify
from salmonlib.io.reader.options import Options

__all__ = ["Block", "find_blocks"]


@dataclass(frozen=True)
class Block:
    """One table. ``headings`` is keyed by column index, and ``body`` holds row indices."""

    grid: Grid
    top: int
    headings: dict[int, Heading]
    body: list[int]
    titles: list[str]
    """The lines above the header, nearest last."""

    def has_ages(self) -> bool:
        """Whether ages head its columns or fill one."""
        return any(h.age or h.role in ("age", "ocean") for h in self.headings.values())


def find_blocks(grid: Grid, options: Options) -> list[Block]:
    """The tables of a sheet, whether stacked, side by side, or with years across the top."""
    blocks = _stacked(grid, options) or _turned(grid, options)
    return [piece for block in blocks for piece in _side_by_side(block)]


def _stacked(grid: Grid, options: Options) -> list[Block]:
    blocks: list[Block] = []
    for data, group in itertools.groupby(range(len(grid.rows)), lambda r: is_data(grid.rows[r])):
        rows = [row for row in group if any(grid.rows[row])]
        header = [] if data else header_rows(grid, rows, options, first=not blocks)
        if not header:
            if blocks:
                blocks[-1].body.extend(rows)
            continue
        above = [row for row in rows if row < header[0]]
        below = [row for row in rows if row > header[-1]]
        if blocks:
            blocks[-1].body.extend(above)
        if blocks and _trimmed(grid.rows[header[-1]]) == _trimmed(grid.rows[blocks[-1].top]):
            blocks[-1].body.extend(below)
            continue
        titles = [line for row in above + header[:-1] if (line := _title(grid, row))]
        blocks.append(Block(grid, header[-1], read_headings(grid, header, options), below, titles))
    return [block for block in blocks if block.body]


def _trimmed(cells: Sequence[str]) -> str:
    return "\t".join(cells).rstrip()


def _title(grid: Grid, row: int) -> str:
    cells = [cell for cell in grid.rows[row] if not JUNK.fullmatch(cell)]
    return "" if all(map(is_number, cells)) else " ".join(cells)


def _turned(grid: Grid, options: Options) -> list[Block]:
    """Read a sheet whose years run across the top."""
    for top, cells in enumerate(grid.rows[:200]):
        years = [year for cell in cells if (year := parse_year(cell))]
        if len(years) < 2 or abs(years[0] - years[1]) > 2 or is_comment(cells):
            continue
        first = next(column for column, cell in enumerate(cells) if parse_year(cell))
        corner = [text for text in cells[:first] if classify(text).role in YEARS] or ["Year"]
        kept = [r for r in range(top + 1, len(grid.rows)) if any(grid.rows[r][first:])]
        rows = [[*[""] * (first - 1), corner[0], *cells[first:]], *(grid.rows[r] for r in kept)]
        numbers = [grid.row_numbers[row] for row in (top, *kept)]
        turned = replace(grid, rows=rows, row_numbers=numbers).turn()
        around = sorted(set(range(len(grid.rows))) - {top, *kept})
        titles = [line for row in around if (line := _title(grid, row))]
        if not first or not kept:
            break
        headings = read_headings(turned, list(range(first)), options)
        return [Block(turned, first - 1, headings, list(range(first, len(turned.rows))), titles)]
    return []


def _side_by_side(block: Block) -> Iterator[Block]:
    """Split a block at each year column that follows counts."""
    starts, has_year, has_counts = [0], False, False
    for column, heading in block.headings.items():
        if heading.role in YEARS and has_year and has_counts and _starts_table(block, column):
            starts.append(column - (block.headings[column - 1].role == "stock"))
            has_counts = False
        has_year |= heading.role in YEARS
        has_counts |= heading.role in COUNTS
    if len(starts) == 1:
        yield block
        return
    for start, end in itertools.pairwise([*starts, len(block.headings)]):
        above = range(max(block.top - 3, 0), block.top)
        own = [text for row in above if (text := " ".join(block.grid.rows[row][start:end]).strip())]
        headings = {column: block.headings[column] for column in range(start, end)}
        yield replace(block, headings=headings, titles=block.titles[: -len(own) or None] + own)


def _starts_table(block: Block, column: int) -> bool:
    """A long table may hold both kinds of year; any other second year starts a new table."""
    roles = [heading.role for heading in block.headings.values()]
    long = "age" in roles or "ocean" in roles
    return not long or roles[column] in roles[:column]
