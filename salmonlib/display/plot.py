"""A figure that is drawn only when it is shown."""

import base64
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from salmonlib.display import escape
from salmonlib.display.exhibit import Exhibit, Files
from salmonlib.errors import InputError
from salmonlib.io.files import write_file
from salmonlib.memo import remembered
from salmonlib.rendering import GENERATED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Plot"]

_KINDS = ("png", "svg", "pdf")
_SAFE_IN_ATTRIBUTE = str.maketrans('"\\{}`&', "”/()’＆")


@dataclass(frozen=True, eq=False, repr=False)
class Plot(Exhibit):
    """A figure in the book's style, with ``alt`` text for readers who cannot see it.

    It shows itself at the end of a cell, in a chapter or a notebook. In a script, ``save`` it.
    """

    draw: Callable[[], "Figure"]
    alt: str

    def described(self, alt: str) -> Self:
        """Replace the alt text."""
        return replace(self, alt=alt)

    def figure(self) -> "Figure":
        """Draw it as a matplotlib figure, to change as you like."""
        from salmonlib.display.figures import house_style

        with house_style():
            return self._drawing()()

    def save(self, path: Path | str) -> None:
        """Write it as PNG, SVG or PDF, as the file's name says."""
        if (kind := Path(path).suffix.lower()[1:]) not in _KINDS:
            raise InputError(f"Cannot save a figure as {path}. End the name in .png, .svg or .pdf.")
        write_file(Path(path), _picture(self._drawing(), kind))

    def markdown(self, stem: str = "") -> tuple[str, Files]:
        content = _picture(self._drawing(), "svg")
        name = self._file_name(stem, content, "svg")
        alt = " ".join(self.alt.split()).translate(_SAFE_IN_ATTRIBUTE)
        image = f'![](/{GENERATED}/files/{name}){{fig-alt="{alt}" width=100% tabindex=0}}'
        return image + self._markdown_footer(), {name: content}

    def __repr__(self) -> str:
        lines = [f"Figure: {self.alt}", self._footer(), 'To see it here, use .save("figure.png").']
        return "\n".join(filter(None, lines))

    def _notebook(self) -> dict[str, Any]:
        png = base64.b64encode(_picture(self._drawing(), "png")).decode()
        image = f'<img src="data:image/png;base64,{png}" alt="{escape.html(self.alt)}" width="700">'
        return {"text/html": image + self._html_footer(), "image/png": png}

    def _drawing(self) -> Callable[[], "Figure"]:
        return partial(_stamped, self.draw) if self.status == "simulated" else self.draw


@remembered
def _picture(draw: Callable[[], "Figure"], kind: str) -> bytes:
    from salmonlib.display.figures import picture

    return picture(draw, kind)


def _stamped(draw: Callable[[], "Figure"]) -> "Figure":
    """A simulated figure says so inside, since it may be copied without its note."""
    from matplotlib.text import Text

    from salmonlib.display.figures import mark_simulated

    figure = draw()
    if not any("simulated" in text.get_text().lower() for text in figure.findobj(Text)):
        mark_simulated(figure)
    return figure
