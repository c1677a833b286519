"""Run one chapter's cells in an IPython shell, and keep what a notebook would show."""

import base64
import io
import sys
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from salmonlib.book.kernel import in_one_line, make_importable
from salmonlib.errors import InputError

__all__ = ["run_cells", "the_shell"]


def the_shell() -> "_Shell":
    """Return this process's shell, which the first call makes."""
    return _Shell.instance(
        config=Config(HistoryManager={"enabled": False}),
        displayhook_class=_LastValue,
        display_pub_class=_Publisher,
    )


def run_cells(sources: list[str]) -> Iterator[dict[str, Any]]:
    """Yield each cell's ``outputs``, and stop at the first that has an ``error``.

    An output maps media types to text, as in a notebook, or is ``stdout`` or ``stderr`` alone.
    """
    root = Path.cwd()
    make_importable(root)
    shell = the_shell()
    for source in sources:
        shell.outputs = []
        with redirect_stdout(_Stream(shell, "stdout")), redirect_stderr(_Stream(shell, "stderr")):
            result = shell.run_cell(source, store_history=True)
        if error := result.error_before_exec or result.error_in_exec or shell.error:
            yield {"error": str(in_one_line(error, root)), "input": isinstance(error, InputError)}
            return
        yield {"outputs": shell.outputs}


class _Shell(InteractiveShell):
    outputs: list[dict[str, str]]
    error: BaseException | None = None

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """Keep an error that IPython would print and pass over, such as one in drawing a plot."""
        self.error = self.error or sys.exc_info()[1]

    def enable_gui(self, gui: str | None = None) -> None:
        """Accept ``%matplotlib inline``, which needs no window."""


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, shell: _Shell, name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        outputs = self._shell.outputs
        if outputs and self._name in outputs[-1]:
            outputs[-1][self._name] += text
        elif text:
            outputs.append({self._name: text})
        return len(text)


class _LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        _Shell.instance().outputs.append(_as_text(format_dict))


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **options: Any) -> None:
        outputs = _Shell.instance().outputs
        name = (options.get("transient") or {}).get("display_id", "")
        output = {**_as_text(data), "id": name}
        if options.get("update"):
            outputs[:] = [output if old.get("id") == name else old for old in outputs]
        else:
            outputs.append(output)

    def clear_output(self, wait: bool = False) -> None:
        _Shell.instance().outputs.clear()


def _as_text(data: dict[str, Any]) -> dict[str, str]:
    return {
        kind: base64.b64encode(value).decode() if isinstance(value, bytes) else value
        for kind, value in data.items()
        if isinstance(value, str | bytes)
    }
