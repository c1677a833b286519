"""What the files hold, how they were read, what is suspect in them, and the tables in full."""

from collections.abc import Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.annual import Unit
from salmonlib.compat.stock.record import Record
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.display.tables import Table
from salmonlib.io.reader.report import spans
from salmonlib.tables.fish import BROOD_KEY
from salmonlib.tables.fish import broods as brood_table
from salmonlib.tables.fish import returns as return_table

__all__ = ["study"]


def study(record: Record, doubts: Sequence[str]) -> Study:
    """Build the data chapter and the appendix. ``doubts`` are the models' warnings."""
    checks = _checks(record, doubts)
    exhibits = [
        Exhibit("tbl-stock-coverage", _coverage(record), "computed"),
        Exhibit("tbl-stock-reading", _reading(record), "computed"),
    ]
    if not checks.empty:
        caption = "What looks wrong in the data. Options go under [stocks.reading] in report.toml."
        exhibits.append(Exhibit("tbl-stock-checks-1", Table(checks), "computed", caption=caption))
    for number, name in enumerate(record.stocks, 1):
        exhibits += _full_tables(number, record.stocks[name], record.broods[name])
    years = [year for table in record.stocks.values() for year in table.fish.index]
    complete = sum(brood.recruits.count() for brood in record.broods.values())
    facts: dict[str, str | bool] = {
        "subject": record.subject,
        "single": record.single,
        "part_of_run": record.part_of_run,
        "unit": record.unit.name,
        "files": fmt.count(len(record.settings.files), "file"),
        "years": fmt.years(years),
        "complete_broods": fmt.count(complete, "complete brood"),
        "doubts": fmt.count(len(checks), "point") if len(checks) else "",
        "european": any(age.ocean is not None for t in record.stocks.values() for age in t.ages),
    }
    return Study(exhibits, facts)


def _coverage(record: Record) -> Table:
    rows = {
        name: {
            "Return years": fmt.years(table.fish.index),
            "Ages": len(table.ages),
            "Escapement": spans(table.escapement.dropna().index) or "none",
            "Complete broods": record.broods[name].recruits.count(),
            "With spawners": record.broods[name].recruits_per_spawner.count(),
        }
        for name, table in record.stocks.items()
    }
    return Table(pd.DataFrame.from_dict(rows, orient="index").rename_axis("Stock"))


def _reading(record: Record) -> Table:
    """A row for each thing decided. Sheets of a file that were read alike share their rows."""
    alike: dict[tuple[str, tuple[tuple[str, str], ...]], list[str]] = {}
    for account in record.stocks.accounts:
        file, _, sheet = record.local(account.source).partition(", sheet ")
        details = tuple(item for item in account.details() if item[0] != "stocks")
        alike.setdefault((file, details), []).append(sheet)
    rows = []
    for (file, details), sheets in alike.items():
        first = [("sheets", ", ".join(sheets))] if any(sheets) else []
        for position, (item, text) in enumerate([*first, *details]):
            rows.append(("" if position else file, item.capitalize(), record.local(text)))
    return Table(pd.DataFrame(rows, columns=["File", "Item", "As read"]))


def _checks(record: Record, doubts: Sequence[str]) -> pd.DataFrame:
    rows = [
        (record.local(account.source), record.local(text))
        for account in record.stocks.accounts
        for text in account.warnings
    ]
    rows += [("The fits", text) for text in dict.fromkeys(doubts)]
    frame = pd.DataFrame(rows, columns=["Where", "Finding"])
    return frame.assign(Where=frame["Where"].mask(frame["Where"] == frame["Where"].shift(), ""))


def _full_tables(number: int, table: ReturnTable, brood: BroodTable) -> list[Exhibit]:
    """Whole fish while they fit the page, and thousands for a large stock of many ages."""
    large = table.fish.max(axis=None) >= 1e6 and len(table.ages) > 8
    unit = Unit(1e3, "thousands of fish", 0) if large else Unit(1.0, "fish", 0)
    return [
        Exhibit(
            f"tbl-stock-broods-{number}",
            brood_table(brood, unit=unit.size),
            "computed",
            note=BROOD_KEY,
            caption=f"{table.stock}: returns by brood year and age, in {unit.name}.",
        ),
        Exhibit(
            f"tbl-stock-returns-{number}",
            return_table(table, unit=unit.size),
            "computed",
            caption=f"{table.stock}: the run by return year and age, in {unit.name}.",
        ),
    ]
