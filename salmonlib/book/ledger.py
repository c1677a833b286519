"""The ledger: every exhibit of the sources, and every printed value beside ours."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from salmonlib.book.compute import Progress
from salmonlib.describe import describe
from salmonlib.display.exhibit import source_name
from salmonlib.io.files import csv_text, write_files
from salmonlib.memo import remembered, remembering
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.rendering import rendered_root
from salmonlib.sources.checks import SOURCES

__all__ = ["Ledger", "ledger", "verify"]

_MISSING = "missing"
_STATUSES = ["recomputed", "printed", "updated", "simulated", "drawn", "computed", _MISSING]
_EXHIBIT_COLUMNS = ["source", "exhibit", "status", "label"]
_VALUE_COLUMNS = [
    *("source", "exhibit", "quantity", "printed", "computed", "tolerance", "status", "note")
]


@dataclass(frozen=True, eq=False, repr=False)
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

    def statuses(self) -> pd.DataFrame:
        """Count each report's exhibits and its values by status, with a last row for all."""
        counts = pd.crosstab(self.exhibits["source"], self.exhibits["status"])
        parts = {
            "Tables and figures": counts[[status for status in _STATUSES if status in counts]],
            "Printed values": self.summary().drop(columns="exhibits"),
        }
        frame = pd.concat(parts, axis=1).loc[self.exhibits["source"].unique()]
        frame = frame.rename(index=source_name, columns=str.capitalize)
        frame.loc["All"] = frame.sum()
        return frame.rename_axis("Source")

    def __repr__(self) -> str:
        return describe("Ledger", self.summary().sum().rename(str.capitalize).to_dict())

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
    project = Project.open(rendered_root() or ".", data=data)
    with TemporaryDirectory() as scratch:
        if not (project.root / SETTINGS_FILE).is_file():
            project = replace(project, root=Path(scratch))
        return ledger(project, progress=progress)


def ledger(
    project: Project, sources: Iterable[str] = SOURCES, progress: Progress = lambda message: None
) -> Ledger:
    """Gather each source's exhibits and checks."""
    parts = []
    with remembering(project.root):
        for source in sources:
            progress(f"Checking {source_name(source)}")
            parts.append(_entries(project, source))
    exhibits, values = (pd.concat(each, ignore_index=True) for each in zip(*parts, strict=True))
    return Ledger(exhibits, values)


@remembered
def _entries(project: Project, source: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    entries = import_module(f"salmonlib.sources.{source}.ledger")
    exhibits = entries.exhibits(project).assign(source=source)
    exhibits["label"] = exhibits["labels"].str.partition(" ")[0]
    values = [
        {
            **asdict(check),
            "source": source,
            "status": check.status,
            "note": check.explanation if check.status == "explained" else "",
        }
        for check in entries.checks(project)
    ]
    numbers = dict.fromkeys(("printed", "computed", "tolerance"), float)
    return (
        exhibits[["source", "exhibit", "subject", "status", "label", "labels"]],
        pd.DataFrame(values, columns=_VALUE_COLUMNS).astype(numbers),
    )
