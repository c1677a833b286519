"""Read the tables out of HTML, such as a DataFrame's or a statsmodels summary's."""

import re
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from itertools import groupby

from salmonlib.display import escape
from salmonlib.display.markup import Grid, Spans

__all__ = ["house_markdown", "read_html"]

_NOT_TEXT = re.compile(r"<(img|svg|script|iframe|canvas|video|object|input)\b", re.IGNORECASE)
_FIGURE = re.compile(r"[\W\d]*(\de[-+]?\d+|inf)?[\W\d]*", re.IGNORECASE)
_UNKNOWN = ("NaN", "nan", "NaT", "<NA>")
_BREAKS = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "h5", "h6")


def house_markdown(html: str) -> str | None:
    r"""Return the HTML's tables in the house style, with any words around them as notes.

    Return None unless tables and words are all that it holds.

    >>> house_markdown("<table><tr><td>7</td></tr></table>").splitlines()[0]
    '```{=html}'
    >>> house_markdown('<table><tr><td><img src="fish.png"></td></tr></table>')
    """
    parts = [] if _NOT_TEXT.search(html) else read_html(html)
    if not any(isinstance(part, Grid) for part in parts):
        return None
    return "\n\n".join(
        part.markdown()
        if isinstance(part, Grid)
        else f"::: {{.exhibit-note}}\n{escape.markdown(part)}\n:::"
        for part in parts
    )


def read_html(html: str) -> list[Grid | str]:
    """Return the tables and the lines of text between them; nothing if tables are nested."""
    reader = _Reader()
    reader.feed(f"{html}<br>")
    return [] if reader.nested else reader.parts


@dataclass(eq=False)
class _Cell:
    heading: bool = False
    left: bool = False
    across: int = 1
    down: int = 1
    text: str = ""


@dataclass
class _Table:
    """``ours`` is a table that the book wrote, which needs no guessing."""

    ours: bool
    rows: list[list[_Cell]] = field(default_factory=list)
    bold: set[int] = field(default_factory=set)
    heads: int = 0


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[Grid | str] = []
        self.nested = False
        self._table: _Table | None = None
        self._title, self._words = _Cell(), _Cell()
        self._into = self._words

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "style":
            self._into = _Cell()
        elif tag == "caption" or given.get("class") == "table-title":
            self._into = self._title
        elif tag == "table":
            self._end_line()
            self.nested |= self._table is not None
            self._table = _Table(ours=given.get("class") == "data")
        elif self._table:
            self._table_tag(self._table, tag, given)
        elif tag in _BREAKS:
            self._end_line()

    def _table_tag(self, table: _Table, tag: str, given: dict[str, str]) -> None:
        if tag == "tr" or (tag in ("td", "th") and not table.rows):
            table.bold.update([len(table.rows)] * (given.get("class") == "strong"))
            table.rows.append([])
        if tag in ("td", "th"):
            across, down = (_count(given.get(name, "")) for name in ("colspan", "rowspan"))
            left = "class" in given if table.ours else tag == "th"
            self._into = _Cell(tag == "th", left, across, down)
            table.rows[-1].append(self._into)
        elif tag in _BREAKS:
            self._into.text += " "

    def handle_endtag(self, tag: str) -> None:
        if self._table and tag == "thead":
            self._table.heads = len(self._table.rows)
        elif self._table and tag == "table":
            if any(self._table.rows):
                self.parts.append(replace(_grid(self._table), title=_tidy(self._title.text)))
            self._table, self._title, self._into = None, _Cell(), self._words
        elif not self._table and (tag == "style" or tag in _BREAKS):
            self._end_line()

    def handle_data(self, data: str) -> None:
        self._into.text += data

    def _end_line(self) -> None:
        self.parts += filter(None, [_tidy(self._words.text)])
        self._into = self._words = _Cell()


def _count(text: str) -> int:
    return max(1, int(text)) if text.isdecimal() else 1


def _tidy(text: str) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text).strip()


def _grid(table: _Table) -> Grid:
    matrix = _matrix(table.rows)
    heads = table.heads if table.ours else table.heads or _leading_header(matrix)
    head, body = matrix[:heads], _once(matrix[heads:])
    head = _once(head[::-1], sideways=False)[::-1]  # a header that spans rows stands at their foot
    if not table.ours:
        head = _with_index_names(head)
    columns = [[row[position] for row in body] for position in range(len(matrix[0]))]
    numeric = [all(_is_figure(cell, ours=table.ours) for cell in column) for column in columns]
    rows = [[cell.text for cell in row] for row in body]
    if not table.ours:
        rows = [list(map(_house_cell, row, numeric)) for row in rows]
    spans = [_spans(row) for row in head]
    names = [name for name, _ in spans.pop()] if spans and len(spans[-1]) == len(numeric) else []
    return Grid(rows, numeric, names, spans, frozenset(row - heads for row in table.bold))


def _matrix(rows: list[list[_Cell]]) -> list[list[_Cell]]:
    """Put each cell in every place that it covers."""
    placed: list[dict[int, _Cell]] = [{} for _ in rows]
    for number, row in enumerate(rows):
        column = 0
        for cell in row:
            cell.text = _tidy(cell.text)
            while column in placed[number]:
                column += 1
            for line in placed[number : number + cell.down]:
                line.update(dict.fromkeys(range(column, column + cell.across), cell))
    width = 1 + max(max(line, default=0) for line in placed)
    return [[line.get(column) or _Cell() for column in range(width)] for line in placed]


def _leading_header(matrix: list[list[_Cell]]) -> int:
    """Without a <thead>, count the first row if it holds only headings."""
    return int(len(matrix) > 1 and all(cell.heading or not cell.text for cell in matrix[0]))


def _once(matrix: list[list[_Cell]], *, sideways: bool = True) -> list[list[_Cell]]:
    """Leave a spanning cell in its first row only, and in its first column if ``sideways``."""
    seen: set[_Cell] = set()
    rows: list[list[_Cell]] = []
    for row in matrix:
        rows.append([])
        for cell in row:
            rows[-1].append(_Cell() if cell in seen else cell)
            seen.update([cell] * sideways)
        seen.update(row)
    return rows


def _with_index_names(head: list[list[_Cell]]) -> list[list[_Cell]]:
    """Lift the index's names, which pandas writes in a row of their own, beside the columns'."""
    stubs = max((n + 1 for row in head[-1:] for n, cell in enumerate(row) if cell.text), default=0)
    if len(head) < 2 or not 0 < stubs < len(head[-1]):
        return head
    *above, names, index = head
    level = [cell for cell in names[:stubs] if cell.text]  # the name of the columns themselves
    if len(level) > 1:
        return head
    above += [[_Cell()] * stubs + [cell] * (len(names) - stubs) for cell in level]
    return [*above, index[:stubs] + names[stubs:]]


def _spans(row: list[_Cell]) -> Spans:
    spans = [(cell.text, len(list(run))) for cell, run in groupby(row)]
    return [each for text, size in spans for each in ([(text, size)] if text else [("", 1)] * size)]


def _is_figure(cell: _Cell, *, ours: bool) -> bool:
    return not cell.left and (ours or cell.text in _UNKNOWN or bool(_FIGURE.fullmatch(cell.text)))


def _house_cell(text: str, numeric: bool) -> str:
    if text in _UNKNOWN:
        return "–"
    return re.sub(r"^-(?=[\d.])", "−", text) if numeric else text
