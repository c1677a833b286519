"""What a cell puts on the page besides its last value: words, further exhibits and files."""

import re
from dataclasses import dataclass
from textwrap import dedent
from urllib.parse import quote

from salmonlib.display import escape
from salmonlib.display.exhibit import Exhibit, Lacking, file_link, publish
from salmonlib.errors import InputError
from salmonlib.rendering import rendered_root

__all__ = ["Markdown", "download", "lacking", "place", "say"]


@dataclass(frozen=True)
class Markdown:
    """Text that a cell or an inline expression puts on the page."""

    text: str

    def _repr_markdown_(self) -> str:
        return self.text or "<!-- -->"

    def __repr__(self) -> str:
        return self.text


def say(markdown: str, /, **values: object) -> None:
    """Put a paragraph on the page from anywhere in a cell, such as under an ``if``.

    Each ``{name}`` is filled with its value, which stays plain text. Format numbers with ``fmt``.

    >>> say("There is **no goal** for {stock}.", stock="Egegik")
    There is **no goal** for Egegik.
    """

    def filled(found: re.Match[str]) -> str:
        if found[1] not in values:
            raise InputError(f"say has no value for {found[0]}. Add {found[1]}=... to the call.")
        return escape.markdown(str(values[found[1]]))

    pieces = re.split(r"(\$[^$]+\$)", dedent(markdown).strip())  # braces in maths are not names
    pieces[::2] = [re.sub(r"\{(\w+)\}", filled, piece) for piece in pieces[::2]]
    _display(Markdown("".join(pieces)))


def place(exhibit: Exhibit, label: str, caption: str) -> None:
    """Put a numbered table or figure on the page from anywhere in a cell, such as in a loop.

    ``label`` starts with ``tbl-`` or ``fig-``; other signs and spaces in it become hyphens.
    ``caption`` is plain text.
    """
    if not label.startswith(("tbl-", "fig-")):
        raise InputError(f"The label {label!r} must start with tbl- or fig-.")
    if not isinstance(exhibit, Exhibit):
        raise InputError(
            f"place takes a table or a plot, not a {type(exhibit).__name__}. "
            "Pass it through salmonlib.tables.table or salmonlib.plots.figure first."
        )
    if not rendered_root():
        _display(Markdown(escape.markdown(caption)), exhibit)
        return
    label = re.sub(r"[^\w-]+", "-", label.lower()).rstrip("-")
    body = f"{publish(*exhibit.markdown(label))}\n\n{escape.markdown(caption)}"
    _display(Markdown(f"::::: {{#{label}}}\n{body}\n:::::"))


def lacking(reason: str) -> Lacking:
    """Stand in for a table or figure that the data cannot support, and say why."""
    return Lacking(reason)


def download(name: str, content: bytes, text: str) -> Markdown:
    """Offer a file, such as a workbook, by a link that reads ``text``. Only the HTML has it."""
    if not re.fullmatch(r"\w[\w .-]*", name):
        raise InputError(f"A download cannot be named {name!r}. Use a name such as report.xlsx.")
    if not rendered_root():
        return Markdown(escape.markdown(f"{text} ({name}, in the rendered report)"))
    return Markdown(publish(file_link(text, quote(name)), {name: content}))


def _display(*items: object) -> None:
    from IPython.display import display

    display(*items)
