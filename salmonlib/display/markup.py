"""Write a table as HTML and as Typst, the same under either engine."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from tabulate import tabulate

from salmonlib.display import escape

if TYPE_CHECKING:
    from salmonlib.display.tables import Table

__all__ = ["GAP", "Grid", "Spans", "is_wide", "table_html", "table_markdown", "table_text"]

Spans = list[tuple[str, int]]  # a row of headers, each with the number of columns under it

_WRAP = 13.0  # em: a text column may wrap down to this width
_PORTRAIT = 72.0  # em: what a portrait page holds in type that is still easy to read
_BOLD = 1.14  # bold type against regular
GAP = 0.7  # em between columns
_NOTEBOOK_STYLE = (
    "table.data :is(th, td) { text-align: right } table.data :is(.text, .long) { text-align: left }"
    " table.data th.span { text-align: center } table.data tr.strong { font-weight: bold }"
)


@dataclass(frozen=True)
class Grid:
    """A table as plain text, ready to be written in any format.

    ``spans`` are the rows of headers above ``names``, which is empty if there is no header.
    ``bold`` holds positions in ``rows``.
    """

    rows: list[list[str]]
    numeric: list[bool]
    names: list[str]
    spans: list[Spans]
    bold: frozenset[int] = frozenset()
    title: str = ""

    @cached_property
    def widths(self) -> list[tuple[float, float]]:
        """Estimate each column's narrowest and natural width, in em."""
        return [self._width(position) for position in range(len(self.numeric))]

    def is_wide(self) -> bool:
        """Say whether it wants a landscape page."""
        return sum(least + GAP for least, _ in self.widths) > _PORTRAIT

    def markdown(self) -> str:
        """Return Markdown that holds the table for every format. Word's is made from the HTML."""
        return f"```{{=html}}\n{_html(self)}\n```\n\n```{{=typst}}\n{_typst(self)}\n```"

    def _width(self, position: int) -> tuple[float, float]:
        column, numeric = {row[position] for row in self.rows}, self.numeric[position]
        bold = [_BOLD * _em(self.rows[number][position]) for number in self.bold]
        body = max([0.0, *map(_em, column), *bold])
        words = [word for text in column if not numeric for word in text.split()]
        heads = [(name, 1) for name in self.names[position : position + 1]]
        heads += [[span for span in row for _ in range(span[1])][position] for row in self.spans]
        titles = [_BOLD * _em(word) / size for name, size in heads for word in name.split()]
        least = max([body if numeric else min(body, _WRAP), *map(_em, words), *titles])
        return least, max([least, body, *(_BOLD * _em(name) / size for name, size in heads)])


def table_markdown(table: Table) -> str:
    """Return Markdown that holds the table for every format."""
    return _pipe(table) if table.links else _grid(table).markdown()


def table_html(table: Table) -> str:
    """Return the table for a notebook, which lacks the book's style sheet."""
    return f"<style>{_NOTEBOOK_STYLE}</style>{_html(_grid(table))}"


def table_text(table: Table) -> str:
    """Return the table for a terminal."""
    grid = _grid(table)
    header = [f"{top}\n{name}" if grid.spans else name for top, name in table.header()]
    align = ["right" if numeric else "left" for numeric in grid.numeric]
    return tabulate(grid.rows, header, colalign=align if grid.rows else None, disable_numparse=True)


def is_wide(table: Table) -> bool:
    """Say whether the table wants a landscape page."""
    return _grid(table).is_wide()


def _grid(table: Table) -> Grid:
    header, rows = table.header(), table.cells()
    spans = [(name, len(list(run))) for name, run in groupby(top for top, _ in header)]
    return Grid(
        rows,
        table.numeric(),
        [name for _, name in header],
        [spans] if any(name for name, _ in spans) else [],
        frozenset(number for number, row in enumerate(rows) if row[0] in table.strong),
    )


def _pipe(table: Table) -> str:
    """Write a Markdown table, the only kind whose cross-references get resolved."""
    names = [name for _, name in table.header()]
    rows = [
        [
            ", ".join(f"@{label}" for label in cell.split())
            if name == table.links
            else escape.markdown(cell)
            for name, cell in zip(names, row, strict=True)
        ]
        for row in table.cells()
    ]
    return tabulate(rows, [escape.markdown(name) for name in names], "pipe", disable_numparse=True)


def _html(grid: Grid) -> str:
    kinds = [
        "" if numeric else _text_class(most)
        for numeric, (_, most) in zip(grid.numeric, grid.widths, strict=True)
    ]
    names = "".join(
        f'<th scope="col"{kind}>{escape.html(name)}</th>'
        for name, kind in zip(grid.names, kinds, strict=False)
    )
    head = "".join(f"<tr>{row}</tr>" for row in [*map(_html_spans, grid.spans), names] if row)
    body = "\n".join(
        _html_row(row, kinds, strong=number in grid.bold) for number, row in enumerate(grid.rows)
    )
    title = grid.title and f'<p class="table-title">{escape.html(grid.title)}</p>'
    return (
        f'{title}<div class="table-scroll" tabindex="0"{" data-wide" * grid.is_wide()}>'
        '<table class="data" data-quarto-disable-processing="true">\n'
        f"{head and f'<thead>{head}</thead>'}\n<tbody>\n{body}\n</tbody></table></div>"
    )


def _html_spans(spans: Spans) -> str:
    return "".join(
        f'<th class="span" colspan="{size}" scope="colgroup">{escape.html(name)}</th>'
        if name
        else "<td></td>" * size
        for name, size in spans
    )


def _text_class(width: float) -> str:
    """Tell the style sheet how far a column of text may wrap."""
    if width > 1.6 * _WRAP:
        return ' class="long"'
    return ' class="text words"' if width > _WRAP / 2 else ' class="text"'


def _html_row(row: list[str], kinds: list[str], *, strong: bool) -> str:
    cells = (f"<td{kind}>{escape.html(cell)}</td>" for cell, kind in zip(row, kinds, strict=True))
    return ('<tr class="strong">' if strong else "<tr>") + "".join(cells) + "</tr>"


def _typst(grid: Grid) -> str:
    """Call ``data-table`` of the theme, which fits the columns to the page."""
    arguments = {
        "widths": [f"({least:.1f}, {most:.1f})" for least, most in grid.widths],
        "align": ["right" if numeric else "left" for numeric in grid.numeric],
        "spans": [
            _array([f"({escape.typst(n)}, {size})" for n, size in row]) for row in grid.spans
        ],
        "header": [escape.typst(name) for name in grid.names],
        "bold": [str(number) for number in sorted(grid.bold)],
        "rows": [_array([escape.typst(cell) for cell in row]) + "\n" for row in grid.rows],
    }
    title = grid.title and f"#table-title({escape.typst(grid.title)})\n"
    listed = ", ".join(f"{key}: {_array(items)}" for key, items in arguments.items())
    return f"{title}#data-table({listed})"


def _array(items: list[str]) -> str:
    return f"({''.join(item + ',' for item in items)})"


def _em(text: str) -> float:
    narrow = sum(letter in " .,:;'’()ijlft/-" for letter in text)
    broad = sum(letter.isupper() or letter in "mw%−+<±" or letter > "\u2e80" for letter in text)
    return 0.5 * len(text) - 0.2 * narrow + 0.22 * broad
