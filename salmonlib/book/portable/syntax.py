"""Split a chapter into prose and cells, refusing syntax that only Quarto can render."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from salmonlib.book.outline import Outline, Page
from salmonlib.errors import InputError

__all__ = ["Code", "check_syntax", "split"]

_OPTIONS = {"label", "fig-cap", "fig-alt", "tbl-cap"}
_OPTIONS |= {"echo", "code-fold", "warning", "output", "include"}
_CALLOUTS = {f".callout-{kind}" for kind in ("note", "tip", "important", "warning", "caution")}
_CLASSES = {".landscape", ".content-visible", ".content-hidden", ".html-only", ".lead", *_CALLOUTS}
_KEYS = {"title", "when-format", "unless-format", "appearance", "icon"}
_INLINE = re.compile(r"(?<!`)`\{python\}\s+([^`]+)`")
_BEYOND = {
    r"\{\{<": "a shortcode",
    r"(?<!`)`\{(r|julia|ojs)\} ": "inline code in another language than Python",
    r"(?<![\w\\])@(lst|thm|lem|cor|prp|def|exm|exr|nte|tip|wrn)-\w": "this kind of reference",
    r"^\s*\\(begin|newpage|pagebreak|input)\b": "raw LaTeX",
}


@dataclass(frozen=True)
class Code:
    """A Python cell with its options, or an inline expression (``options`` is None)."""

    source: str
    place: str
    options: dict[str, Any] | None = None


def check_syntax(outline: Outline) -> None:
    """Refuse, before any long work, whatever this engine could not render."""
    scripts = [s for s in outline.listed("project", "pre-render") if not re.match(r"\S+\.py\b", s)]
    scripts += [s for s in outline.listed("project", "post-render") if "_hooks.py" not in s]
    for found in [*scripts, *outline.listed("filters"), *outline.listed("csl")]:
        raise _unsupported("_quarto.yml", repr(found))
    for page in outline.pages:
        list(split(page))


def split(page: Page) -> Iterator[str | Code]:
    """Yield the page's Markdown and code in order."""
    lines = enumerate(page.text.splitlines(keepends=True), 1)
    if page.text.startswith("---"):
        raise _unsupported(f"{page.file}:1", "front matter (use a # heading for the title)")
    opened: list[str] = []
    in_maths = False
    for number, line in lines:
        place = f"{page.file}:{number}"
        if fence := re.match(r"\s*(`{3,}|~{3,})\s*([^`]*)$", line):
            yield _fenced(line, fence[1], fence[2].strip(), lines, place)
            continue
        in_maths ^= line.count("$$") % 2 == 1
        if not in_maths:
            _check_prose(line, place, opened)
        for position, piece in enumerate(_INLINE.split(line)):
            yield Code(piece, place) if position % 2 else piece
    if opened:
        raise InputError(f"{opened[-1]}: this ::: block is never closed.")


def _fenced(
    first: str, fence: str, info: str, lines: Iterator[tuple[int, str]], place: str
) -> str | Code:
    body = []
    for _, line in lines:
        if line.strip().startswith(fence) and not line.strip().strip(fence[0]):
            break
        body.append(line)
    else:
        raise InputError(f"{place}: this code block is never closed.")
    if info == "{python}":
        return _cell(body, place)
    if re.match(r"\{(\w|=(?!html|typst))", info):
        raise _unsupported(place, f"a {info} block")
    return "".join([first, *body, fence, "\n"])


def _cell(body: list[str], place: str) -> Code:
    try:
        options = dict(yaml.safe_load("".join(s[3:] for s in body if s.startswith("#| "))) or {})
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(f"{place}: the cell's #| options are not valid YAML.") from error
    for name, value in options.items():
        if name not in _OPTIONS or isinstance(value, list):
            raise _unsupported(place, f"the cell option {name}")
    return Code("".join(line for line in body if not line.startswith("#|")), place, options)


def _check_prose(line: str, place: str, opened: list[str]) -> None:
    for pattern, name in _BEYOND.items():
        if re.search(pattern, re.sub(r"`[^`{][^`]*`", "", line)):
            raise _unsupported(place, name)
    if not (div := re.match(r"\s*:{3,}\s*(.*?)[\s:]*$", line)):
        return
    if not div[1]:
        del opened[-1:]
        return
    opened.append(place)
    for word in re.sub(r'"[^"]*"', "", div[1]).strip("{}").split():
        known = word.partition("=")[0] in _KEYS or "." + word.lstrip(".") in _CLASSES
        if not (known or re.match(r"#(?!(lst|thm|lem|cor|prp|def|exm|exr)-)", word)):
            raise _unsupported(place, f"a block with {word.rstrip('=')}")


def _unsupported(place: str, what: str) -> InputError:
    return InputError(
        f"{place}: the portable engine does not support {what}. "
        "Remove it, or install Quarto and use --engine quarto."
    )
