"""The reference to the Python API, from its signatures and docstrings."""

import dataclasses
import inspect
import re
from typing import Any

import salmonlib
from salmonlib.compat.study import Exhibit, Passage, Study
from salmonlib.display import escape
from salmonlib.project import Project
from salmonlib.resources import PACKAGE

__all__ = ["build"]


def build(project: Project) -> Study:
    """Describe each public name, under its topic."""
    parts = []
    for line in (PACKAGE / "__init__.pyi").read_text(encoding="utf-8").splitlines():
        if line.startswith("# "):
            parts.append(f"#{line}")
        elif line.startswith("from "):
            parts.append(_entry(line.split()[-1]))
    return Study([Exhibit("api", Passage("\n\n".join(parts)), "computed")])


def _entry(name: str) -> str:
    item = getattr(salmonlib, name)
    if not callable(item):
        return f"`{name}`\n:   A constant that holds {', '.join(f'`{part}`' for part in item)}."
    paragraphs = (inspect.getdoc(item) or "").split("\n\n")
    text = _markdown(paragraphs[0])
    if inspect.isclass(item) and (members := _members(item)):
        text += f" Has {', '.join(f'`{member}`' for member in members)}."
    return f"`{name}{_signature(item) if inspect.isfunction(item) else ''}`\n:   {text}"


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
    others = [
        name + "()" * callable(value) for name, value in vars(kind).items() if name not in fields
    ]
    return [name for name in (*fields, *others) if not name.startswith("_")]


def _markdown(docstring: str) -> str:
    pieces = re.split(r"``(.+?)``", docstring, flags=re.DOTALL)
    return "".join(f"`{p}`" if i % 2 else escape.markdown(p) for i, p in enumerate(pieces))
