"""Faults that an engine would let through, in the chapters and in the finished pages."""

import posixpath
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from salmonlib.book.outline import Page
from salmonlib.errors import InputError, RenderError

__all__ = ["check_book", "check_chapters", "without_figures"]

_NOT_A_NUMBER = re.compile(r"(?<![\w.])(nan|NaN|NaT)(?!\w)|<NA>|\bnp\.(float|int)\d+\(")
_REMOTE = re.compile(r"\s*(https?:)?//", re.IGNORECASE)
_REMOTE_IN_CSS = re.compile(r"""(url\(|@import)\s*["']?(https?:)?//[^\s"')]+""")
_LITERAL = ("code", "pre", "script", "style", "annotation")
_RAW_TABLES = {"dataframe", "simpletable"}  # pandas and statsmodels write an unknown value as NaN
_MOST_SHOWN = 20


def check_chapters(pages: list[Page]) -> None:
    """Refuse two things that Quarto gets wrong without a word."""
    notes: dict[str, Page] = {}
    for page in pages:
        for label in re.findall(r"^\[\^[^\]]+\]:", page.text, re.MULTILINE):
            if (first := notes.setdefault(label, page)) is not page:
                raise InputError(
                    f"{_place(page, label)}: the footnote {label} is also in {first.file}, so "
                    "the PDF would print the wrong note. Rename one."
                )
        if found := re.search(r"(?<!\[)@(fig|tbl|eq|sec)-[\w-]+\s+\[-?@", page.text):
            raise InputError(
                f"{_place(page, found[0])}: a citation straight after a cross-reference would "
                "be dropped. Put a word or a comma between them."
            )


def check_book(folder: Path, pages: list[Page], *, whole: bool = True) -> None:
    """Raise one error that lists the faults in the HTML of these pages.

    In part of a book (``whole=False``), references may lead out of it.
    """
    scans = {p.href: _Scan(folder / p.href) for p in pages if (folder / p.href).is_file()}
    faults = []
    for page in pages:
        if scan := scans.get(page.href):
            found = list(scan.faults)
            if whole:
                found += [*scan.unresolved, *_broken_links(folder, page.href, scans)]
            faults += [f"{_place(page, clue)}: {fault}" for fault, clue in dict.fromkeys(found)]
    for sheet in folder.rglob("*.css"):
        if remote := _REMOTE_IN_CSS.search(sheet.read_text(encoding="utf-8", errors="replace")):
            faults.append(f"{sheet.name}: loads from the network ({remote[0]}).")
    if faults:
        more = [f"... and {len(faults) - _MOST_SHOWN} more."] * (len(faults) > _MOST_SHOWN)
        raise RenderError("\n  ".join(["The book has faults:", *faults[:_MOST_SHOWN], *more]))


def without_figures(html: str) -> str:
    """Drop the table cells that hold only a number, which are most of a book's markup."""
    return re.sub(r"<td>[\d,.%−–+ ]*</td>", "", html)


def _place(page: Page, clue: str) -> str:
    """Name the chapter, and the line if the clue is found in it."""
    before, found, _ = page.text.partition(clue or "\0")
    return f"{page.file}:{before.count(chr(10)) + 1}" if found else page.file


def _broken_links(folder: Path, href: str, scans: dict[str, "_Scan"]) -> Iterator[tuple[str, str]]:
    for link in scans[href].links:
        parts = urlsplit(link)
        if parts.scheme or parts.netloc:
            continue
        joined = posixpath.join(posixpath.dirname(href), unquote(parts.path))
        target = posixpath.normpath(joined).lstrip("/") if parts.path else href
        anchor = unquote(parts.fragment)
        if not (folder / target).exists() or (
            anchor and target in scans and anchor not in scans[target].ids
        ):
            clue = anchor or Path(target).stem
            yield f"the link to {link} leads nowhere.", clue


class _Scan(HTMLParser):
    """One page's ids, links and faults. A fault comes with a clue to its line in the source."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.faults: list[tuple[str, str]] = []
        self.unresolved: list[tuple[str, str]] = []
        self._literal = 0
        self._in_raw_table = False
        self._in_main = False
        self._in_strong = False
        self._cited: list[str] = []
        self._exhibit = ""
        self.feed(without_figures(path.read_text(encoding="utf-8")))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self._literal += tag in _LITERAL
        self._in_main |= tag == "main"
        if tag == "table":
            self._in_raw_table = not _RAW_TABLES.isdisjoint(given.get("class", "").split())
        self._in_strong = tag == "strong"
        self._cited = given.get("data-cites", "").split() or self._cited
        self.ids.add(given.get("id", ""))
        if given.get("id", "").startswith("fig-") and "-caption-" not in given["id"]:
            self._exhibit = given["id"]
        source = given.get("src") or given.get("data") or given.get("poster") or ""
        if tag == "link" and given.get("rel") not in ("canonical", "next", "prev"):
            source = given.get("href", "")
        if _REMOTE.match(source):
            self.faults.append((f"loads {source} from the network. Use a local copy.", source))
        if self._in_main:
            self._content_tag(tag, given, source)

    def _content_tag(self, tag: str, given: dict[str, str], source: str) -> None:
        self.links += filter(None, [source, given.get("href")])
        if tag == "img" and not given.get("alt", "").strip():
            name = self._exhibit if self._exhibit and self._exhibit in source else Path(source).name
            fault = f"the figure {name} has no alt text. Describe it with fig-alt."
            self.faults.append((fault, name))
        if "cell-output-stderr" in given.get("class", "").split():
            self.faults.append(("a cell leaked a warning into the page. Fix its cause.", ""))

    def handle_endtag(self, tag: str) -> None:
        self._literal -= tag in _LITERAL
        self._in_main &= tag != "main"
        self._in_raw_table &= tag != "table"
        self._in_strong = False

    def handle_data(self, data: str) -> None:
        if self._literal or self._in_raw_table or not self._in_main:
            return
        if found := _NOT_A_NUMBER.search(data):
            words = " ".join(data[max(0, found.start() - 40) : found.end() + 20].split())
            clue = data[max(0, found.start() - 15) : found.start()].strip()
            self.faults.append((f"{found[0]} stands where a number should: “{words}”.", clue))
        if found := re.match(r"\?@(\S+)$", data):
            self.unresolved.append((f"the reference @{found[1]} is unresolved.", f"@{found[1]}"))
        elif self._in_strong and data.endswith("?") and data[:-1] in self._cited:
            fault = f"the citation @{data[:-1]} is not in the bibliography."
            self.faults.append((fault, f"@{data[:-1]}"))
