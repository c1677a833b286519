"""Write a table as Word's own, fitted to the width of its page."""

import re
from dataclasses import dataclass
from html import escape, unescape

from salmonlib.book.word.archive import words_in
from salmonlib.display.markup import GAP, Grid, Spans

__all__ = ["Measure", "refitted", "word_table"]

_SHORT = 30  # rows: a table this short is kept on one page
_RULE = (
    '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="123C56"/></w:tcBorders>'
)


@dataclass(frozen=True)
class Measure:
    """The page's width for text and the size of a table's type, in twentieths of a point.

    ``stretch`` is the width of the type against the estimates of ``Grid``.
    """

    width: int
    size: int
    stretch: float

    def fit(self, grid: Grid) -> tuple[int, list[int], int]:
        """Return the type size, the columns' widths and the cells' side margin.

        As in the PDF, columns narrow first and then the type shrinks, so nothing is cut off.
        """
        widths = [
            (low * self.stretch + GAP, high * self.stretch + GAP) for low, high in grid.widths
        ]
        least, most = map(sum, zip(*widths, strict=True))
        size = min(self.size, self.width / least, max(self.size - 20, self.width / most))
        size = max(20, int(size // 10 * 10))  # Word counts in half-points
        room = self.width / size
        share = 1 if most <= room or most == least else (room - least) / (most - least)
        extra = min(max((room - most) / len(widths), 0), 1.6)
        columns = [int((low + share * (high - low) + extra) * size) for low, high in widths]
        return size, columns, int((0.3 + extra / 2) * size)


def word_table(grid: Grid, measure: Measure, *, noted: bool) -> str:
    """Return the table's XML. It is kept with the next paragraph if that is its note."""
    size, columns, margin = measure.fit(grid)
    font = f'<w:sz w:val="{size // 10}"/>' * (size != measure.size)
    sides = ["right" if numeric else "left" for numeric in grid.numeric]
    rows = [_heading(spans, ["center"] * len(spans), columns, font) for spans in grid.spans]
    if grid.names:
        rows.append(_heading([(name, 1) for name in grid.names], sides, columns, font, ruled=True))
    for number, row in enumerate(grid.rows):
        letters = "<w:b/>" * (number in grid.bold) + font
        keep = noted if number == len(grid.rows) - 1 else len(grid.rows) <= _SHORT or number < 2
        cells = [
            _cell(width, _paragraph(text, "TableText", side, letters, keep))
            for width, text, side in zip(columns, row, sides, strict=True)
        ]
        rows.append(_row(cells))
    title = grid.title and _paragraph(grid.title, "TableTitle", "left", "")
    return title + _table(rows, columns, margin, headed=bool(grid.names))


def refitted(table: str, measure: Measure) -> str:
    """Give the same look to a Markdown table as Pandoc wrote it, whose cells may hold links."""
    rows = re.findall(r"<w:tr>.*?</w:tr>", table, re.DOTALL)
    texts = [[unescape(words_in(cell)) for cell in row.split("</w:tc>")[:-1]] for row in rows]
    if "<w:drawing" in table or table.count("<w:tbl>") > 1:  # such as figures side by side
        return re.sub(r"<w:tblStyle [^>]*>", "", table)
    if len(set(map(len, texts))) != 1:  # merged cells
        return table
    headed = "<w:tblHeader" in rows[0]
    grid = Grid(texts[headed:], [False] * len(texts[0]), texts[0] if headed else [], [])
    size, columns, margin = measure.fit(grid)
    rows = [_restyled(row, keep=len(rows) <= _SHORT and row is not rows[-1]) for row in rows]
    if size != measure.size:
        smaller = rf'<w:r><w:rPr>\1<w:sz w:val="{size // 10}"/></w:rPr>'
        rows = [re.sub(r"<w:r>(?:<w:rPr>(.*?)</w:rPr>)?", smaller, row) for row in rows]
    return _table(rows, columns, margin, headed=headed)


def _restyled(row: str, *, keep: bool) -> str:
    heading = "<w:tblHeader" in row
    style = f'<w:pStyle w:val="{"TableHeading" if heading else "TableText"}"/>'
    row = re.sub(r'<w:pStyle w:val="Compact" ?/>', style + "<w:keepNext/>" * keep, row)
    return re.sub(r"<w:tcPr ?/>", f"<w:tcPr>{_RULE * heading}</w:tcPr>", row)


def _table(rows: list[str], columns: list[int], margin: int, *, headed: bool) -> str:
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in columns)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="Table"/><w:tblW w:w="{sum(columns)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f'<w:tblLook w:val="{"0420" if headed else "0400"}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _heading(
    spans: Spans, sides: list[str], columns: list[int], font: str, *, ruled: bool = False
) -> str:
    """Write a row that repeats on each page, with a rule under each name, or under the whole."""
    cells, start = [], 0
    for (name, count), side in zip(spans, sides, strict=True):
        rule = _RULE * (ruled or bool(name))
        layout = f'<w:gridSpan w:val="{count}"/>{rule}<w:vAlign w:val="bottom"/>'
        text = _paragraph(name, "TableHeading", side, font)
        cells.append(_cell(sum(columns[start : start + count]), text, layout))
        start += count
    return _row(cells, heading=True)


def _row(cells: list[str], *, heading: bool = False) -> str:
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * heading}</w:trPr>{''.join(cells)}</w:tr>"
    )


def _cell(width: int, paragraph: str, layout: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{layout}</w:tcPr>{paragraph}</w:tc>'


def _paragraph(text: str, style: str, side: str, letters: str, keep: bool = False) -> str:
    letters = letters and f"<w:rPr>{letters}</w:rPr>"
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}<w:jc w:val="{side}"/>'
        f"{letters}</w:pPr><w:r>{letters}<w:t>{escape(text, quote=False)}</w:t></w:r></w:p>"
    )
