"""Decide what each column of a table holds."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from salmonlib.io.numbers import is_missing, is_number
from salmonlib.io.reader.blocks import Block
from salmonlib.io.reader.headings import COUNTS, STOCK_RANK, Heading, classify, words
from salmonlib.io.reader.options import Options, same_text
from salmonlib.io.reader.report import Account, listing
from salmonlib.io.reader.rows import Rows, fail

__all__ = [
    "WHOLE_RUN",
    "Value",
    "age_columns",
    "long_values",
    "measure_column",
    "series_values",
    "stock_columns",
    "texts",
    "wide_values",
]

WHOLE_RUN = ("fish", "run", "recruits")
_COUNTED = re.compile("return|count|number|total|abundance|recruit|adult", re.IGNORECASE)


@dataclass(frozen=True)
class Value:
    """A column of numbers to read."""

    column: int
    heading: Heading
    stock: str = ""
    """The stock, where each has its own columns."""
    yearly: int | None = None
    """In a long table, the year column with which this one repeats."""


def texts(block: Block, rows: Sequence[int], column: int, *, fill: bool = False) -> list[str]:
    """A column's cells. With ``fill``, a blank means the text above, as under a merged cell."""
    cells = [block.grid.cell(row, column) for row in rows]
    if fill:
        for position in range(1, len(cells)):
            if cells[position] in ("", "NA", "nan", "NaN", '"'):
                cells[position] = cells[position - 1]
    return cells


def _is_numeric(block: Block, rows: Sequence[int], column: int) -> bool:
    cells = [cell for cell in texts(block, rows, column) if not is_missing(cell)]
    return sum(map(is_number, cells)) >= max(len(cells) / 2, 1)


def _with_role(block: Block, *roles: str) -> list[int]:
    return [column for column, heading in block.headings.items() if heading.role in roles]


def age_columns(block: Block) -> list[int]:
    """A long table's age column, or its freshwater and ocean columns, or total and ocean."""
    filled = {c for c in block.headings if not all(map(is_missing, texts(block, block.body, c)))}
    ages, fresh, ocean = (
        [c for c in _with_role(block, role) if c in filled]
        for role in ("age", "freshwater", "ocean")
    )
    if sum(heading.age is not None for heading in block.headings.values()) > 1:
        return []
    if fresh and ocean:
        return [fresh[0], ocean[0]]
    names = [c for c in _with_role(block, "stock") if block.headings[c].text.lower() == "name"]
    for column in ages + _with_role(block, "") + names:
        cells = [cell for cell in texts(block, block.body[:200], column) if cell]
        found = [h for cell in cells if (h := classify(cell)).age and not h.label]
        melted = block.headings[column].text.lower() in ("variable", "name", "key", "class")
        if column in ages:
            fits = any(h.age and h.age.second is not None for h in found)
        else:
            fits = 2 * sum(melted or not is_number(h.text) for h in found) > len(cells)
        if fits:
            return [column]
    if ocean and not ages:
        raise fail(block, None, ocean[0], "ocean age alone gives no brood. Add the freshwater age.")
    return ages[:1] + ocean[:1]


def measure_column(block: Block) -> int | None:
    """A column that says whether each row is catch, escapement or the run, or gives its sex."""
    for column in _with_role(block, "", "unused", "stock"):
        cells = Counter(cell for cell in texts(block, block.body, column) if cell)
        if not 2 <= len(cells) <= 12:
            continue
        found = [classify(cell) for cell in cells]
        if all(h.role in COUNTS and not h.label and not h.age for h in found):
            sexes = block.headings[column].text.lower() == "sex"
            if sexes or all(len(cell) > 2 for cell in cells):
                return column
    return None


def stock_columns(
    block: Block, rows: Rows, keys: Sequence[object], taken: set[int], options: Options
) -> list[int]:
    """The columns that name the stock: the best one that keeps the rows' ``keys`` apart."""
    ranks = {}
    for column in set(_with_role(block, "stock", "run")) - taken:
        heading, numeric = block.headings[column], _is_numeric(block, rows.index, column)
        if same_text(heading.text, options.column.get("stock", "")):
            return [column]
        cells = set(texts(block, rows.index, column))
        counts = numeric and (heading.role == "run" or len(cells) > max(len(rows.index) / 2, 1))
        if any(cells) and not counts:
            name = re.sub("(?<=.)(name|id)$", "", "".join(words(heading.text)).lower())
            rank = STOCK_RANK.index(name) if name in STOCK_RANK else len(STOCK_RANK)
            ranks[column] = (rank > STOCK_RANK.index(""), numeric, rank)
    ranked = sorted(ranks, key=lambda column: (*ranks[column], column))
    names = {column: texts(block, rows.index, column, fill=True) for column in ranked}

    def distinct(columns: Sequence[int]) -> int:
        return len(set(zip(keys, *(names[column] for column in columns), strict=True)))

    chosen = [column for column in ranked[:1] if not ranks[column][0]]
    for column in ranked:
        if column not in chosen and distinct([*chosen, column]) > 1.2 * distinct(chosen):
            alone = distinct([column]) == distinct([*chosen, column]) and not ranks[column][0]
            chosen = [column] if alone else [*chosen, column]
    return chosen


