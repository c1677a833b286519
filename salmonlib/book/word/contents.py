"""Fill in the table of contents, which Pandoc leaves for Word to write when asked."""

import re

from salmonlib.book.word.archive import words_in

__all__ = ["with_contents"]

_PANDOCS = re.compile(r"<w:sdt>(?:(?!</w:sdt>).)*?Table of Contents.*?</w:sdt>", re.DOTALL)
_END = '<w:fldChar w:fldCharType="end"/>'
# LibreOffice works out no page numbers inside the contents' own field, so only Word is shown it.
_FOR_WORD = (
    '<w:r><mc:AlternateContent xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
    ' xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">'
    '<mc:Choice Requires="w15">{}</mc:Choice><mc:Fallback/></mc:AlternateContent></w:r>'
)
_FIRST_BOOKMARK = 1_000_000  # beyond Pandoc's


def with_contents(body: str, ids: dict[str, str], width: int) -> str:
    """List the chapters and sections as links. Word and LibreOffice work out the page numbers.

    ``ids`` are the styles' by name, and ``width`` the text's, in twentieths of a point.
    """
    levels = {ids[f"heading {level}"]: ids[f"toc {level}"] for level in (1, 2)}
    entries: list[tuple[str, str]] = []

    def listed(heading: re.Match[str]) -> str:
        number = _FIRST_BOOKMARK + len(entries)
        words = words_in(heading["words"])
        entries.append((levels[heading["style"]], _link(words, f"_Toc{number}")))
        return (
            f'{heading["start"]}<w:bookmarkStart w:id="{number}" w:name="_Toc{number}"/>'
            f'{heading["words"]}<w:bookmarkEnd w:id="{number}"/></w:p>'
        )

    styles = "|".join(map(re.escape, levels))
    start = rf'<w:p>\s*<w:pPr>\s*<w:pStyle w:val="(?P<style>{styles})".*?</w:pPr>'
    body = re.sub(rf"(?P<start>{start})(?P<words>.*?)</w:p>", listed, body, flags=re.DOTALL)
    tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{width}"/></w:tabs>'
    field = "".join(map(_FOR_WORD.format, _begin(r'TOC \o "1-2" \h \z \u', ' w:dirty="true"')))
    lines = "".join(
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{tabs}</w:pPr>'
        f"{field * (number == 1)}{link}{_FOR_WORD.format(_END) * (number == len(entries))}</w:p>"
        for number, (style, link) in enumerate(entries, 1)
    )
    title = f'<w:pPr><w:pStyle w:val="{ids["toc heading"]}"/></w:pPr><w:r><w:t>Contents</w:t></w:r>'
    return _PANDOCS.sub(lambda _: f"<w:p>{title}</w:p>{lines}", body, count=1)


def _link(words: str, bookmark: str) -> str:
    page = "".join(f"<w:r>{part}</w:r>" for part in (*_begin(rf"PAGEREF {bookmark} \h"), _END))
    return (
        f'<w:hyperlink w:anchor="{bookmark}"><w:r><w:t xml:space="preserve">{words}</w:t></w:r>'
        f"<w:r><w:tab/></w:r>{page}</w:hyperlink>"
    )


def _begin(instruction: str, attributes: str = "") -> list[str]:
    return [
        f'<w:fldChar w:fldCharType="begin"{attributes}/>',
        f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    ]
