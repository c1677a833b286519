"""Put each page's HTML in the frame: sidebar, contents, previous and next."""

import re
import shutil
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote, unquote

from salmonlib.book.formats import DOCX
from salmonlib.book.outline import Page
from salmonlib.book.output import name_downloads
from salmonlib.book.portable.search import search_index
from salmonlib.book.prepare import PDF, THEME, front_matter
from salmonlib.display import escape
from salmonlib.io.files import write_files
from salmonlib.project import Project

__all__ = ["write_site"]


def write_site(
    project: Project, pages: list[Page], book: dict[str, Any], folder: Path, *, pdf: bool
) -> None:
    """Write the pages, their style sheet and search, and the files that they refer to."""
    frame = Template((THEME / "page.html").read_text(encoding="utf-8"))
    front = {key: escape.html(text) for key, text in front_matter(project).items()}
    entries = [
        {**html, **vars(p), "href": quote(p.href)}
        for p, html in zip(pages, book["pages"], strict=True)
    ]
    files = {"book.css": b"".join((THEME / n).read_bytes() for n in ("site.css", "exhibits.css"))}
    files["search.js"] = (THEME / "search.js").read_bytes()
    files["search-index.js"] = search_index(entries).encode()
    for index, (page, entry) in enumerate(zip(pages, entries, strict=True)):
        up = "../" * page.href.count("/")
        files[page.href] = frame.substitute(
            front,
            up=up,
            home=up + entries[0]["href"],
            page_title=re.sub("<[^>]+>", "", entry["title"]),
            masthead=_masthead(front) if index == 0 else "",
            body=entry["body"],
            contents=_contents(entries, entry, up),
            downloads=_downloads(up, pdf=pdf, word=(folder / DOCX).is_file()),
            previous=_step(entries[index - 1], "prev", "Previous", up) if index else "",
            next=_step(entries[index + 1], "next", "Next", up) if entries[index + 1 :] else "",
        ).encode()
        _copy(project.root, entry["resources"], folder)
    write_files(folder, files)
    name_downloads(folder)


def _downloads(up: str, *, pdf: bool, word: bool) -> str:
    offered = [(PDF, "the PDF")] * pdf + [(DOCX, "the Word file")] * word
    links = (f'<a href="{up}{file}">Download {name}</a>' for file, name in offered)
    return f'<p class="downloads">{"".join(links)}</p>'


def _masthead(front: dict[str, str]) -> str:
    lines = (f'<p class="{key}">{text}</p>' for key, text in front.items() if text)
    return f'<header class="masthead">{"".join(lines)}</header>'


def _contents(entries: list[dict[str, Any]], current: dict[str, Any], up: str) -> str:
    items, part = [], ""
    for entry in entries:
        if entry["part"] != part:
            part = entry["part"]
            items.append(f'<li class="part">{escape.html(part)}</li>')
        mark = ' aria-current="page"' if entry is current else ""
        number = entry["number"] and f'<span class="number">{entry["number"]}</span>'
        link = f'<a href="{up}{entry["href"]}"{mark}>{number}<span>{entry["title"]}</span></a>'
        sections = "".join(
            f'<li><a href="#{section["id"]}">{section["title"]}</a></li>'
            for section in (entry["sections"] if entry is current else [])
        )
        items.append(f"<li>{link}{sections and f'<ul>{sections}</ul>'}</li>")
    return f"<ul>{''.join(items)}</ul>"


def _step(entry: dict[str, Any], relation: str, word: str, up: str) -> str:
    return (
        f'<a rel="{relation}" href="{up}{entry["href"]}"><small>{word}</small>{entry["title"]}</a>'
    )


def _copy(root: Path, names: list[str], folder: Path) -> None:
    """Copy the project's files that a page uses. The checks report any that are missing."""
    for name in map(unquote, names):
        if ".." not in Path(name).parts and (root / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, folder / name)
