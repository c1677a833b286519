"""Turn drawings into pictures that every version of Word shows."""

import hashlib
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import typst

from salmonlib.errors import RenderError
from salmonlib.io.files import write_file
from salmonlib.rendering import GENERATED

__all__ = ["rasterised"]

_DOTS_PER_INCH = 200
_PAGE = b"#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg))"


def rasterised(path: str) -> str:
    """Draw an SVG file as a PNG among the generated files of the working folder, and name it."""
    try:
        svg = Path(unquote(path)).read_text(encoding="utf-8")
        png = typst.compile(
            _PAGE, format="png", ppi=_DOTS_PER_INCH, font_paths=_fonts(), sys_inputs={"svg": svg}
        )
    except (OSError, UnicodeDecodeError, typst.TypstError) as error:
        raise RenderError(f"Cannot draw {path} for the Word file: {error}") from error
    name = f"{GENERATED}/files/word-{hashlib.sha256(png).hexdigest()[:12]}.png"
    write_file(Path(name), png)
    return name


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()
