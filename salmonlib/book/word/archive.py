"""A Word file is a zip of XML parts."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from salmonlib.errors import InputError

__all__ = ["BODY", "STYLES", "named_styles", "packed", "style_id", "unpacked", "words_in"]

BODY, STYLES = "word/document.xml", "word/styles.xml"


def unpacked(path: Path) -> dict[str, bytes]:
    """Read a Word file's parts by name."""
    try:
        with ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    except (BadZipFile, OSError):
        parts = {}
    if BODY not in parts or STYLES not in parts:
        raise InputError(f"Cannot read {path} as a Word document. Save it from Word as .docx.")
    return parts


def packed(parts: Mapping[str, str | bytes]) -> bytes:
    """Zip the parts. No date is stored, so the same parts give the same file."""
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return file.getvalue()


def named_styles(xml: str) -> dict[str, str]:
    """Give each style's XML by its name in lower case, which is the same in every language."""
    found = re.finditer(r'<w:style\s.*?<w:name w:val="([^"]*)".*?</w:style>', xml, re.DOTALL)
    return {style[1].lower(): style[0] for style in found}


def style_id(style: str) -> str:
    """Give the id by which paragraphs refer to a style."""
    return style.partition('w:styleId="')[2].partition('"')[0]


def words_in(xml: str) -> str:
    """Give the text of some runs and formulas, still escaped."""
    return "".join(re.findall(r"<[wm]:t\b[^>]*>([^<]*)", xml))
