"""The book's pages, in the order that ``_quarto.yml`` gives them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from salmonlib.errors import InputError

__all__ = ["CONFIG", "Outline", "Page", "read_outline"]

CONFIG = "_quarto.yml"
_CELL_OPTIONS = ("echo", "warning", "output", "include", "code-fold")


@dataclass(frozen=True)
class Page:
    """A chapter's file, relative to the project, and the part that holds it."""

    file: str
    text: str
    part: str = ""
    appendix: bool = False

    @property
    def href(self) -> str:
        """The page's place in the HTML book."""
        return Path(self.file).with_suffix(".html").as_posix()


@dataclass(frozen=True)
class Outline:
    """The pages and the rest of Quarto's configuration."""

    pages: list[Page]
    config: dict[str, Any]

    def setting(self, *keys: str) -> Any:
        """Return a nested setting, or None if it is absent."""
        value: Any = self.config
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def listed(self, *keys: str) -> list[str]:
        """Return a setting that may be absent, one value or a list."""
        value = self.setting(*keys)
        return [value] if isinstance(value, str) else list(value or [])

    def cell_options(self, output: str = "") -> dict[str, Any]:
        """Return the options that every cell starts with, in one format or in general."""
        places = [(), ("execute",), ("format", output), ("format", output, "execute")]
        return {
            name: value
            for place in places
            for name in _CELL_OPTIONS
            if (value := self.setting(*place, name)) is not None
        }


def read_outline(root: Path) -> Outline:
    """Read a project's configuration and chapters."""
    if not (root / CONFIG).is_file():
        raise InputError(
            f"{root} has no {CONFIG}, so it is not a report project. "
            "Name the project's folder, or start one with: salmonlib new DIR"
        )
    try:
        config = yaml.safe_load(_text(root, CONFIG))
        pages = _pages(root, config["book"]["chapters"])
        pages += _pages(root, config["book"].get("appendices") or [], "Appendices", appendix=True)
    except yaml.YAMLError as error:
        raise InputError(f"{CONFIG} is not valid YAML: {error}") from error
    except (KeyError, TypeError) as error:
        raise InputError(f"{CONFIG} must list its files under book: chapters.") from error
    return Outline(pages, config)


def _pages(root: Path, entries: list[Any], part: str = "", *, appendix: bool = False) -> list[Page]:
    pages = []
    for entry in entries:
        if isinstance(entry, str):
            pages.append(Page(entry, _text(root, entry), part, appendix))
        else:
            pages += _pages(root, entry["chapters"], entry["part"], appendix=appendix)
    return pages


def _text(root: Path, file: str) -> str:
    try:
        return (root / file).read_text(encoding="utf-8-sig")
    except FileNotFoundError as error:
        raise InputError(f"{CONFIG} lists {file}, which does not exist.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{file} is not UTF-8 text. Save it again as UTF-8.") from error
