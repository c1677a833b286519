"""Look at one study without rendering: ``python -m salmonlib.book.preview STUDY FOLDER``."""

import sys
from collections import Counter
from pathlib import Path

from tabulate import tabulate

from salmonlib.book.built import run_study
from salmonlib.display.figures import picture
from salmonlib.io.files import write_files
from salmonlib.project import Project
from salmonlib.studies.study import Lacking, Passage, Plot

__all__: list[str] = []


def _preview(name: str, folder: Path) -> None:
    """Write each figure as PNG, and each table, the facts and the unmatched checks as text."""
    study = run_study(Project.open(), name)
    files: dict[str, str | bytes] = {}
    for exhibit in study.exhibits:
        if isinstance(content := exhibit.content, Plot):
            files[f"{exhibit.label}.png"] = picture(content.draw, "png")
        elif isinstance(content, Lacking | Passage):
            files[f"{exhibit.label}.txt"] = str(content)
        else:
            header = [" ".join(names) for names in content.header()]
            files[f"{exhibit.label}.txt"] = tabulate(content.cells(), header, disable_numparse=True)
    files["facts.txt"] = "\n".join(f"{key}: {value}" for key, value in study.facts.items())
    files["checks.txt"] = "\n".join(f"{c.status} {c}" for c in study.checks if c.status != "match")
    write_files(folder, files)
    print(len(study.exhibits), "exhibits;", dict(Counter(check.status for check in study.checks)))


if __name__ == "__main__":
    _preview(sys.argv[1], Path(sys.argv[2]))
