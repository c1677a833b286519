"""Compute a slow call once for a report, by its arguments and the package's source."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from salmonlib.memo.digest import digest
from salmonlib.memo.store import prune, stored
from salmonlib.rendering import rendered_root

__all__ = ["prune", "remembered", "remembering"]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_root: ContextVar[Path | None] = ContextVar("root", default=None)


@contextmanager
def remembering(root: Path) -> Iterator[None]:
    """Use a project's cache within the block, as its chapters always do."""
    token = _root.set(root)
    try:
        yield
    finally:
        _root.reset(token)


def remembered(compute: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Cache a function whose result depends on its arguments alone. Its warnings are repeated.

    Outside a render nothing is stored. A call that is given a user's function or object is always
    computed, since that may depend on anything.
    """

    @wraps(compute)
    def lookup(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        root = _root.get() or rendered_root()
        if not (root and (key := digest((compute, args, sorted(kwargs.items()))))):
            return compute(*args, **kwargs)

        def outcome() -> bytes:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                result = compute(*args, **kwargs)
            doubts = [(str(w.message), w.category, w.filename, w.lineno) for w in caught]
            return pickle.dumps((result, list(dict.fromkeys(doubts))))

        result, doubts = pickle.loads(stored(root, f"{compute.__name__}-{key}", outcome))
        for doubt in doubts:
            warnings.warn_explicit(*doubt)
        return result

    return lookup
