"""A report project: its folder, its ``report.toml`` and its public data."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from salmonlib.errors import InputError
from salmonlib.io.settings import TEXT, check_table, read_toml, table_headed

__all__ = ["DATA_VARIABLE", "PUBLIC_FOLDER", "SETTINGS_FILE", "Project"]

SETTINGS_FILE = "report.toml"
DATA_VARIABLE = "SALMONLIB_DATA"
PUBLIC_FOLDER = "public-data"

_RULES = {
    **dict.fromkeys(("title", "subtitle", "author", "data"), TEXT),
    **{name: table_headed(name) for name in ("outlook", "chinook", "stocks", "reconstruction")},
}


@dataclass(frozen=True, eq=False)
class Project:
    """Everything that a study may depend on besides the package.

    ``data`` is the folder of public data, or None when the book has only its bundled tables.
    """

    root: Path
    data: Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def open(cls, root: Path | str = ".", *, data: Path | str | None = None) -> "Project":
        """Read the project in a folder.

        Public data come from the first of: ``data``, the variable ``SALMONLIB_DATA``,
        ``data`` in report.toml, and the project's ``public-data`` folder.
        """
        root = Path(root).resolve()
        settings = _read_settings(root / SETTINGS_FILE)
        return cls(root, _data_folder(root, data, settings), settings)

    @classmethod
    def around(cls, folder: Path) -> "Project":
        """Open the nearest project at or above a folder."""
        candidates = (folder.resolve(), *folder.resolve().parents)
        return cls.open(next((c for c in candidates if (c / SETTINGS_FILE).is_file()), folder))

    def public(self, name: str) -> Path | None:
        """Return a file or folder of the public data, or None if it is not there."""
        return self.data / name if self.data and (self.data / name).exists() else None

    def section(self, name: str) -> Mapping[str, Any]:
        """Return one table of report.toml; empty if it is absent."""
        return self.settings.get(name, {})


def _read_settings(path: Path) -> dict[str, Any]:
    settings = read_toml(path) if path.is_file() else {}
    check_table(str(path), settings, _RULES)
    return settings


def _data_folder(root: Path, given: Path | str | None, settings: Mapping[str, Any]) -> Path | None:
    choices = {
        "--data": given,
        DATA_VARIABLE: os.environ.get(DATA_VARIABLE),
        f"data in {SETTINGS_FILE}": settings.get("data") and root / settings["data"],
    }
    for origin, folder in choices.items():
        if not folder:
            continue
        if not Path(folder).is_dir():
            raise InputError(
                f"{origin} names {folder}, which is not a folder. Correct it, or download the "
                f"public data there with: salmonlib fetch --data {folder}"
            )
        return Path(folder).resolve()
    return root / PUBLIC_FOLDER if (root / PUBLIC_FOLDER).is_dir() else None
