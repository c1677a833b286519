"""Appendices II and III: every stock's ages as a figure and a table, and the climate."""

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.models.age_composition import age_shares
from salmonlib.sources.mueller2011 import data

__all__ = ["study"]


def study() -> Study:
    """Lay out the thesis's data."""
    lost = "The years 1926–1942 are illegible in the scanned text; no model uses them."
    exhibits = [
        _figure("east", data.STOCKS[1:6]),
        _figure("west", (*data.STOCKS[6:], data.BAYWIDE)),
        *(_table(stock, number) for number, stock in enumerate(data.STOCKS, start=1)),
        _monthly("temperature", data.temperature(), "Table A3-1", ""),
        _monthly("pdo", data.pdo(), "Table A3-2", lost),
    ]
    return Study(exhibits, {"repairs": fmt.number(len(data.printed("corrections")))})


def _figure(side: str, stocks: tuple[str, ...]) -> Exhibit:
    shares = {
        f"{stock}: {kind} (%)": 100 * age_shares(table(stock).fish)
        for stock in stocks
        for kind, table in {"spawners": data.spawners, "offspring": data.broods}.items()
    }
    commonest = [f"{shares[f'{s}: offspring (%)'].mean().idxmax()} in {s}" for s in stocks]
    alt = f"Age shares by brood year. The commonest age at return is {fmt.join(commonest)}."
    layer = plots.bars(shares)
    return Exhibit(
        f"fig-mueller-{side}",
        plots.chart(layer, x="Brood year", share="xy", ylim=(0, 100), height=1.25, alt=alt),
        "recomputed",
        [f"Figure A2-{number}" for number, stock in enumerate(data.STOCKS, 1) if stock in stocks],
        " ".join(data.LOST[stock] for stock in stocks if stock in data.LOST),
    )


def _table(stock: str, number: int) -> Exhibit:
    name = f"{stock} River" if stock in data.RIVERS else "All of Bristol Bay"
    return Exhibit(
        f"tbl-mueller-stock-{stock.lower()}",
        tables.table(data.appendix(stock), unit=1000, digits=0),
        "printed",
        [f"Table A2-{2 * number - 1}", f"Table A2-{2 * number}"],
        data.repairs(stock),
        caption=f"{name}: spawners and their returns by age, thousands of fish.",
    )


def _monthly(name: str, values: pd.DataFrame, mirrors: str, note: str) -> Exhibit:
    table = tables.table(values.rename(columns=str.title).rename_axis("Year"), digits=2)
    return Exhibit(f"tbl-mueller-{name}", table, "printed", [mirrors], note)
