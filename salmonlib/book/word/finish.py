"""Complete Pandoc's Word file with what depends on the page: sections, tables and contents.

The filters leave instructions such as ``<?salmonlib landscape?>`` in its XML.
"""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from salmonlib.book.html_tables import read_html
from salmonlib.book.word.archive import BODY, STYLES, named_styles, packed, style_id, unpacked
from salmonlib.book.word.contents import with_contents
from salmonlib.book.word.reference import with_our_styles
from salmonlib.book.word.tables import Measure, refitted, word_table
from salmonlib.display.markup import Grid
from salmonlib.io.files import write_file

__all__ = ["finish"]

_FINISHED = "<!--finished-->"
_LETTER = {"w": 12240, "h": 15840, "left": 1440, "right": 1440}
_SLIVER = '<w:spacing w:before="0" w:after="0" w:line="{}" w:lineRule="exact"/>'
# Pandoc describes a picture twice, the second time by its file's name.
_ALT_TEXT = re.compile(r'(<wp:docPr descr="([^"]*)".*?<pic:cNvPr descr=")[^"]*', re.DOTALL)
_NEXT_STYLED = r'(?:\s|<w:bookmark[^>]*>)*<w:p>\s*<w:pPr>\s*<w:pStyle w:val="{}" ?/>'
_NOTE = re.compile(_NEXT_STYLED.format("ExhibitNote"))
_TABLES = re.compile(r"<\?salmonlib table (.*?)\?>|<w:tbl>.*?</w:tbl>", re.DOTALL)


def finish(path: Path) -> None:
    """Rewrite the file, unless that has been done."""
    parts = unpacked(path)
    head, opening, rest = parts[BODY].decode().partition("<w:body>")
    if not opening or _FINISHED in rest:
        return
    rest = re.sub(r"<w:sectPr\b[^>]*/>", "<w:sectPr></w:sectPr>", rest)
    start, end = rest.rindex("<w:sectPr"), rest.rindex("</w:body>")
    body, page, tail = rest[:start], rest[start:end], rest[end:]
    sheet = with_our_styles(parts[STYLES].decode())
    styles = named_styles(sheet)
    ids = defaultdict(str, {name: style_id(style) for name, style in styles.items()})
    measure = _measure(page, styles.get("table text", ""))
    body = _paragraphs_joined(with_contents(body, ids, measure.width), ids)
    body = _ALT_TEXT.sub(r"\1\2", body)
    document = f"{head}{opening}{_FINISHED}{_sections(body, page, measure)}{tail}"
    write_file(path, packed({**parts, BODY: document, STYLES: sheet}))


def _sections(body: str, page: str, measure: Measure) -> str:
    """Give each run of landscape pages a section like the reference document's, but turned."""
    runs: list[tuple[str, bool]] = []
    for number, text in enumerate(re.split(r"<\?salmonlib (?:landscape|portrait)\?>", body)):
        turned = number % 2 == 1
        if runs and (runs[-1][1] == turned or not re.search(r"<w:p\b|<\?salmonlib", text)):
            runs[-1] = (runs[-1][0] + text, runs[-1][1])
        else:
            runs.append((text, turned))
    sections = []
    for number, (text, turned) in enumerate(runs, 1):
        layout = _turned(page) if turned else page
        filled = _with_tables(text, replace(measure, width=_text_width(layout)))
        if number < len(runs):
            sections.append(f"{filled}<w:p><w:pPr>{_SLIVER.format(20)}{layout}</w:pPr></w:p>")
        else:
            sections.append(f"{filled}<w:p><w:pPr>{_SLIVER.format(20)}</w:pPr></w:p>{layout}")
        page = re.sub(r'<w:(titlePg|type)\b[^>]*/>| w:start="\d+"', "", page)  # the first's alone
    return "".join(sections)


def _with_tables(text: str, measure: Measure) -> str:
    def table(found: re.Match[str]) -> str:
        if found[1] is None:
            return refitted(found[0], measure)
        noted = bool(_NOTE.match(text, found.end()))
        grids = (part for part in read_html(found[1]) if isinstance(part, Grid))
        return "".join(word_table(grid, measure, noted=noted) for grid in grids)

    gap = f"<w:p><w:pPr>{_SLIVER.format(160)}</w:pPr></w:p>"  # or Word would join two tables
    return re.sub(
        r"(</w:tbl>)(?=(\s|<w:bookmark[^>]*>)*<w:tbl>)", rf"\1{gap}", _TABLES.sub(table, text)
    )


def _paragraphs_joined(body: str, ids: dict[str, str]) -> str:
    """Keep a chapter's heading on the page with its part's name, and a figure with its note."""
    start = r'<w:pStyle w:val="{}" ?/>'.format
    rest = r"(?:(?!</w:p>).)*</w:p>"
    part = start(ids["part"]) + rest + _NEXT_STYLED.format(re.escape(ids["heading 1"]))
    body = re.sub(part, r'\g<0><w:pageBreakBefore w:val="0"/>', body, flags=re.DOTALL)
    figure = f"{start(ids['figure'])}(?={rest}{_NOTE.pattern})"
    return re.sub(figure, r"\g<0><w:keepNext/>", body, flags=re.DOTALL)


def _measure(page: str, table_text: str) -> Measure:
    """Allow for broader letters if the reference document has changed the tables' font."""
    size = re.search(r'<w:sz w:val="(\d+)"', table_text)
    stretch = 1.04 if '"Calibri"' in table_text else 1.2
    return Measure(_text_width(page), 10 * int(size[1]) if size else 220, stretch)


def _page(section: str) -> dict[str, int]:
    tags = " ".join(re.findall(r"<w:pg(?:Sz|Mar)\b[^>]*>", section))
    return _LETTER | {name: int(size) for name, size in re.findall(r'w:(\w+)="(\d+)"', tags)}


def _text_width(section: str) -> int:
    page = _page(section)
    return page["w"] - page["left"] - page["right"] - page.get("gutter", 0)


def _turned(section: str) -> str:
    short, long = sorted(_page(section)[side] for side in "wh")
    size = f'<w:pgSz w:w="{long}" w:h="{short}" w:orient="landscape"/>'
    return re.sub(r"<w:pgSz\b[^>]*>|(?=<w:pgMar|</w:sectPr>)", size, section, count=1)
