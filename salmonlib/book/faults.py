"""Word an error in a project's own code as one line."""

import traceback
from pathlib import Path

from salmonlib.errors import SalmonlibError

__all__ = ["describe_error"]


def describe_error(error: BaseException, root: Path) -> str:
    """Give the cause, after the line of the project's own module that led to it, if any.

    >>> describe_error(KeyError("Wood"), Path.cwd())
    "KeyError: 'Wood'"
    """
    lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    cause = str(error)
    if isinstance(error, SyntaxError):
        lines.append((error.filename or "", error.lineno))
        cause = error.msg
    if not isinstance(error, SalmonlibError):
        cause = f"{type(error).__name__}: {cause}"
    own = [f"{Path(file).name}:{line}: " for file, line in lines if Path(file).parent == root]
    return "".join(own[-1:]) + cause