def wide_values(block: Block, rows: Rows, account: Account, options: Options) -> list[Value]:
    """A column for each age, perhaps for each of several stocks, beside yearly totals."""
    ages = {column: heading for column, heading in block.headings.items() if heading.age}
    labels = Counter(heading.label for heading in ages.values())
    stocks = [] if "" in labels or len(labels) == 1 else list(labels)
    if "" in labels:
        ages = {column: heading for column, heading in ages.items() if not heading.label}
    if odd := [c for c in block.headings if c not in ages and _may_be_fish(block, rows, ages, c)]:
        named = (repr(block.headings[c].text or block.grid.column_label(c)) for c in odd)
        account.warnings.append(
            f"any fish under {listing(named)} are left out. To count them, head the column with "
            "an age alone; to say that they are not fish, use --ignore."
        )
    values = [Value(c, heading, heading.label if stocks else "") for c, heading in ages.items()]
    totals = _count_columns(block, rows, set(ages))
    for stock in stocks or [""]:
        own = [v for v in totals if not stock or same_text(v.heading.label, stock)]
        values += [replace(v, stock=stock) for v in _one_escapement(block, rows, own, options)]
    return values


def _may_be_fish(block: Block, rows: Rows, ages: dict[int, Heading], column: int) -> bool:
    """Whether a column that is not read looks like one of the ages: by its name, or its place."""
    heading = block.headings[column]
    beside = [ages[c] for c in (column - 1, column + 1) if c in ages]
    if heading.age:
        suspect = heading.age not in {other.age for other in ages.values()}
    elif re.fullmatch(r"(?i)(all )?(others?|unaged|unknown|minor|jacks)( ages?)?", heading.text):
        suspect = heading.role != "unused"
    else:
        garbled = re.search(r"^[\W\d]*$|\de?\W\d", heading.text)
        suspect = not heading.role and column > 0 and len(beside) >= (1 if garbled else 2)
    return suspect and _is_numeric(block, rows.index, column)


def _count_columns(
    block: Block, rows: Rows, taken: set[int], *, shares: bool = False
) -> list[Value]:
    return [
        Value(column, heading)
        for column, heading in block.headings.items()
        if heading.role in COUNTS and not heading.age and column not in taken
        if (shares or heading.detail != "percent") and _is_numeric(block, rows.index, column)
    ]


def _one_escapement(block: Block, rows: Rows, values: list[Value], options: Options) -> list[Value]:
    """Keep the user's choice for each role, and one column of spawners."""
    for role, name in options.column.items():
        rivals = WHOLE_RUN if role in WHOLE_RUN else (role,)
        if any(same_text(value.heading.text, name) for value in values):
            values = [
                v for v in values if v.heading.role not in rivals or same_text(v.heading.text, name)
            ]
    spawners = [value for value in values if value.heading.role == "escapement"]
    best = [value for value in spawners if not value.heading.label] or spawners
    best = [value for value in best if "tot" in value.heading.text.lower()] or best
    if len({tuple(texts(block, rows.index, value.column)) for value in best}) > 1:
        raise fail(
            block,
            None,
            None,
            f"{listing(repr(value.heading.text) for value in best)} could each be the "
            f'escapement. Choose one, as in --column "escapement={best[0].heading.text}".',
        )
    return [value for value in values if value not in spawners] + best[:1]


def _stock_named(block: Block, rows: Rows, taken: set[int], role: str) -> list[Value]:
    """Columns of numbers whose headings can only be the names of stocks."""
    return [
        Value(column, replace(heading, role=role, age=None), _stock_name(heading))
        for column, heading in block.headings.items()
        if heading.text and column not in taken and heading.text not in ("X", "...1", "Unnamed: 0")
        if heading.role == "" or (heading.role in WHOLE_RUN and heading.label)
        if _is_numeric(block, rows.index, column)
    ]


def _stock_name(heading: Heading) -> str:
    return re.sub(r"\s*\([^()]*\)$", "", heading.text) if heading.units else heading.text


