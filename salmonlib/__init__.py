"""Brood tables, escapement goals and run forecasts for Pacific salmon."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Names load on first use, so that the command line and the chapters start quickly.
_HOMES = {
    "Age": "core.ages",
    "BroodTable": "core.tables",
    "InputError": "errors",
    "ReturnTable": "core.tables",
    "SalmonlibError": "errors",
    "chapter": "book.chapter",
    "read": "io.reader",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'salmonlib' has no attribute {name!r}")
    return getattr(import_module(f"salmonlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
