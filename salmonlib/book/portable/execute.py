"""Run the chapters' code and put the results in their Markdown."""

import ast
import base64
import hashlib
import re
from contextlib import suppress
from typing import Any

from salmonlib.book.compute import Progress
from salmonlib.book.outline import Outline
from salmonlib.book.portable.running import Output, run_chapters
from salmonlib.book.portable.syntax import Code, split
from salmonlib.display import escape
from salmonlib.errors import RenderError
from salmonlib.io.files import write_file
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["execute_pages"]

_IMAGES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}
_PLOT_OBJECT = re.compile(r"(array\()?[\[(]*<(Axes|Figure|matplotlib|\w+Container)|Text\(")


def execute_pages(project: Project, outline: Outline, progress: Progress) -> list[str]:
    """Return each page as plain Pandoc Markdown."""
    pieces = {page.file: list(split(page)) for page in outline.pages}
    codes = {file: [p for p in found if isinstance(p, Code)] for file, found in pieces.items()}
    outputs = run_chapters(project, codes, progress)
    return [_filled(project, outline, pieces[p.file], outputs[p.file]) for p in outline.pages]


def _filled(
    project: Project, outline: Outline, pieces: list[str | Code], outputs: list[list[Output]]
) -> str:
    each = iter(outputs)
    return "".join(
        piece if isinstance(piece, str) else _result(project, outline, piece, next(each))
        for piece in pieces
    )


def _result(project: Project, outline: Outline, code: Code, outputs: list[Output]) -> str:
    options = {**outline.cell_options(), **(code.options or {})}
    for output in outputs:
        if "stderr" in output and options.get("warning", True):
            raise RenderError(
                f"{code.place}: the code leaked a warning:\n{output['stderr'].strip()}"
            )
    outputs = [output for output in outputs if "stderr" not in output]
    if code.options is None:
        return "".join(_inline(output) for output in outputs if "stdout" not in output)
    if options.get("include") is False:
        return ""
    shown = [_block(project, output, options) for output in outputs]
    body = "\n\n".join(filter(None, shown)) if options.get("output", True) else ""
    if (label := str(options.get("label"))).startswith(("fig-", "tbl-")):
        caption = options.get(f"{label[:3]}-cap") or "&nbsp;"
        body = f"::: {{#{label}}}\n{body}\n\n{caption}\n:::"
    elif body and (caption := options.get("tbl-cap") or options.get("fig-cap")):
        body = f"**{str(caption).strip()}**\n\n{body}"
    on_screen = {**outline.cell_options("html"), **code.options}
    return f"\n{_echo(code.source, on_screen, options)}\n\n{body}\n\n"


def _echo(source: str, on_screen: dict[str, Any], on_paper: dict[str, Any]) -> str:
    """Show the code as the options for HTML say, and as those for the other formats do."""
    listing = _fenced(source.strip("\n"), "python")
    web = ".cell-code-fold" if on_screen.get("code-fold") else '.content-visible when-format="html"'
    blocks = {web: on_screen, '.content-hidden when-format="html"': on_paper}
    return "\n\n".join(
        f"::: {{{kind}}}\n{listing}\n:::"
        for kind, options in blocks.items()
        if options.get("echo", True)
    )


def _inline(output: Output) -> str:
    if "text/markdown" in output:
        return output["text/markdown"]
    text = output.get("text/plain", "")
    if text.startswith(("'", '"')):
        with suppress(SyntaxError, ValueError):
            text = str(ast.literal_eval(text))
    return escape.markdown(text)


def _block(project: Project, output: Output, options: dict[str, Any]) -> str:
    if "text/markdown" in output:
        return output["text/markdown"]
    if kind := next((kind for kind in _IMAGES if kind in output), None):
        return _image(project, kind, output[kind], options)
    text = output.get("stdout") or output.get("text/plain", "")
    if "text/html" in output:
        html = _fenced(output["text/html"], "{=html}")
        return f"{html}\n\n::: {{.html-fallback}}\n{_fenced(text)}\n:::"
    if options.get("output") == "asis":
        return text
    return "" if _PLOT_OBJECT.match(text) else _fenced(text)


def _image(project: Project, kind: str, content: str, options: dict[str, Any]) -> str:
    image = content.encode() if kind.endswith("xml") else base64.b64decode(content)
    stem = f"{options.get('label', 'figure')}-{hashlib.sha256(image).hexdigest()[:10]}"
    name = f"{GENERATED}/files/{stem}.{_IMAGES[kind]}"
    write_file(project.root / name, image)
    alt = str(options.get("fig-alt", "")).replace("\\", "\\\\").replace('"', '\\"')
    return f'![](/{name}){{fig-alt="{alt}"}}'


def _fenced(text: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"
