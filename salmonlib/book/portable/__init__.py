"""The portable engine: the same chapters without Quarto, from IPython, Pandoc and Typst."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from salmonlib.book.checks import check_book
from salmonlib.book.compute import Progress
from salmonlib.book.formats import DOCX, finish_word
from salmonlib.book.outline import Outline
from salmonlib.book.portable.execute import execute_pages
from salmonlib.book.portable.site import write_site
from salmonlib.book.portable.syntax import check_syntax
from salmonlib.book.prepare import PDF, THEME, front_matter
from salmonlib.book.word.reference import REFERENCE
from salmonlib.errors import RenderError
from salmonlib.io.files import write_file
from salmonlib.project import Project
from salmonlib.rendering import GENERATED

__all__ = ["check_syntax", "render_portable"]


def render_portable(
    project: Project,
    outline: Outline,
    folder: Path,
    progress: Progress,
    formats: set[str],
    *,
    whole: bool,
) -> None:
    """Write and check the HTML in a folder, and "pdf" or "docx" if among the formats."""
    _run_scripts(project, outline)
    texts = execute_pages(project, outline, progress)
    pages = [
        {**vars(page), "href": page.href, "text": text}
        for page, text in zip(outline.pages, texts, strict=True)
    ]
    pdf, docx = "pdf" in formats, "docx" in formats
    word = {
        "front": front_matter(project),
        "reference": f"{GENERATED}/{REFERENCE}",
        "target": str(folder / DOCX),
    }
    progress("Writing the HTML" + " and the Word file" * docx)
    settings = {"bibliography": outline.listed("bibliography"), "pdf": pdf, "docx": docx and word}
    book = _convert(project, {"pages": pages, "python": sys.executable, **settings})
    write_site(project, outline.pages, book, folder, pdf=pdf or (folder / PDF).is_file())
    check_book(folder, outline.pages, whole=whole)
    if docx:
        finish_word(project, folder)
    if pdf:
        progress("Writing the PDF")
        _typeset(project, book["typst"], folder / PDF)


def _run_scripts(project: Project, outline: Outline) -> None:
    """Run the user's own pre-render scripts. Ours has done its work already."""
    for script in outline.listed("project", "pre-render"):
        command = [sys.executable, *script.split()]
        if "_hooks.py" not in script and subprocess.call(command, cwd=project.root, stdout=2):
            raise RenderError(f"The pre-render script {script} failed.")


def _convert(project: Project, book: dict[str, object]) -> dict[str, Any]:
    bundled = sorted((_installed("pypandoc") / "files").glob("pandoc*"))
    done = subprocess.run(
        [bundled[0] if bundled else "pandoc", "lua", Path(__file__).with_name("convert.lua")],
        input=json.dumps(book),
        cwd=project.root,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise RenderError(done.stderr.partition("stack traceback")[0].strip())
    return json.loads(done.stdout)


def _typeset(project: Project, body: str, target: Path) -> None:
    import typst

    source = project.root / GENERATED / "index.typ"
    write_file(source, (THEME / "typst-show.typ").read_text(encoding="utf-8") + body)
    fonts = _installed("matplotlib") / "mpl-data/fonts/ttf"  # for signs that Typst's fonts lack
    try:
        typst.compile(str(source), str(target), root=str(project.root), font_paths=[str(fonts)])
    except typst.TypstError as error:
        raise RenderError(f"Typst could not set the PDF: {error.diagnostic}") from error


def _installed(package: str) -> Path:
    """Find a package's folder without the cost of importing it."""
    spec = find_spec(package)
    return Path(spec.origin).parent if spec and spec.origin else Path(package)
