"""The file arguments and reader options of every command that takes a user's tables."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from salmonlib.cli.shared import tell
from salmonlib.errors import InputError

if TYPE_CHECKING:
    from salmonlib.io.reader import Stocks

__all__ = ["Files", "Reading", "read_stocks", "reader_options"]

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="CSV or Excel tables of returns, spawners, catches or ages."
    ),
]
Reading = Mapping[str, Any]
"""The reader options that were given, as keywords of `salmonlib.read`."""

_TEXT, _TEXTS = str | None, list[str] | None
# Keyword of salmonlib.read: its type here, its value's name in --help, and its help.
_OPTIONS: dict[str, tuple[Any, str | None, str]] = {
    "year_kind": (_TEXT, "brood|return", "What the years of a table by age are."),
    "units": (_TEXT, "fish|thousands|millions", "The units of the counts."),
    "sheet": (_TEXTS, "NAME", "Read only this sheet. Repeatable."),
    "only": (_TEXTS, "STOCK", "Keep only this stock. Repeatable."),
    "name": (_TEXT, "TEXT", "The name to give a single stock."),
    "column": (_TEXTS, "ROLE=HEADING", "What a column is, as in escapement=Weir. Repeatable."),
    "ignore": (_TEXTS, "HEADING", "Leave out this column. Repeatable."),
    "age_notation": (_TEXT, "NOTATION", "european, gilbert-rich, day.month or month.day."),
    "age": (_TEXT, "AGE", "The one age of all fish, for a table without ages."),
    "shares": (bool, None, "The age columns are samples or shares of the run."),
    "blank_as_zero": (bool, None, "Empty ages in a year with other counts are zero."),
    "decimal": (_TEXT, ".|,", "The decimal mark."),
    "encoding": (_TEXT, "NAME", "The code page of text files, such as cp1251."),
    "missing": (_TEXTS, "TEXT", "A word or code that stands for an unknown count. Repeatable."),
    "add_repeats": (bool, None, "Add up rows, or columns, of the same year and age."),
    "measure": (_TEXT, "escapement|catch|run", "What numbers are, where no heading says."),
    "reading": (_TEXT, "FILE", "Follow this stored reading, and guess nothing."),
}


def reader_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reader's options, which it gets as its keyword ``reading``."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: value for name in _OPTIONS if (value := arguments.pop(name))}
        if "column" in given:
            given["column"] = dict(map(_role_and_heading, given["column"]))
        command(**arguments, reading=given)

    signature = inspect.signature(command, eval_str=True)
    own = [parameter for name, parameter in signature.parameters.items() if name != "reading"]
    parameters = [*own, *map(_parameter, _OPTIONS)]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def read_stocks(files: Sequence[Path], reading: Reading) -> "Stocks":
    """Read the files, and say on standard error how each was read and what is suspect."""
    from salmonlib.io.reader import read_quietly

    stocks = read_quietly(*files, **reading)
    tell(stocks.report())
    return stocks


def _parameter(name: str) -> inspect.Parameter:
    kind, metavar, text = _OPTIONS[name]
    option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=text)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind, option],
    )


def _role_and_heading(text: str) -> tuple[str, str]:
    role, _, heading = text.partition("=")
    if not heading:
        raise InputError(f"--column {text}: write it as ROLE=HEADING, such as escapement=Weir.")
    return role.strip(), heading.strip()
