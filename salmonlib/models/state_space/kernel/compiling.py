"""How the kernel is compiled, and cached on disk."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

__all__ = ["entry", "inlined", "inner"]

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},  # a divergence must still compare as NaN
    "no_cfunc_wrapper": True,
    "no_rewrites": True,  # they serve array expressions
    "_nrt": False,  # the kernel makes no arrays, and counting references to them is slow
}
_SOURCE = zlib.crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only other compiled functions may call."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Paste a function into its one caller. Compiled apart, it would compile its callees again."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep the result on disk.

    Numba checks only a function's own file before trusting its cache, so the function, and with
    it the cache, is named after the source of the whole kernel.
    """
    function.__qualname__ += f"_{_SOURCE:08x}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder that numba may write to
        return numba.njit(nogil=True, **_OPTIONS)(function)
