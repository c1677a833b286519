"""Keep plain text plain in Markdown, HTML and Typst."""

import html as _html
import re

__all__ = ["html", "markdown", "typst"]


def markdown(text: str) -> str:
    r"""Escape everything that Pandoc or Quarto could read as markup.

    >>> print(markdown("*Kenai* <late> @run"))
    \*Kenai\* \<late\> \@run
    """
    escaped = re.sub(r"[!-&(-+\--/:-@\[-`{-~]", r"\\\g<0>", _one_line(text))
    return re.sub(r"(?<=\w)'", "’", escaped).replace("'", r"\'")


def html(text: str) -> str:
    """Escape text for HTML, and for Quarto, which looks for its shortcodes even there."""
    return _html.escape(_one_line(text)).replace("{", "&#123;").replace("`", "&#96;")


def typst(text: str) -> str:
    r"""Quote text as a Typst string.

    >>> print(typst('#a "b"'))
    "#a \u{22}b\u{22}"
    """
    escaped = re.sub(r'["\\{`]', lambda found: f"\\u{{{ord(found[0]):x}}}", _one_line(text))
    return f'"{escaped}"'


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x20\x7f\x85\u2028\u2029]+", " ", text)
