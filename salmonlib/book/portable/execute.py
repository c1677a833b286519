"""Run a chapter's code in a fresh kernel and put the results in its Markdown."""

import base64
import hashlib
import re
import subprocess
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from salmonlib.book.compute import child_environment
from salmonlib.book.outline import Outline, Page
from salmonlib.book.portable.syntax import Code, split
from salmonlib.display import escape
from salmonlib.errors import InputError, RenderError
from salmonlib.io.files import write_file
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["execute"]

_IMAGES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}


def execute(project: Project, page: Page, outline: Outline) -> str:
    """Return the page as plain Pandoc Markdown."""
    pieces = list(split(page))
    outputs = iter(_run(project, [piece for piece in pieces if isinstance(piece, Code)]))
    defaults = {"echo": True, **(outline.config.get("execute") or {})}
    return "".join(
        piece if isinstance(piece, str) else _result(project, piece, next(outputs), defaults)
        for piece in pieces
    )


def _run(project: Project, codes: list[Code]) -> list[list[Any]]:
    if not codes:
        return []
    cells = [nbformat.v4.new_code_cell(code.source) for code in codes]
    notebook = nbformat.v4.new_notebook(cells=cells)
    # With no folders to search, the kernel is this Python, whatever else is installed.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, kernel, shutdown_kernel="immediate", record_timing=False)
    try:
        client.execute(
            cwd=str(project.root),
            env=child_environment(project),
            stderr=subprocess.DEVNULL,
            cleanup_kc=True,
        )
    except (CellExecutionError, DeadKernelError) as error:
        place = codes[max(client.code_cells_executed - 1, 0)].place
        name, cause = getattr(error, "ename", "Error"), getattr(error, "evalue", error)
        if name == "InputError":
            raise InputError(f"{place}: {cause}") from error
        raise RenderError(f"{place}: {name}: {cause}") from error
    return [cell.outputs for cell in notebook.cells]


def _result(project: Project, code: Code, outputs: list[Any], defaults: dict[str, Any]) -> str:
    options = {**defaults, **(code.options or {})}
    for output in outputs:
        if output.get("name") == "stderr" and options.get("warning", True):
            raise RenderError(f"{code.place}: the code leaked a warning:\n{output.text.strip()}")
    outputs = [output for output in outputs if output.get("name") != "stderr"]
    if code.options is None:
        return "".join(_inline(output.data) for output in outputs if "data" in output)
    if options.get("include") is False:
        return ""
    shown = [_block(project, code, output, options) for output in outputs]
    body = "\n\n".join(filter(None, shown)) if options.get("output", True) else ""
    if (label := str(options.get("label"))).startswith(("fig-", "tbl-")):
        caption = options.get(f"{label[:3]}-cap") or "&nbsp;"
        body = f"::: {{#{label}}}\n{body}\n\n{caption}\n:::"
    echo = f"````python\n{code.source}````" if options["echo"] else ""
    return f"\n{echo}\n\n{body}\n\n"


def _inline(data: dict[str, str]) -> str:
    if "text/markdown" in data:
        return data["text/markdown"]
    return escape.markdown(re.sub(r"""^(['"])(.*)\1$""", r"\2", data["text/plain"]))


def _block(project: Project, code: Code, output: Any, options: dict[str, Any]) -> str:
    data = output.get("data") or {"text/plain": output.get("text", "")}
    if "text/markdown" in data:
        return data["text/markdown"]
    if kind := next((kind for kind in _IMAGES if kind in data), None):
        image = data[kind].encode() if kind.endswith("xml") else base64.b64decode(data[kind])
        stem = options.get("label") or hashlib.sha256(image).hexdigest()[:12]
        name = f"{GENERATED}/files/{stem}.{_IMAGES[kind]}"
        write_file(project.root / name, image)
        alt = str(options.get("fig-alt", "")).replace("\\", "\\\\").replace('"', '\\"')
        return f'![](/{name}){{fig-alt="{alt}"}}'
    if "text/html" in data:
        raise InputError(
            f"{code.place}: the portable engine cannot put HTML output in a PDF. "
            "Show a table as IPython.display.Markdown(frame.to_markdown(disable_numparse=True))."
        )
    text = data.get("text/plain", "")
    if options.get("output") == "asis":
        return text
    is_plot_object = re.match(r"\[?<(Axes|Figure|matplotlib)|Text\(", text)
    return "" if is_plot_object else f"````\n{text.rstrip()}\n````"
