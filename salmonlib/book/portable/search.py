"""The words of each section, table and figure, for the search box."""

import json
import re
from html.parser import HTMLParser
from typing import Any

from salmonlib.book.checks import without_figures

__all__ = ["search_index"]

_HEADINGS = {"h1", "h2", "h3", "h4"}
_UNREAD = {"details", "math", "script", "style"}
_IN_A_LINE = {"a", "code", "em", "span", "strong", "sub", "sup"}


def search_index(pages: list[dict[str, Any]]) -> str:
    """Write the index as a script, since a page opened from disk may not fetch a file."""
    index = [
        {
            "href": page["href"] + (place["id"] and f"#{place['id']}"),
            "chapter": _tidy(places[0]["title"]),
            "title": _tidy(place["title"]),
            "text": _tidy(place["text"]),
        }
        for page in pages
        if (places := _Places(page["body"]).places)
        for place in places
    ]
    return f"window.bookIndex = {json.dumps(index, separators=(',', ':'))};\n"


def _tidy(text: str) -> str:
    return " ".join(text.split())


class _Places(HTMLParser):
    """A page's text by the places that a link can reach, without code or a table's figures."""

    def __init__(self, body: str) -> None:
        super().__init__()
        self.places: list[dict[str, str]] = []
        self._section = self._place = {"id": "", "title": "", "text": ""}
        self._field = "text"
        self._unread = 0
        self._cells: set[str] | None = None
        self.feed(without_figures(body))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self._unread += tag in _UNREAD
        if self._unread:
            return
        if given.get("id") and tag in (*_HEADINGS, "figure"):
            self._place = {"id": "" if tag == "h1" else given["id"], "title": "", "text": ""}
            self.places.append(self._place)
            self._section = self._section if tag == "figure" else self._place
        if tag in (*_HEADINGS, "figcaption") and not self._place["title"]:
            self._field = "title"
        if tag == "table":
            self._cells = set()
        if tag not in _IN_A_LINE:
            self._place["text"] += f" {given.get('alt', '')} "

    def handle_endtag(self, tag: str) -> None:
        self._unread -= tag in _UNREAD
        if tag in (*_HEADINGS, "figcaption"):
            self._field = "text"
        elif tag == "figure":
            self._place = self._section
        elif tag == "table":
            self._cells = None

    def handle_data(self, data: str) -> None:
        if self._unread:
            return
        if self._cells is not None:
            if data in self._cells or not re.search(r"[^\W\d]", data):
                return
            self._cells.add(data)
        self._place[self._field] += data
