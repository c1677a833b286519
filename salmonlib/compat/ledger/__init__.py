"""The appendix that sets the book against its sources."""

import pandas as pd

from salmonlib import fmt
from salmonlib.book.ledger import Ledger, ledger
from salmonlib.compat.study import Download, Exhibit, Study
from salmonlib.display.exhibit import source_name
from salmonlib.display.tables import Table
from salmonlib.io import bundled
from salmonlib.project import Project
from salmonlib.sources.checks import SOURCES

__all__ = ["build"]


def build(project: Project) -> Study:
    """Lay out the ledger: the summary, the disagreements, the exhibits, then every value."""
    book = ledger(project)
    exhibits = [Exhibit("tbl-ledger-summary", _summary(book), "computed")]
    for source in SOURCES:
        values = book.values[book.values["source"] == source]
        tables = {
            "differences": ("values that differ from the print, and why", _differences(values)),
            "exhibits": ("where the book has each table and figure", _places(book, source)),
            "corrections": ("cells corrected when the data are loaded", _corrections(source)),
            "values": ("every printed value that we check", _values(values)),
        }
        exhibits += [
            Exhibit(
                f"tbl-ledger-{kind}-{source}",
                table,
                "computed",
                caption=f"{source_name(source)}: {caption}.",
            )
            for kind, (caption, table) in tables.items()
            if len(table.frame)
        ]
    downloads = [Download(name, text.encode("utf-8-sig")) for name, text in book.files().items()]
    return Study(exhibits, _facts(project, book), downloads=downloads)


def _facts(project: Project, book: Ledger) -> dict[str, str | bool]:
    totals = book.summary().sum()
    return {
        **{name: fmt.number(count) for name, count in totals.items()},
        "values": fmt.number(len(book.values)),
        "any_mismatch": bool(totals["mismatch"]),
        "public": project.data is not None,
    }


def _summary(book: Ledger) -> Table:
    statuses = pd.crosstab(book.exhibits["source"], book.exhibits["status"]).loc[list(SOURCES)]
    order = ["recomputed", "printed", "updated", "simulated", "drawn", "computed", "missing"]
    parts = {
        "Tables and figures": statuses[[status for status in order if status in statuses]],
        "Printed values": book.summary().drop(columns="exhibits"),
    }
    frame = pd.concat(parts, axis=1).rename(index=source_name, columns=str.capitalize)
    frame.loc["All"] = frame.sum()
    return Table(frame.rename_axis("Source"), strong=("All",))


def _differences(values: pd.DataFrame) -> Table:
    """Show one row for each cause in each exhibit, with its widest gap as the example."""
    differing = values[values["status"] != "match"]
    gaps = (differing["printed"] - differing["computed"]).abs().fillna(0)
    causes = differing["note"].where(differing["note"] != "", differing["quantity"])
    groups = gaps.groupby([differing["exhibit"], causes], sort=False)
    widest = differing.loc[groups.idxmax()].assign(count=groups.size().to_numpy())
    rows = [
        {
            "Value": f"{row['exhibit']}: {row['quantity'].replace('_', ' ')}"
            + (f" (and {fmt.number(row['count'] - 1)} more)" if row["count"] > 1 else ""),
            "Printed": row["printed"],
            "Ours": row["computed"],
            "Why": row["note"] or "Mismatch: not explained.",
        }
        for row in widest.sort_values("status", ascending=False, kind="stable").to_dict("records")
    ]
    return Table(pd.DataFrame(rows), {"Printed": _as_printed, "Ours": _ours}, download=differing)


def _places(book: Ledger, source: str) -> Table:
    rows = book.exhibits[book.exhibits["source"] == source]
    names = {"exhibit": "Printed as", "subject": "Subject", "status": "Status", "labels": "Here"}
    return Table(rows[list(names)].rename(columns=names), links="Here")


def _corrections(source: str) -> Table:
    """Show one row for each piece of evidence in each table; the download has every cell."""
    cells = bundled.corrections(source)
    groups = cells.groupby(["table", "evidence"], sort=False)
    rows = [
        {
            "Data file": table.replace("_", " "),
            "Cell": f"{group['row'].iloc[0].replace('|', ', ')}, {group['column'].iloc[0]}"
            + (f" (and {fmt.number(len(group) - 1)} more)" if len(group) > 1 else ""),
            "Printed": group["printed"].iloc[0] or "empty",
            "Corrected": group["corrected"].iloc[0] or "unknown",
            "Evidence": evidence,
        }
        for (table, evidence), group in groups
    ]
    return Table(pd.DataFrame(rows), download=cells)


def _values(values: pd.DataFrame) -> Table:
    shown = values[["exhibit", "quantity", "printed", "computed", "tolerance", "status"]]
    shown = shown.rename(columns={"computed": "ours"}).rename(columns=str.capitalize)
    return Table(shown, {"Printed": _as_printed}, default=_ours, download=values)


def _as_printed(value: float) -> str:
    return f"{value:z,.10g}".replace("-", "−")


def _ours(value: float) -> str:
    return _as_printed(round(value) if 1e4 <= abs(value) < 1e10 else float(f"{value:.5g}"))
