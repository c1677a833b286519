"""Write a table as Word's own, fitted to the width of its page."""

import re
from dataclasses import dataclass
from html import escape, unescape

from salmonlib.display.markup import GAP, Grid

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


def word_table(grid: Grid, measure: Measure) -> str:
    """Return the table's XML, with a header that repeats on each page."""
    size, columns, margin = measure.fit(grid)
    font = f'<w:sz w:val="{size // 10}"/>' * (size != measure.size)
    sides = ["right" if numeric else "left" for numeric in grid.numeric]
    rows = []
    for spans in grid.spans:
        cells, start = [], 0
        for name, count in spans:
            layout = f'<w:gridSpan w:val="{count}"/>{_RULE * bool(name)}<w:vAlign w:val="bottom"/>'
            text = _paragraph(name, "TableHeading", "center", font)
            cells.append(_cell(sum(columns[start : start + count]), text, layout))
            start += count
        rows.append(_row(cells, heading=True))
    if grid.names:
        names = (
            _paragraph(n, "TableHeading", s, font) for n, s in zip(grid.names, sides, strict=True)
        )
        layout = f'{_RULE}<w:vAlign w:val="bottom"/>'
        cells = [_cell(width, name, layout) for width, name in zip(columns, names, strict=True)]
        rows.append(_row(cells, heading=True))
    for number, row in enumerate(grid.rows):
        letters = "<w:b/>" * (number in grid.bold) + font
        keep = number < len(grid.rows) - 1 and (len(grid.rows) <= _SHORT or number < 2)
        texts = (
            _paragraph(t, "TableText", s, letters, keep) for t, s in zip(row, sides, strict=True)
        )
        rows.append(_row(list(map(_cell, columns, texts))))
    title = grid.title and _paragraph(grid.title, "TableTitle", "left", "")
    return (
        f"{title}<w:tbl>{_frame(columns, margin, headed=bool(grid.names))}{''.join(rows)}</w:tbl>"
    )


def refitted(table: str, measure: Measure) -> str:
    """Give the same look to a Markdown table as Pandoc wrote it, whose cells may hold links."""
    rows = re.findall(r"<w:tr>.*?</w:tr>", table, re.DOTALL)
    texts = [
        [
            unescape("".join(re.findall(r"<[wm]:t\b[^>]*>([^<]*)", cell)))
            for cell in row.split("</w:tc>")[:-1]
        ]
        for row in rows
    ]
    if len(set(map(len, texts))) != 1 or "<w:drawing" in table or table.count("<w:tbl>") > 1:
        return table  # merged cells, or figures side by side
    headed = "<w:tblHeader" in rows[0]
    grid = Grid(texts[headed:], [False] * len(texts[0]), texts[0] if headed else [], [])
    size, columns, margin = measure.fit(grid)
    for number, row in enumerate(rows):
        heading = "<w:tblHeader" in row
        style = f'<w:pStyle w:val="{"TableHeading" if heading else "TableText"}"/>'
        keep = "<w:keepNext/>" * (number < len(rows) - 1 and len(rows) <= _SHORT)
        row = re.sub(r'<w:pStyle w:val="Compact" ?/>', style + keep, row)
        if size != measure.size:
            row = re.sub(
                r"<w:r>(?:<w:rPr>(.*?)</w:rPr>)?",
                rf'<w:r><w:rPr>\1<w:sz w:val="{size // 10}"/></w:rPr>',
                row,
            )
        rows[number] = re.sub(r"<w:tcPr ?/>", f"<w:tcPr>{_RULE * heading}</w:tcPr>", row)
    return f"<w:tbl>{_frame(columns, margin, headed=headed)}{''.join(rows)}</w:tbl>"


def _frame(columns: list[int], margin: int, *, headed: bool) -> str:
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in columns)
    return (
        f'<w:tblPr><w:tblStyle w:val="Table"/><w:tblW w:w="{sum(columns)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f'<w:tblLook w:val="{"0420" if headed else "0400"}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>"
    )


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
