"""Tables for the book: what to show, and how each number reads."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.display import markup
from salmonlib.display.exhibit import Exhibit, Files, file_link
from salmonlib.io.files import csv_text, write_file

__all__ = ["UNKNOWN", "Format", "Table"]

Format = int | Callable[[Any], str]

UNKNOWN = "–"


@dataclass(frozen=True, eq=False, repr=False)
class Table(Exhibit):
    """A table to show. Headers and text cells are plain text, never markup.

    Named index levels become the leading columns, shown as they are (put years there). Two
    levels of columns give a spanning header. ``formats`` maps a column (or a spanning header)
    to its decimals or a function from ``fmt``; ``default`` serves the other numeric columns,
    which otherwise keep about three significant figures. ``missing`` is the mark for an
    unknown cell, or a frame of marks. Rows whose first cell is in ``strong`` are bold. The CSV
    download has the unrounded ``frame``, or ``download`` if given. The cells of the column
    ``links`` are labels such as ``tbl-wood``, shown as cross-references.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Year": [2010, 2011], "Run": [1234.5, None]}).set_index("Year")
    >>> Table(frame, {"Run": 0}).cells()
    [['2010', '1,234'], ['2011', '–']]
    """

    frame: pd.DataFrame
    formats: Mapping[Any, Format] = field(default_factory=dict)
    default: Format | None = None
    missing: str | pd.DataFrame = UNKNOWN
    strong: tuple[str, ...] = ()
    download: pd.DataFrame | None = None
    links: str | None = None

    def header(self) -> list[tuple[str, str]]:
        """Give each column's spanning header, empty if it has none, and its own."""
        names = [*self._stubs(), *self.frame.columns]
        return [_two_levels(name) for name in names]

    def numeric(self) -> list[bool]:
        """Say which columns hold figures, to be aligned right."""
        figures = [
            dtype.kind in "fiu" or all(map(_is_figure, self.frame.iloc[:, position].dropna()))
            for position, dtype in enumerate(self.frame.dtypes)
        ]
        return [False] * len(self._stubs()) + figures

    def cells(self) -> list[list[str]]:
        """Format the body, row by row."""
        stubs = [map(_stub, self.frame.index.get_level_values(name)) for name in self._stubs()]
        body = [self._column(position) for position in range(self.frame.shape[1])]
        return [list(row) for row in zip(*stubs, *body, strict=True)]

    def data(self) -> pd.DataFrame:
        """Return the unrounded values under a one-line header."""
        frame = self.frame if self.download is None else self.download
        flat = frame.set_axis([" ".join(_two_levels(n)).strip() for n in frame.columns], axis=1)
        return flat.reset_index(drop=not any(frame.index.names), allow_duplicates=True)

    def save(self, path: Path | str) -> None:
        """Write the unrounded values as CSV."""
        write_file(Path(path), self._csv())

    def markdown(self, stem: str = "") -> tuple[str, Files]:
        content = self._csv()
        name = self._file_name(stem, content, "csv")
        footer = self._markdown_footer(file_link("CSV", name))
        return markup.table_markdown(self) + footer, {name: content}

    def is_wide(self) -> bool:
        return markup.is_wide(self)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [markup.table_text(self), self._footer()]))

    def _notebook(self) -> dict[str, Any]:
        return {"text/html": markup.table_html(self) + self._html_footer()}

    def _csv(self) -> bytes:
        return csv_text(self.data()).encode("utf-8-sig")  # the mark tells Excel

    def _stubs(self) -> list[str]:
        return [name for name in self.frame.index.names if name]

    def _column(self, position: int) -> list[str]:
        values = self.frame.iloc[:, position]
        keys = [values.name, *reversed(_two_levels(values.name))]
        chosen = next((self.formats[key] for key in keys if key in self.formats), self.default)
        style = _automatic(values) if chosen is None else chosen
        if isinstance(self.missing, str):
            marks = [self.missing] * len(values)
        else:
            marks = list(self.missing.iloc[:, position])
        return [_cell(value, style, mark) for value, mark in zip(values, marks, strict=True)]


def _two_levels(name: object) -> tuple[str, str]:
    if not isinstance(name, tuple):
        return "", str(name)
    return (str(name[0]), str(name[1])) if name[1] != "" else ("", str(name[0]))


def _stub(value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:g}" if isinstance(value, float) else str(value)


def _is_figure(value: object) -> bool:
    if isinstance(value, str):
        return not any(map(str.isalpha, value.replace(" to ", "")))
    return not isinstance(value, bool | np.bool_)


def _automatic(values: pd.Series) -> Format:
    """Choose decimals from a column's own values."""
    known = [abs(float(v)) for v in values if isinstance(v, numbers.Real) and math.isfinite(v)]
    if all(value == int(value) for value in known):
        is_year = known and "year" in str(values.name).lower()
        return fmt.year if is_year and all(1800 <= v < 2300 for v in known) else 0
    digits = max(0, 2 - math.floor(math.log10(max(known))))
    return digits if digits <= 6 else fmt.significant


def _cell(value: Any, style: Format, mark: str) -> str:
    if type(value) is float and math.isfinite(value):  # most cells, so first
        return fmt.number(value, style) if isinstance(style, int) else style(value)
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return mark
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, numbers.Real):
        return str(value)
    if math.isinf(value):
        return "−∞" if value < 0 else "∞"
    return fmt.number(float(value), style) if isinstance(style, int) else style(value)
