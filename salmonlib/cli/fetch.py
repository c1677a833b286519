"""``salmonlib fetch``: download the pinned public data."""

import os
from collections import Counter, defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from salmonlib.cli.shared import DataOption, Format, FormatOption, emit, tell
from salmonlib.errors import SalmonlibError

if TYPE_CHECKING:
    from salmonlib.io.fetch import Fetched

__all__ = ["command"]

_Mirror = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        envvar="SALMONLIB_MIRROR",
        help="A server with the files at URL/repository/commit/path, in place of GitHub.",
    ),
]
_List = Annotated[bool, typer.Option("--list", help="List the pins and download nothing.")]


def command(
    data: DataOption = None,
    mirror: _Mirror = None,
    only_list: _List = False,
    output: FormatOption = Format.AUTO,
) -> None:
    """Download the public data that the book uses, and give their licences and credits."""
    import pandas as pd

    from salmonlib.io.fetch import HOST, fetch, pins

    if only_list:
        emit(pd.DataFrame(pins()), output)
        return
    folder = _folder(data)
    tell(f"Fetching {len(pins())} files into {folder}")
    results = fetch(folder, host=mirror or HOST)
    held = pd.DataFrame([each.pin for each in results if each.outcome != "failed"])
    if len(held):
        sources = held.groupby(["repository", "licence", "credit"], sort=False)
        emit(sources.size().reset_index(name="files"), output)
    _report(results)


def _folder(given: Path | None) -> Path:
    """Choose the folder that a render would read, though it may not exist yet."""
    from salmonlib.project import DATA_VARIABLE, PUBLIC_FOLDER, Project

    if named := given or os.environ.get(DATA_VARIABLE):
        return Path(named)
    here = Path.cwd()
    root = next((top for top in (here, *here.parents) if (top / "report.toml").is_file()), here)
    return root / (Project.open(root, data=root).settings.get("data") or PUBLIC_FOLDER)


def _report(results: "list[Fetched]") -> None:
    failures = defaultdict(list)
    for each in results:
        if each.outcome == "changed":
            tell(f"Kept {each.pin.file}, which differs from its pin. Delete it to fetch it anew.")
        elif each.outcome == "failed":
            failures[each.problem].append(each.pin.file)
    counts = Counter(each.outcome for each in results)
    tell(
        f"{counts['downloaded']} downloaded, {counts['present']} already there, "
        f"{counts['changed']} changed and kept, {counts['failed']} failed."
    )
    if failures:
        lines = [f"{_some(files)}: {problem}" for problem, files in failures.items()]
        raise SalmonlibError("\n".join([*lines, "Run salmonlib fetch again to get the rest."]))


def _some(files: list[str]) -> str:
    return ", ".join(files[:3]) + (f" and {len(files) - 3} more" if len(files) > 3 else "")
