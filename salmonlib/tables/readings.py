"""Tables of what some files hold, how they were read, and what is suspect in them."""

from collections.abc import Iterable, Mapping

import pandas as pd

from salmonlib import fmt
from salmonlib.core.tables import ReturnTable
from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Table
from salmonlib.io.reader.report import Account, Stocks

__all__ = ["checks", "coverage", "reading"]


def coverage(stocks: Mapping[str, ReturnTable]) -> Table:
    """Each stock's years, ages and escapements, and how many of its broods are complete."""
    rows, heading = {}, "Return years" if all(each.ages for each in stocks.values()) else "Years"
    for name, table in stocks.items():
        brood = table.to_brood()
        rows[name] = {
            heading: fmt.years(table.fish.index),
            "Ages": len(table.ages),
            "Escapement": fmt.spans(table.escapement.dropna().index) or "none",
            "Complete broods": brood.recruits.count(),
            "With spawners": brood.recruits_per_spawner.count(),
        }
    return Table(pd.DataFrame.from_dict(rows, orient="index").rename_axis("Stock"), name="coverage")


def reading(stocks: Stocks) -> Table | Lacking:
    """A row for each thing that `read` decided. Sheets that were read alike share their rows."""
    if not isinstance(stocks, Stocks):
        return Lacking("These tables were made or changed in Python, so no file describes them.")
    alike: dict[tuple[str, tuple[tuple[str, str], ...]], list[Account]] = {}
    for account in stocks.accounts:
        file = account.source.partition(", sheet ")[0]
        details = tuple(item for item in account.details() if item[0] not in ("stocks", "in all"))
        alike.setdefault((file, details), []).append(account)
    rows = []
    for (file, details), accounts in alike.items():
        sheets = [account.source.partition(", sheet ")[2] for account in accounts]
        sums = pd.DataFrame([account.fish for account in accounts]).sum()
        last = [("in all", "; ".join(f"{n:,.0f} {what}" for what, n in sums.items()))] * (
            not sums.empty
        )
        first = [("sheets", ", ".join(sheets))] if any(sheets) else []
        for position, (item, text) in enumerate([*first, *details, *last]):
            rows.append(("" if position else file, item.capitalize(), text))
    return Table(pd.DataFrame(rows, columns=["File", "Item", "As read"]), name="reading")


def checks(stocks: Stocks, doubts: Iterable[str] = ()) -> Table | Lacking:
    """What `read` found suspect in each file, and any further ``doubts`` from `collect_doubts`."""
    accounts = stocks.accounts if isinstance(stocks, Stocks) else ()
    rows = [(account.source, text) for account in accounts for text in account.warnings]
    listed = {f"{source}: {text}" for source, text in rows}
    rows += [("The fits", text) for text in dict.fromkeys(doubts) if text not in listed]
    if not rows:
        return Lacking("The checks found nothing amiss.")
    frame = pd.DataFrame(rows, columns=["Where", "Finding"])
    frame["Where"] = frame["Where"].mask(frame["Where"] == frame["Where"].shift(), "")
    return Table(frame, name="checks")
