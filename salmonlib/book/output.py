"""Finish a book's folder: keep it whole, offline, and honest about pages that are out of date."""

import re
import shutil
from collections.abc import Callable
from pathlib import Path

from salmonlib.book.edition import Edition
from salmonlib.book.formats import DOCX
from salmonlib.book.outline import Page
from salmonlib.book.prepare import PDF
from salmonlib.io.files import replacing_folder, write_file
from salmonlib.rendering import GENERATED

__all__ = [
    "carry_over",
    "keep_copy",
    "link_downloads",
    "name_downloads",
    "outdate",
    "outdated",
    "plain_titles",
    "restore",
    "take_offline",
]

_COPY = ".cache/book"
_NOTICE = (
    '<p class="outdated" role="alert"><strong>This page is out of date.</strong> The data or the '
    "analysis have changed since it was made, so it may disagree with other pages. Render the "
    "whole book again.</p>"
)
_WIDGET_SCRIPTS = re.compile(
    r'<script src="https://[^"]+/(require|jquery)\.min\.js"[^>]*></script>\n?'
    r"|<script[^>]*>define\('jquery',[^<]*</script>\n?"
)
_BOOK_IN_TITLE = re.compile(r" – [^<\n]*</title>")
_HASHED_CSV = r"/files/([\w-]+-[0-9a-f]{10}\.csv)"
_LABELLED_TABLE = re.compile(r' id="(tbl-[\w-]+)".*?</figure>', re.DOTALL)
_WEB_FONT = re.compile(r"""@import\s*(url\()?(["'])https://fonts\.googleapis\.com/.*?\2\)?;""")


def keep_copy(root: Path, folder: Path) -> None:
    """Save a finished book, since Quarto empties the folder before any of our code can run."""
    with replacing_folder(root / _COPY) as fresh:
        shutil.copytree(folder, fresh, dirs_exist_ok=True)


def restore(root: Path, folder: Path) -> None:
    """Put the last finished book back, if Quarto has removed it."""
    if (root / _COPY).is_dir() and not folder.exists():
        shutil.copytree(root / _COPY, folder)


def carry_over(root: Path, folder: Path, edition: Edition) -> None:
    """Put back the formats that this render did not write, if nothing has changed since."""
    copy = root / _COPY
    if Edition.read(copy) != edition:
        return
    has_pages = (folder / "index.html").is_file()
    for path in copy.iterdir():
        if not (folder / path.name).exists() and (path.name in (PDF, DOCX) or not has_pages):
            (shutil.copytree if path.is_dir() else shutil.copy2)(path, folder / path.name)


def outdate(folder: Path, pages: list[Page], edition: Edition) -> None:
    """Before a partial render, put a notice on pages of other data, and remove older files."""
    before = Edition.read(folder)
    if before.inputs != edition.inputs:
        for page in set(pages) - set(outdated(folder, pages)):
            _edit(
                folder / page.href, lambda t: re.sub("<main[^>]*>", rf"\g<0>{_NOTICE}", t, count=1)
            )
    if before != edition:
        for name in (PDF, DOCX):
            (folder / name).unlink(missing_ok=True)
        link_downloads(folder)
        edition.write(folder)


def outdated(folder: Path, pages: list[Page]) -> list[Page]:
    """List the pages that carry that notice."""
    made = [page for page in pages if (folder / page.href).is_file()]
    return [page for page in made if _NOTICE.encode() in (folder / page.href).read_bytes()]


def link_downloads(folder: Path) -> None:
    """Hide each page's links to the PDF and the Word file while the folder lacks them."""
    names = "|".join(map(re.escape, (PDF, DOCX)))
    link = re.compile(rf'(?:href|hidden data-absent)="([./]*({names}))"')

    def as_it_stands(found: re.Match[str]) -> str:
        return f'{"href" if (folder / found[2]).is_file() else "hidden data-absent"}="{found[1]}"'

    for path in folder.rglob("*.html"):
        _edit(path, lambda text: link.sub(as_it_stands, text))


def name_downloads(folder: Path) -> None:
    """Name each table's CSV after its label, which the cell that wrote it could not know."""
    files, renamed, still_linked = folder / GENERATED / "files", set(), set()

    def named(table: re.Match[str]) -> str:
        found = re.findall(_HASHED_CSV, table[0])
        if len(found) != 1 or not (files / found[0]).is_file():
            return table[0]
        shutil.copyfile(files / found[0], files / f"{table[1]}.csv")
        renamed.add(found[0])
        return table[0].replace(found[0], f"{table[1]}.csv")

    for path in folder.rglob("*.html"):
        _edit(path, lambda text: _LABELLED_TABLE.sub(named, text))
        still_linked.update(re.findall(_HASHED_CSV, path.read_text("utf-8", "replace")))
    for file in renamed - still_linked:
        (files / file).unlink()


def plain_titles(folder: Path) -> None:
    """Undo the escaping of the book's title where Quarto copies it as it is: in a window's name."""
    for path in folder.rglob("*.html"):
        _edit(
            path, lambda text: _BOOK_IN_TITLE.sub(lambda t: re.sub(r"\\(.)", r"\1", t[0]), text, 1)
        )


def take_offline(folder: Path) -> None:
    """Remove what Quarto loads from the network and the book does without.

    A theme falls back on the reader's own fonts. Any HTML output, even a plain table, brings
    require.js and jQuery; they stay, for the checks to report, if the output has a script.
    """
    for sheet in folder.glob("site_libs/bootstrap/*.css"):
        _edit(sheet, lambda text: _WEB_FONT.sub("", text))
    for path in folder.rglob("*.html"):
        _edit(path, _without_widget_scripts)


def _without_widget_scripts(text: str) -> str:
    content = text.partition("<main")[2].partition("</main>")[0]
    scripts = "".join(re.findall(r"<script.*?</script>", content, re.DOTALL))
    return text if re.search(r"require|jQuery|\$\(", scripts) else _WIDGET_SCRIPTS.sub("", text)


def _edit(path: Path, change: Callable[[str], str]) -> None:
    """Leave a file alone unless it changes, since a preview renders again what has been touched."""
    if path.is_file():
        text = path.read_bytes().decode(errors="surrogateescape")
        if (changed := change(text)) != text:
            write_file(path, changed.encode(errors="surrogateescape"))
