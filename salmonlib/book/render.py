"""Build a project's book with either engine, replacing the last one only on success."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from salmonlib.book.checks import check_book
from salmonlib.book.compute import Progress
from salmonlib.book.outline import Outline, read_outline
from salmonlib.book.portable import check_syntax, render_portable
from salmonlib.book.prepare import PDF, prepare
from salmonlib.book.quarto import find_quarto, render_with_quarto
from salmonlib.errors import InputError, RenderError
from salmonlib.io.files import replacing_folder
from salmonlib.project import Project

__all__ = ["render"]

_EDITION = ".edition"


def render(
    folder: Path | str = ".",
    *,
    to: Literal["html", "pdf"] | None = None,
    engine: Literal["auto", "quarto", "portable"] = "auto",
    data: Path | str | None = None,
    only: str | None = None,
    progress: Progress = lambda message: None,
) -> Path:
    """Render a report project to HTML and PDF, and return the folder that holds them.

    With ``to``, the other format is kept if nothing has changed since it was built. ``only``
    renders the chapters whose file names start so, with the portable engine, into ``_preview``.
    """
    if to not in (None, "html", "pdf") or engine not in ("auto", "quarto", "portable"):
        raise InputError("to must be html or pdf, and engine auto, quarto or portable.")
    project = Project.open(folder, data=data)
    outline = _chosen(read_outline(project.root), only)
    quarto = None if only else _quarto(engine)
    if not quarto:
        check_syntax(outline)
    target = project.root / ("_preview" if only else "_book")
    with _alone(project), replacing_folder(target) as fresh:
        if not project.section("stocks"):
            progress(f"Public data: {project.data or 'none, so the bundled tables only'}")
        prepare(project, outline.pages, progress)
        edition = _edition(project, outline, quarto)
        previous = target if _read(target / _EDITION) == edition else None
        if to == "html" and previous and (previous / PDF).is_file():
            shutil.copy2(previous / PDF, fresh)
        if quarto:
            render_with_quarto(quarto, project, fresh, pdf=to != "html")
            check_book(fresh, outline.pages)
        else:
            render_portable(project, outline, fresh, progress, pdf=to != "html", whole=not only)
        if to == "pdf" and not (previous and (previous / "index.html").is_file()):
            _keep_pdf_only(fresh)
        (fresh / _EDITION).write_text(edition)
    return target


def _chosen(outline: Outline, only: str | None) -> Outline:
    pages = [page for page in outline.pages if Path(page.file).name.startswith(only or "")]
    if not pages:
        raise InputError(f"No chapter in _quarto.yml has a file name that starts with {only!r}.")
    return replace(outline, pages=pages)


def _quarto(engine: str) -> str | None:
    found = None if engine == "portable" else find_quarto()
    if engine == "quarto" and not found:
        raise InputError(
            "Quarto 1.9 or later is not on PATH. Install it, or use --engine portable."
        )
    return found


@contextmanager
def _alone(project: Project) -> Iterator[None]:
    lock = FileLock(project.root / ".cache" / "render.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout as error:
        raise RenderError(f"Another render of {project.root} is under way.") from error
    except OSError as error:
        raise InputError(f"Cannot write in {project.root}: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()


def _edition(project: Project, outline: Outline, quarto: str | None) -> str:
    return hashlib.sha256(repr((project.fingerprint(), outline, bool(quarto))).encode()).hexdigest()


def _read(path: Path) -> str:
    return path.read_text() if path.is_file() else ""


def _keep_pdf_only(folder: Path) -> None:
    """Remove the HTML, which is always built because the checks read it."""
    for path in folder.iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name != PDF:
            path.unlink()
