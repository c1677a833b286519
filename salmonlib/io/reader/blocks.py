"""Find the tables on a sheet: their headers, their rows, and the text around them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from salmonlib.io.grid import Grid
from salmonlib.io.numbers import is_missing, is_number, without_marks
from salmonlib.io.reader.headings import COUNTS, YEARS, Heading, classify
from salmonlib.io.reader.options import Options, same_text

__all__ = ["SUMMARY", "Block", "find_blocks", "is_comment", "is_data", "parse_year"]

SUMMARY = re.compile(
    r"\b(totals?|subtotals?|sum|means?|averages?|avg|ave|median|min|max|minimum|maximum|sd|std|"
    r"stdev|cv|percent|count|all|forecast|projected|goal|geomean)\b|%|^\d{4} ?(-|–|to) ?\d\d",
    re.IGNORECASE,
)
_YEAR = re.compile(
    r"(?:[BR]Y ?|X|')?([1-9])[,. ]?(\d{3})(?:[.,]0+|-\d\d-\d\d)?"
    r" ?(?:[a-z](?:, ?[a-z])*/?|\([^()]*\)|prelim\w*\.?|est\.?)?"
)
_JUNK = re.compile(r"(v|column ?|unnamed: |field|col|\.\.\.)\d+|[-=:_ ]*", re.IGNORECASE)
_HEADER_DEPTH = 1000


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


def parse_year(text: str) -> int | None:
    """The year in a cell, with any footnote mark dropped.

    >>> parse_year("2023 a"), parse_year("2019-2023")
    (2023, None)
    """
    if len(text) == 4 and text.isdecimal():
        return int(text)
    found = _YEAR.fullmatch(without_marks(text)) if 4 < len(text) < 40 else None
    return int(found[1] + found[2]) if found and not SUMMARY.search(text) else None


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row starts with a comment mark, and not with a stock such as "#2 Creek"."""
    if not cells or not cells[0].startswith(("#", "//")) or is_missing(cells[0]):
        return False
    return is_number(cells[0].lstrip("#/ ")) or not _has_year_and_value(cells[1:])


def is_data(cells: Sequence[str]) -> bool:
    """Whether a row has a year and some other value."""
    return _has_year_and_value(cells) and not is_comment(cells)


def _has_year_and_value(cells: Sequence[str]) -> bool:
    for position, cell in enumerate(cells):
        if parse_year(cell):
            others = (other for i, other in enumerate(cells) if other and i != position)
            return any(is_number(other) or is_missing(other) for other in others)
    return False


def find_blocks(grid: Grid, options: Options) -> list[Block]:
    """The tables of a sheet, whether stacked, side by side, or with years across the top."""
    blocks = _stacked(grid, options) or _turned(grid, options)
    return [piece for block in blocks for piece in _side_by_side(block)]


def _stacked(grid: Grid, options: Options) -> list[Block]:
    blocks: list[Block] = []
    for data, group in itertools.groupby(range(len(grid.rows)), lambda r: is_data(grid.rows[r])):
        rows = [row for row in group if any(grid.rows[row])]
        header = [] if data else _header_rows(grid, rows, options, first=not blocks)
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
        blocks.append(Block(grid, header[-1], _headings(grid, header, options), below, titles))
    return [block for block in blocks if block.body]


def _trimmed(cells: Sequence[str]) -> str:
    return "\t".join(cells).rstrip()


def _title(grid: Grid, row: int) -> str:
    cells = [cell for cell in grid.rows[row] if not _JUNK.fullmatch(cell)]
    return "" if all(map(is_number, cells)) else " ".join(cells)


def _heading(text: str, options: Options) -> Heading:
    """A heading's meaning, with the user's word before ours."""
    heading = classify(text)
    if any(same_text(text, ignored) for ignored in options.ignore):
        return Heading(text, "unused")
    for role, name in options.column.items():
        if same_text(text, name):
            return Heading(text, role, units=heading.units)
    return heading


def _header_rows(grid: Grid, rows: list[int], options: Options, *, first: bool) -> list[int]:
    """Among rows without data, the last that looks like a header, and those it continues."""
    rows = [row for row in rows[:_HEADER_DEPTH] if not _is_junk(grid.rows[row])]
    fitting = [row for row in rows if _is_header(grid, row, options, first=first)]
    if not fitting:
        return []
    header = [max(fitting, key=lambda row: (not is_comment(grid.rows[row]), row))]
    while len(header) < 3 and header[0] - 1 in rows and _continues(grid, header[0] - 1, header[0]):
        header.insert(0, header[0] - 1)
    if header[-1] + 1 in rows and _is_units_row(grid.rows[header[-1] + 1]):
        header.append(header[-1] + 1)
    return header


