"""A table whose reading is being worked out."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from salmonlib.io.numbers import is_missing, is_number, parse_number
from salmonlib.io.reader.apply.parts import Part, Table, open_table
from salmonlib.io.reader.headings import Heading, classify, words
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.places import Place
from salmonlib.io.reader.reading import Column, Layout
from salmonlib.io.reader.report import Account, Refusal

__all__ = ["PASSED", "Draft", "agreement"]

PASSED = re.compile("weir|sonar|tower|passage", re.IGNORECASE)
_OF_ANY_TABLE = {"source", "note", "notes", "comment", "comments"}
_CITES_A_FILE = re.compile(r"(?i)\\|\.(xl\w+|csv)\b")
_CLOSE = 0.03


@dataclass(eq=False)
class Draft:
    """A layout under way, with the evidence for it: headings, cells and, later, parts."""

    place: Place
    headings: dict[int, Heading]
    layout: Layout
    options: Options
    source: str
    parts: list[Part] = field(default_factory=list)
    units_stated: bool = False
    beside_ages: bool = False
    """Whether any table of these files has headings of ages."""

    @cached_property
    def table(self) -> Table:
        """Its data rows. They are known once the year, age and measure columns are."""
        return open_table(self.place, self.layout, Account(self.source))

    def column(self, index: int) -> Column:
        """The column at a sheet's index."""
        return self.layout.columns[index - self.place.columns.start]

    def assign(self, index: int, role: str, why: str = "") -> None:
        """Give a column its role. An ignored one keeps nothing but the reason."""
        column = self.column(index)
        column.role, column.why = role, why
        if role == "ignored":
            column.age, column.form, column.units, column.stock, column.per = (
                "",
                "count",
                "fish",
                "",
                "",
            )

    def free(self, *roles: str) -> list[int]:
        """The columns without a role yet whose headings suggest one of these."""
        return [
            index
            for index, heading in self.headings.items()
            if heading.role in roles and self.column(index).role == "ignored"
            if not self.column(index).why
        ]

    def chosen(self, index: int) -> bool:
        """Whether the user said what this column is."""
        return bool(self.options.role_of(self.headings[index].text))

    def cells(self, index: int, *, fill: bool = False) -> list[str]:
        """A column's cells in the data rows."""
        return self.place.texts(self.table.rows.index, index, fill=fill)

    def is_numeric(self, index: int) -> bool:
        """Whether most of a column's known cells are numbers."""
        missing, cells = (
            {text.casefold() for text in self.layout.missing},
            Counter(self.cells(index)),
        )
        known = {
            c: n for c, n in cells.items() if not is_missing(c) and c.casefold() not in missing
        }
        return sum(n for c, n in known.items() if is_number(c)) >= max(sum(known.values()) / 2, 1)

    def numbers(self, index: int) -> pd.Series:
        """A column's cells as numbers, for evidence only: what is not one is unknown."""
        cells = self.cells(index)
        values = {cell: _number(cell, self.layout.decimal) for cell in set(cells)}
        return pd.Series([values[cell] for cell in cells], dtype=float)

    def names(self) -> list[str]:
        """What is written about the table, nearest first: its sheet, titles and file."""
        grid = self.place.grid
        titles = [line for line in self.place.titles[:2] if not _CITES_A_FILE.search(line)]
        return [grid.sheet or "", *titles, grid.path.stem]

    def measures_in(self, text: str) -> set[str]:
        """The things that a title or a name speaks of, such as "catch" and "escapement"."""
        said = set(map(str.lower, words(text))) - _OF_ANY_TABLE
        roles = {classify(word).role for word in said if len(word) > 2}
        roles = (
            roles | {"escapement"}
            if PASSED.search(text) and not roles & {"catch", "run"}
            else roles
        )
        return roles | ({"returns"} if "return" in text.lower() else set())

    def has_ages(self) -> bool:
        """Whether any of its stocks has a number at age."""
        return any(part.has_ages() for part in self.parts)

    def refuse(self, problem: str, *advice: str) -> Refusal:
        """An error about the whole table."""
        return Refusal(f"{self.source}: {problem}", *advice)


def _number(text: str, decimal: str) -> float:
    for mark in (decimal, ",", "."):
        with suppress(ValueError):
            return parse_number(text, decimal=mark)
    return math.nan


def agreement(sums: pd.Series, total: pd.Series | float | None) -> float:
    """The share of years in which a total is within 3% of the sum."""
    ratio = pd.Series(dtype=float) if total is None else (total / sums.where(sums > 0)).dropna()
    return float(((ratio - 1).abs() <= _CLOSE + 1e-9).mean()) if len(ratio) else 0.0