def series_values(block: Block, rows: Rows, taken: set[int], options: Options) -> list[Value]:
    """A table without ages: yearly totals, or a column for each stock."""
    values = _count_columns(block, rows, taken)
    spawners = [value for value in values if value.heading.role == "escapement"]
    if len({value.heading.label for value in spawners}) > 1 and all(
        value.heading.label for value in spawners
    ):
        return [replace(v, stock=v.heading.label) for v in values if v.heading.label]
    if any(not value.heading.label or value in spawners for value in values):
        return _one_escapement(block, rows, values, options)
    return _stock_named(block, rows, taken, "fish")


def long_values(
    block: Block,
    rows: Rows,
    stocks: Sequence[str],
    years: Sequence[int],
    taken: set[int],
    options: Options,
) -> list[Value]:
    """A row for each age: the counts, and any columns that only repeat a yearly figure."""
    values = [
        replace(value, yearly=_repeats_with(block, rows, stocks, years, value.column))
        for value in _count_columns(block, rows, taken, shares=True)
    ]
    values = _one_escapement(block, rows, values, options)
    runs = [value for value in values if value.heading.role in (*WHOLE_RUN, "sample")]
    named = [
        value
        for value in _stock_named(block, rows, taken, "fish")
        if _repeats_with(block, rows, stocks, years, value.column) is None
    ]
    counted = [value for value in named if _COUNTED.search(value.heading.text)]
    named = counted if len(counted) == 1 else named
    by_age = [value for value in values if value.yearly is None]
    plain = [value for value in runs if value in by_age and not value.heading.label]
    if len(values) == 1 and named[1:] and _adds_up(block, rows, named, values[0]):
        return named
    if not plain and named and not any(not value.heading.label for value in by_age):
        rest = [v for v in values if v.yearly is not None and v.heading.role == "escapement"]
        return (named if named[1:] else [replace(named[0], stock="")]) + rest * (not named[1:])
    runs = plain or [value for value in runs if value in by_age] or runs[: not by_age]
    if not runs and not by_age:
        return [replace(value, yearly=None) for value in values[:1]]
    others = [
        v for v in values if v.yearly is not None or v.heading.role not in (*WHOLE_RUN, "sample")
    ]
    return _one_run(block, rows, runs) + [value for value in others if value not in runs]


def _adds_up(block: Block, rows: Rows, stocks: Sequence[Value], total: Value) -> bool:
    """Whether a column headed "Total" is the sum of the stocks' columns."""

    def column_sum(value: Value) -> float:
        cells = (cell.replace(",", "") for cell in texts(block, rows.index, value.column))
        return pd.to_numeric(pd.Series(cells), errors="coerce").sum()

    named = total.heading.text.lower() in ("total", "sum", "all")
    return named and math.isclose(sum(map(column_sum, stocks)), column_sum(total), rel_tol=0.01)


def _one_run(block: Block, rows: Rows, runs: list[Value]) -> list[Value]:
    """Choose among columns that could each be the fish at age."""
    runs = [value for value in runs if value.heading.role != "sample"] or runs
    runs = [value for value in runs if value.heading.detail != "percent"] or runs
    for column, heading in block.headings.items():
        if heading.text == "Stock_Abundance":  # ForecastR names the column to use
            wanted = set(words(block.grid.cell(rows.index[0], column).lower()))
            runs = [v for v in runs if wanted <= set(words(v.heading.text.lower()))] or runs
    if runs[1:]:
        raise fail(
            block,
            None,
            None,
            f"{listing(repr(value.heading.text) for value in runs)} could each be the fish at "
            f'age. Choose one, as in --column "fish={runs[0].heading.text}".',
        )
    return [Value(value.column, replace(value.heading, role="fish")) for value in runs]


def _repeats_with(
    block: Block, rows: Rows, stocks: Sequence[str], years: Sequence[int], column: int
) -> int | None:
    """The year column within whose years a column's value does not change, if there is one."""
    cells = texts(block, rows.index, column)
    for year_column in years:
        groups = defaultdict(list)
        keys = zip(stocks, texts(block, rows.index, year_column, fill=True), strict=True)
        for key, cell in zip(keys, cells, strict=True):
            groups[key].append(cell)
        filled = [[cell for cell in group if not is_missing(cell)] for group in groups.values()]
        several = [group for group in filled if group[1:]] or filled
        constant = sum(len(set(group)) <= 1 for group in several)
        if len(groups) < len(cells) and constant > 0.8 * len(several):
            return year_column
    return None
