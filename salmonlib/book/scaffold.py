"""Start a report project."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any

from salmonlib.errors import InputError
from salmonlib.io.files import write_files
from salmonlib.project import SETTINGS_FILE
from salmonlib.resources import resource

if TYPE_CHECKING:
    from salmonlib.io.reader import Stocks

__all__ = ["check_unused", "new_book", "new_report"]

_REPORT = ("_quarto.yml", "index.qmd", SETTINGS_FILE, "analysis.py", "chapters")
_BOOK = (*_REPORT, "references.bib")
_GITIGNORE = """\
_book/
_preview/
_generated/
.cache/
.quarto/
__pycache__/
/public-data/
"""


def check_unused(folder: Path) -> None:
    """Refuse a folder that holds anything."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already exists and is not an empty folder. Choose a new name.")


def new_book(folder: Path) -> None:
    """Copy the whole book's sources into a new or empty folder."""
    _create(folder, _read(resource("."), _BOOK))


def new_report(
    folder: Path, paths: Sequence[Path], stocks: "Stocks", reading: Mapping[str, Any]
) -> None:
    """Start a report on the ``stocks`` that were read from ``paths``, with a copy of each file."""
    from salmonlib.io.reader.sources import table_files

    copies = _copies(table_files(paths))
    files = _read(resource("templates") / "stock", _REPORT)
    files |= _read(resource("."), ["chapters/_hooks.py"])
    values = _settings(folder, list(copies), stocks, reading)
    files[SETTINGS_FILE] = Template(files[SETTINGS_FILE].decode()).substitute(values).encode()
    _create(folder, files | copies)


def _copies(paths: Sequence[Path]) -> dict[str, bytes]:
    """A file keeps its name, which may be a stock's; a second of that name gets its own folder."""
    copies: dict[str, bytes] = {}
    for number, path in enumerate(paths, 1):
        taken = f"data/{path.name}".casefold() in map(str.casefold, copies)
        copies[f"data/{number}/{path.name}" if taken else f"data/{path.name}"] = path.read_bytes()
    return copies


def _settings(
    folder: Path, files: list[str], stocks: "Stocks", reading: Mapping[str, Any]
) -> dict[str, str]:
    """Fill report.toml. A stock known only by a file name such as "brood" takes the folder's."""
    from salmonlib.io.reader.headings import core

    title, names = " ".join(folder.resolve().name.split()) or "Salmon", list(stocks)
    title = title[0].upper() + title[1:]
    if len(names) == 1 and not core(names[0]) and names[0] in (Path(file).stem for file in files):
        reading, names = {"name": title, **reading}, [reading.get("name", title)]
    fit_for_title = len(names) == 1 and "{{" not in names[0]  # Quarto runs a title's shortcodes
    return {
        "title": _toml(names[0] if fit_for_title else title),
        "files": _toml(files),
        "year": str(max(table.fish.index[-1] for table in stocks.values()) + 1),
        "reading": "".join(f"{key} = {_toml(value)}\n" for key, value in reading.items()),
        "goals": "\n".join(f"# {_toml(name)} = [lower, upper]" for name in names),
    }


def _toml(value: object) -> str:
    """Write text, a flag, a list or an inline table as TOML, whose syntax for them is JSON's."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _read(top: Path, names: Iterable[str]) -> dict[str, bytes]:
    paths = [path for name in names for path in (top / name, *(top / name).rglob("*"))]
    return {
        path.relative_to(top).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def _create(folder: Path, files: dict[str, bytes]) -> None:
    check_unused(folder)
    write_files(folder, {**files, ".gitignore": _GITIGNORE})
