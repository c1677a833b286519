"""``salmonlib render``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from salmonlib.cli.shared import DataOption, tell

__all__ = ["command"]


class To(StrEnum):
    HTML = "html"
    PDF = "pdf"
    DOCX = "docx"


class Engine(StrEnum):
    AUTO = "auto"
    QUARTO = "quarto"
    PORTABLE = "portable"


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The report project.")] = Path(),
    to: Annotated[
        To | None, typer.Option(help="One format; docx is Word. By default, html and pdf.")
    ] = None,
    engine: Annotated[
        Engine, typer.Option(help="auto: Quarto if it is installed, else the portable engine.")
    ] = Engine.AUTO,
    data: DataOption = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Draft the chapters named NAME..., in _preview/."),
    ] = None,
) -> None:
    """Build the book, as HTML and PDF or for Word, in _book/."""
    from salmonlib.book.render import render
    from salmonlib.project import Project
    from salmonlib.stock_settings import unstored_notice

    book = render(
        folder,
        to=to.value if to else None,
        engine=engine.value,
        data=data,
        only=only,
        progress=tell,
    )
    home = min(book.glob("*.html"), default=book)
    for kind in [to] if to else [To.HTML, To.PDF]:
        tell(f"Wrote {home if kind == To.HTML else book / f'book.{kind}'}")
    if notice := unstored_notice(Project.open(folder, data=data)):
        tell(notice)
