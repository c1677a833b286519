"""The ledger: every exhibit of the sources, and every printed value beside ours."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from salmonlib.book.built import Built, built
from salmonlib.book.compute import Progress, compute
from salmonlib.io import bundled
from salmonlib.io.files import csv_text, write_files
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.studies import SOURCES

__all__ = ["Ledger", "ledger", "verify"]

_MISSING = "missing"
_EXHIBIT_COLUMNS = ["source", "exhibit", "status", "label"]
_VALUE_COLUMNS = [
    *("source", "exhibit", "quantity", "printed", "computed", "tolerance", "status", "note")
]
# Where several of the book's exhibits stand for one in a source, the first of these is listed.
_CLOSEST_FIRST = ["recomputed", "printed", "updated", "drawn", "simulated", "computed"]


@dataclass(frozen=True, eq=False)
class Ledger:
    """``exhibits`` has a row for each numbered table and figure, ``values`` for each number."""

    exhibits: pd.DataFrame
    values: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Count each source's exhibits, and its values by status."""
        exhibits = self.exhibits.groupby("source", sort=False).size().rename("exhibits")
        values = pd.crosstab(self.values["source"], self.values["status"])
        statuses = ["match", "explained", "mismatch"]
        return pd.concat(
            [exhibits, values.reindex(exhibits.index, columns=statuses, fill_value=0)], axis=1
        )

    def faults(self) -> list[str]:
        """Describe each exhibit that the book lacks, and each mismatch."""
        missing = self.exhibits[self.exhibits["status"] == _MISSING]
        wrong = self.values[self.values["status"] == "mismatch"]
        return [f"missing: {row.source}, {row.exhibit}" for row in missing.itertuples()] + [
            f"mismatch: {row.source}, {row.exhibit}, {row.quantity}: "
            f"printed {row.printed:g}, computed {row.computed:g}"
            for row in wrong.itertuples()
        ]

    def files(self) -> dict[str, str]:
        """Return the text of exhibits.csv and values.csv."""
        return {
            "exhibits.csv": csv_text(self.exhibits[_EXHIBIT_COLUMNS]),
            "values.csv": csv_text(self.values),
        }

    def write(self, folder: Path | str) -> None:
        """Write exhibits.csv and values.csv."""
        write_files(Path(folder), self.files())


def verify(*, data: Path | str | None = None, progress: Progress = lambda message: None) -> Ledger:
    """Recompute the five reports and return their ledger.

    In a report project this shares the book's cache; elsewhere it leaves nothing behind.
    """
    project = Project.open(data=data)
    with TemporaryDirectory() as scratch:
        if not (project.root / SETTINGS_FILE).is_file():
            project = replace(project, root=Path(scratch))
        compute(project, SOURCES, progress)
        return ledger(project)


def ledger(project: Project, sources: Iterable[str] = SOURCES) -> Ledger:
    """Gather the ledger from the studies' results."""
    studies = {source: built(project, source) for source in sources}
    exhibits = [row for source, study in studies.items() for row in _exhibits(source, study)]
    values = [
        {
            **asdict(check),
            "source": source,
            "status": check.status,
            "note": check.explanation if check.status == "explained" else "",
        }
        for source, study in studies.items()
        for check in study.checks
    ]
    return Ledger(pd.DataFrame(exhibits), pd.DataFrame(values, columns=_VALUE_COLUMNS))


def _exhibits(source: str, study: Built) -> list[dict[str, str]]:
    rows = []
    for printed in bundled.load(source, "exhibits").to_dict("records"):
        found = sorted(
            (label for label, e in study.exhibits.items() if printed["exhibit"] in e.mirrors),
            key=lambda label: _CLOSEST_FIRST.index(study.exhibits[label].status),
        )
        status = study.exhibits[found[0]].status if found else _MISSING
        place = {"label": "".join(found[:1]), "labels": " ".join(found)}
        rows.append({"source": source, **printed, "status": status, **place})
    return rows
