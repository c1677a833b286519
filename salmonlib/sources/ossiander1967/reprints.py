"""The tables that the book reprints without a model."""

import pandas as pd

from salmonlib.display.exhibit import Exhibit, Status, source_name
from salmonlib.display.tables import Table
from salmonlib.sources.ossiander1967.data import (
    MULCHATNA,
    PENINSULA,
    SOURCE,
    YEAR,
    by_ocean_age,
    printed,
)
from salmonlib.sources.ossiander1967.forecast import past_runs
from salmonlib.sources.reprints import find

__all__ = ["CRITIQUE", "MIRRORS", "critique_sums", "show"]

CRITIQUE = "Critique of the 1966 forecast"  # its table has no number
MIRRORS = {
    "tbl-ossiander-adak": ["Table 1"],
    "tbl-ossiander-critique": [CRITIQUE],
    "tbl-ossiander-inshore": [f"Appendix Table {number}" for number in range(1, 12)],
    "tbl-ossiander-means": ["Appendix Table 29", "Appendix Table 35"],
    "tbl-ossiander-smolts": ["Appendix Table 37"],
}


def show(label: str) -> Exhibit:
    """A reprinted table, already cited, by its label in the book.

    >>> show("tbl-ossiander-smolts").source
    'Ossiander 1967, Appendix Table 37.'
    """
    makers = (_adak, _critique, _inshore, _means, _smolts)
    table = find(label, dict(zip(MIRRORS, makers, strict=True)))
    status: Status = "recomputed" if label == "tbl-ossiander-means" else "printed"
    return table.cite(source_name(SOURCE), *MIRRORS[label], status=status)


def critique_sums() -> pd.DataFrame:
    """The figures of the critique's table, added up from the appendix tables instead."""
    runs = by_ocean_age(printed("combined_runs", "year")).groupby("year").sum() / 1e6
    inshore = printed("inshore_runs", "year")["total"].groupby("year").sum() / 1e6
    total = runs.sum(axis="columns")
    sums = {
        "three_ocean_percent": 100 * runs["3-ocean"] / total,
        "japanese_catch": total - inshore,
        "run": total,
        "japanese_percent": 100 * (1 - inshore / total),
    }
    return pd.DataFrame(sums).loc[printed("critique", "year").index]


def _adak() -> Table:
    table = printed("adak", "run_year")
    columns = {
        ("Catch per set", "1-ocean"): table["one_ocean_index"],
        ("Catch per set", "2-ocean"): table["two_ocean_index"],
        ("Next year's run (millions)", "2-ocean"): table["two_ocean_run"].drop(YEAR),
        ("Next year's run (millions)", "3-ocean"): table["three_ocean_run"].drop(YEAR),
    }
    frame = pd.DataFrame(columns).set_axis(pd.Index(table["index_year"], name="Year seined"))
    return Table(frame, default=1, note="Runs include the high-seas catch and the North Peninsula.")


def _critique() -> Table:
    stated = printed("critique", "year")
    both = pd.concat({"Printed": stated, "Appendix tables": critique_sums()})
    frame = both.swaplevel().loc[stated.index].rename_axis(["Year", "Source"])
    frame.columns = pd.Index(["3-ocean (%)", "High-seas catch", "Run", "Caught at sea (%)"])
    note = "The rows from the appendix tables are our sums."
    return Table(frame, {"3-ocean (%)": 0}, default=1, note=note)


def _inshore() -> Table:
    runs = printed("inshore_runs", "year", "river").rename(columns=str.title)
    note = (
        "Three misprinted cells are corrected. Ages 0.2 and 0.3 come from the report's "
        "footnotes. The North Peninsula run was not aged. The report estimated the ages of "
        "Egegik in 1956 and of Togiak and Branch in 1957, and marks Igushik in 1962 as catch only."
    )
    return Table(runs.rename_axis(["Year", "River"]), default=0, note=note)


def _means() -> Table:
    formats = {f"{MULCHATNA} (thousands)": 0, f"{PENINSULA} (millions)": 3}
    runs = pd.concat(past_runs().values(), axis="columns", keys=list(formats))
    runs.loc["Mean"] = runs.mean()
    return Table(runs.rename_axis("Year"), formats, strong=("Mean",))


def _smolts() -> Table:
    smolts = printed("smolts", "river", "brood_year").rename_axis(["River", "Brood"])
    note = "Ugashik's 1963 brood was not sampled. The forecast rounds these shares to tenths."
    return Table(smolts.set_axis(["One winter", "Two winters"], axis=1), default=3, note=note)
