"""Write a table as HTML and as Typst, the same under either engine."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from tabulate import tabulate

from salmonlib.display import escape

if TYPE_CHECKING:
    from salmonlib.display.tables import Table

__all__ = ["is_wide", "table_html", "table_markdown", "table_text"]

_WRAP = 13.0  # em: a text column may wrap down to this width
_PORTRAIT = 72.0  # em: what a portrait page holds in type that is still easy to read
_BOLD = 1.14  # bold type against regular
_GAP = 0.7  # em between columns
_NOTEBOOK_STYLE = (
    "table.data :is(th, td) { text-align: right } table.data :is(.text, .long) { text-align: left }"
    " table.data th.span { text-align: center } table.data tr.strong { font-weight: bold }"
)


def table_markdown(table: Table) -> str:
    """Return Markdown that holds the table for both formats."""
    cells = table.cells()
    if table.links:
        return _pipe(table, cells)
    return f"```{{=html}}\n{_html(table, cells)}\n```\n\n```{{=typst}}\n{_typst(table, cells)}\n```"


def table_html(table: Table) -> str:
    """Return the table for a notebook, which lacks the book's style sheet."""
    return f"<style>{_NOTEBOOK_STYLE}</style>{_html(table, table.cells())}"


def table_text(table: Table) -> str:
    """Return the table for a terminal."""
    header = [f"{top}\n{name}" if _spans(table) else name for top, name in table.header()]
    align = ["right" if numeric else "left" for numeric in table.numeric()]
    cells = table.cells()
    return tabulate(cells, header, colalign=align if cells else None, disable_numparse=True)


def is_wide(table: Table) -> bool:
    """Say whether the table wants a landscape page."""
    return sum(least + _GAP for least, _ in _widths(table, table.cells())) > _PORTRAIT


def _pipe(table: Table, cells: list[list[str]]) -> str:
    """Write a Markdown table, the only kind whose cross-references get resolved."""
    names = [name for _, name in table.header()]
    rows = [
        [
            ", ".join(f"@{label}" for label in cell.split())
            if name == table.links
            else escape.markdown(cell)
            for name, cell in zip(names, row, strict=True)
        ]
        for row in cells
    ]
    return tabulate(rows, [escape.markdown(name) for name in names], "pipe", disable_numparse=True)


def _spans(table: Table) -> list[tuple[str, int]]:
    spans = [(name, len(list(run))) for name, run in groupby(top for top, _ in table.header())]
    return spans if any(name for name, _ in spans) else []


def _html(table: Table, cells: list[list[str]]) -> str:
    kinds = [
        "" if numeric else _text_class(most)
        for numeric, (_, most) in zip(table.numeric(), _widths(table, cells), strict=True)
    ]
    spans = "".join(
        f'<th class="span" colspan="{size}" scope="colgroup">{escape.html(name)}</th>'
        if name
        else "<td></td>" * size
        for name, size in _spans(table)
    )
    names = "".join(
        f'<th scope="col"{kind}>{escape.html(name)}</th>'
        for (_, name), kind in zip(table.header(), kinds, strict=True)
    )
    body = "\n".join(_html_row(row, kinds, strong=row[0] in table.strong) for row in cells)
    return (
        '<div class="table-scroll" tabindex="0">'
        '<table class="data" data-quarto-disable-processing="true">\n'
        f"<thead>{spans and f'<tr>{spans}</tr>'}<tr>{names}</tr></thead>\n"
        f"<tbody>\n{body}\n</tbody></table></div>"
    )


def _text_class(width: float) -> str:
    """Tell the style sheet how far a column of text may wrap."""
    if width > 1.6 * _WRAP:
        return ' class="long"'
    return ' class="text words"' if width > _WRAP / 2 else ' class="text"'


def _html_row(row: list[str], kinds: list[str], *, strong: bool) -> str:
    cells = (f"<td{kind}>{escape.html(cell)}</td>" for cell, kind in zip(row, kinds, strict=True))
    return ('<tr class="strong">' if strong else "<tr>") + "".join(cells) + "</tr>"


def _typst(table: Table, cells: list[list[str]]) -> str:
    """Call ``data-table`` of the theme, which fits the columns to the page."""
    arguments = {
        "widths": [f"({least:.1f}, {most:.1f})" for least, most in _widths(table, cells)],
        "align": ["right" if numeric else "left" for numeric in table.numeric()],
        "spans": [f"({escape.typst(name)}, {size})" for name, size in _spans(table)],
        "header": [escape.typst(name) for _, name in table.header()],
        "bold": [str(number) for number, row in enumerate(cells) if row[0] in table.strong],
        "rows": [_array([escape.typst(cell) for cell in row]) + "\n" for row in cells],
    }
    return f"#data-table({', '.join(f'{key}: {_array(v)}' for key, v in arguments.items())})"


def _array(items: list[str]) -> str:
    return f"({''.join(item + ',' for item in items)})"


def _widths(table: Table, cells: list[list[str]]) -> list[tuple[float, float]]:
    """Estimate each column's narrowest and natural width, in em."""
    widths = []
    header = table.header()
    for position, ((top, name), numeric) in enumerate(zip(header, table.numeric(), strict=True)):
        column = {row[position] for row in cells}
        bold = [_BOLD * _em(row[position]) for row in cells if row[0] in table.strong]
        body = max([0.0, *map(_em, column), *bold])
        words = [word for text in column if not numeric for word in text.split()]
        least = max([body if numeric else min(body, _WRAP), *map(_em, words)])
        shared = sum(other == top for other, _ in header)
        titles = [*map(_em, name.split()), *(_em(word) / shared for word in top.split())]
        least = max(least, _BOLD * max(titles, default=0.0))
        widths.append((least, max(least, body, _BOLD * _em(name), _BOLD * _em(top) / shared)))
    return widths


def _em(text: str) -> float:
    narrow = sum(letter in " .,:;'’()ijlft/-" for letter in text)
    broad = sum(letter.isupper() or letter in "mw%−+<±" or letter > "\u2e80" for letter in text)
    return 0.5 * len(text) - 0.2 * narrow + 0.22 * broad
