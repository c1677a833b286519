"""Compute heavy results once, under a hash of the data, the settings and the package source."""

import hashlib
import json
import pickle
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache, wraps
from importlib.metadata import version
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from filelock import FileLock

from salmonlib.io.files import write_file
from salmonlib.project import Project
from salmonlib.resources import PACKAGE, resource

__all__ = ["cached", "fingerprint", "is_cached", "prune"]

_Options = ParamSpec("_Options")
_Result = TypeVar("_Result")

_LIBRARIES = ("matplotlib", "numba", "numpy", "pandas", "scipy", "statsmodels")
_SOURCE_SUFFIXES = (".py", ".pyi", ".csv", ".toml", ".mplstyle")
_KEPT = 4


def cached(
    compute: Callable[Concatenate[Project, _Options], _Result],
) -> Callable[Concatenate[Project, _Options], _Result]:
    """Store what ``compute(project, ...)`` returns in the project's ``.cache`` folder.

    Further arguments must be plain text or numbers. A damaged entry is computed again, and a
    process that wants an entry under way waits for it.
    """

    @wraps(compute)
    def lookup(project: Project, /, *args: _Options.args, **kwargs: _Options.kwargs) -> _Result:
        entry = _entry(compute, project, args, kwargs)
        entry.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(entry.with_suffix(".lock")):
            if (stored := _read(entry)) is None:
                stored = pickle.dumps(compute(project, *args, **kwargs))
                write_file(entry, hashlib.sha256(stored).digest() + stored)
        return pickle.loads(stored)

    return lookup


def is_cached(compute: Callable[..., object], project: Project, *args: object) -> bool:
    """Say whether a cached function already holds a sound result for these arguments."""
    return _read(_entry(compute, project, args, {})) is not None


def fingerprint(project: Project) -> str:
    """Hash everything that a result may depend on."""
    digest = hashlib.sha256(_package_hash())
    digest.update(json.dumps(project.settings, default=str).encode())
    for path in (resource("data"), project.data, *_named_paths(project.root, project.settings)):
        digest.update(_hash_files(path) if path else b"none")
    return digest.hexdigest()[:20]


def prune(project: Project) -> None:
    """Delete all but the current results and the few most recent others."""
    current = fingerprint(project)
    others = [path for path in _folder(project).glob("*") if path.name != current]
    for stale in sorted(others, key=lambda path: path.stat().st_mtime, reverse=True)[_KEPT - 1 :]:
        shutil.rmtree(stale, ignore_errors=True)


def _folder(project: Project) -> Path:
    return project.root / ".cache" / "results"


def _entry(compute: Callable[..., object], project: Project, args: tuple, kwargs: dict) -> Path:
    call = repr((compute.__module__, compute.__qualname__, args, sorted(kwargs.items())))
    name = f"{compute.__name__}-{hashlib.sha256(call.encode()).hexdigest()[:16]}"
    return _folder(project) / fingerprint(project) / name


def _read(entry: Path) -> bytes | None:
    content = entry.read_bytes() if entry.is_file() else b""
    checksum, stored = content[:32], content[32:]
    return stored if hashlib.sha256(stored).digest() == checksum else None


@lru_cache(maxsize=1)
def _package_hash() -> bytes:
    versions = repr([sys.version_info[:2], *map(version, _LIBRARIES)])
    return versions.encode() + _hash_files(PACKAGE, _SOURCE_SUFFIXES)


def _hash_files(top: Path, suffixes: tuple[str, ...] = ("",)) -> bytes:
    digest = hashlib.sha256()
    for path in _files(top):
        if path.name.endswith(suffixes):
            digest.update(path.relative_to(top).as_posix().encode())
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.digest()


def _files(path: Path) -> Iterator[Path]:
    """Walk a folder, past hidden files and folders of generated output."""
    if path.is_file():
        yield path
    elif path.is_dir():
        for child in sorted(path.iterdir()):
            if not child.name.startswith((".", "_") if child.is_dir() else (".", "~$")):
                yield from _files(child)


def _named_paths(root: Path, value: Any) -> Iterator[Path]:
    """Find the users' files that a section of the settings names."""
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _named_paths(root, item)
    elif isinstance(value, str) and value.strip("./\\ "):
        try:
            if (root / value).exists():
                yield root / value
        except OSError:  # ordinary text can be too long for a file name
            return
