"""The reference to the Python API, from its signatures and docstrings."""

import dataclasses
import inspect
import re
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import salmonlib
from salmonlib.display import escape
from salmonlib.display.page import Markdown
from salmonlib.memo import remembered
from salmonlib.resources import PACKAGE

__all__ = ["reference"]


@remembered
def reference() -> Markdown:
    """Describe every public name under its topic, as the book's appendix does.

    A chapter can link to an entry: ``api.qmd#api-fit_ricker``, or ``api.qmd#api-tables-broods``.
    """
    parts = []
    for line in (PACKAGE / "__init__.pyi").read_text(encoding="utf-8").splitlines():
        if line.startswith("# "):
            parts.append(f"#{line}")
        elif line.startswith("from "):
            name = line.split()[-1]
            parts += _entries(name, getattr(salmonlib, name))
    return Markdown("\n\n".join(parts))


def _entries(name: str, item: Any) -> list[str]:
    call = _signature(item) if inspect.isfunction(item) else ""
    paragraphs = "\n\n    ".join(_description(item))
    entry = f"[`{name}{call}`]{{#api-{name.replace('.', '-')}}}\n:   {paragraphs}"
    members = item.__all__ if isinstance(item, ModuleType) else []
    return [
        entry,
        *(e for each in members for e in _entries(f"{name}.{each}", getattr(item, each))),
    ]


def _description(item: Any) -> list[str]:
    if not (callable(item) or isinstance(item, ModuleType)):
        if isinstance(item, Mapping | tuple | list) and len(item) <= 20:
            return [f"A constant that holds {', '.join(f'`{part}`' for part in item)}."]
        return [f"A constant: `{item!r}`." if len(repr(item)) < 60 else "A constant."]
    prose = (inspect.getdoc(item) or "").partition(">>>")[0].strip()
    paragraphs = [_markdown(text) for text in re.split(r"\n\n|\n(?=- )", prose)]
    if inspect.isclass(item) and (members := _members(item)):
        paragraphs.append(f"It has {', '.join(f'`{member}`' for member in members)}.")
    return paragraphs


def _signature(function: Any) -> str:
    """Give the parameters without annotations, and with only the defaults that read well."""
    words: list[str] = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(w[0] == "*" for w in words):
            words.append("*")
        plain = parameter.replace(annotation=parameter.empty)
        is_long = len(repr(parameter.default)) > 20 and parameter.default is not parameter.empty
        words.append(f"{parameter.name}=…" if is_long else str(plain))
    return f"({', '.join(words)})"


def _members(kind: type) -> list[str]:
    if issubclass(kind, BaseException):
        return []
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    ours = [base for base in kind.__mro__ if base.__module__.startswith("salmonlib")]
    others = {
        name + "()" * callable(value): None
        for base in ours
        for name, value in vars(base).items()
        if name not in fields
    }
    return [name for name in (*fields, *others) if not name.startswith("_")]


def _markdown(paragraph: str) -> str:
    bullet, text = ("- ", paragraph[2:]) if paragraph.startswith("- ") else ("", paragraph)
    pieces = re.split(r"``?(.+?)``?", re.sub(r"(?<![`\w])NaN\b", "`NaN`", " ".join(text.split())))
    return bullet + "".join(f"`{p}`" if i % 2 else escape.markdown(p) for i, p in enumerate(pieces))