def _is_junk(cells: Sequence[str]) -> bool:
    """Whether a row is a rule, or the headings that a program makes up: V1, V2 and so on."""
    filled = [cell for cell in cells if cell]
    return sum(bool(_JUNK.fullmatch(cell)) for cell in filled) > 0.7 * len(filled)


def _is_header(grid: Grid, row: int, options: Options, *, first: bool) -> bool:
    cells = [cell for cell in grid.rows[row] if cell]
    headings = [_heading(cell, options) for cell in cells]
    if len(cells) < 2 or cells[0].endswith(":"):
        return False
    if any(heading.role in YEARS for heading in headings):
        return any(
            heading.role not in YEARS and not parse_year(heading.text) for heading in headings
        )
    if SUMMARY.match(cells[0]) or any(is_number(h.text) and not h.age for h in headings):
        return False
    ages = sum(heading.age is not None for heading in headings)
    if row and any(classify(cell).role in YEARS for cell in grid.rows[row - 1]):
        return ages >= 2 and not any(classify(cell).age for cell in grid.rows[row - 1])
    counts = sum(h.role in (*COUNTS, "age") and not h.label for h in headings)
    return first and (ages >= 2 or counts >= 2)


def _continues(grid: Grid, upper: int, lower: int) -> bool:
    """Whether a row is the upper part of a header, not a title."""
    cells = grid.rows[upper]
    filled = [column for column, cell in enumerate(cells) if cell]
    if is_comment(cells) or cells[filled[0]].endswith(":"):
        return False
    left = next(column for column, cell in enumerate(grid.rows[lower]) if cell)
    kind_of_year = cells[filled[0]].lower() in ("brood", "parent", "return", "run", "calendar")
    return len(filled) > 1 or filled[0] > left or kind_of_year


def _is_units_row(cells: Sequence[str]) -> bool:
    headings = [classify(cell) for cell in cells if cell]
    return len(headings) > 1 and all(
        not h.label and not h.age and not is_number(h.text) and not is_missing(h.text)
        for h in headings
    )


def _headings(grid: Grid, rows: list[int], options: Options) -> dict[int, Heading]:
    """Join each column's cells in the header's rows."""
    width = max(len(grid.rows[row]) for row in rows)
    stacks = [[grid.cell(row, column) for row in rows] for column in range(width)]
    repeats = Counter(stack[-1] for stack in stacks if stack[-1])
    grouped = [
        column
        for column, stack in enumerate(stacks)
        if repeats[stack[-1]] > 1 and classify(stack[-1]).role not in YEARS
    ]
    if grouped and len(rows) > 1:
        grouped = sorted({*grouped, *(c for c, s in enumerate(stacks) if classify(s[-1]).age)})
        _spread_groups(stacks, grouped)
    in_group = set(grouped)
    headings = {c: _joined(stack, options, c in in_group) for c, stack in enumerate(stacks)}
    if {"A", "B"} <= repeats.keys():  # stocks A, B and C: so C is not the catch
        headings |= {
            c: Heading(h.text) for c, h in headings.items() if re.fullmatch("[A-Z]", h.text)
        }
    return headings


def _spread_groups(stacks: list[list[str]], grouped: list[int]) -> None:
    """Carry a merged cell's text over the columns under it."""
    for level in range(len(stacks[0]) - 1):
        text = ""
        for column in grouped:
            text = stacks[column][level] or text
            if not text:
                break
            stacks[column][level] = text
    if not any(stacks[grouped[0]][:-1]):  # labels that are not at their group's start
        for column in grouped:
            stacks[column][:-1] = [""] * (len(stacks[column]) - 1)


def _joined(stack: list[str], options: Options, grouped: bool) -> Heading:
    texts = list(dict.fromkeys(text for text in stack if text)) or [""]
    own = _heading(texts[-1], options)
    if own != classify(texts[-1]) or (own.age and not grouped):
        return own
    texts = [text for text in texts[:-1] if grouped or len(text.split()) <= 3] + texts[-1:]
    for start in range(len(texts) - 1):
        if (whole := _heading(" ".join(texts[start:]), options)).role:
            if own.role in YEARS and whole.role not in YEARS and not whole.age:
                continue
            named = [text for text in texts[:-1] if classify(text).label]
            return replace(whole, label=" ".join(named)) if grouped and named else whole
    return own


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
        headings = _headings(turned, list(range(first)), options)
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
