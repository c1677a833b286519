"""Appendices II and III: every stock's ages as a figure and a table, and the climate."""

from functools import partial

import pandas as pd

from salmonlib.display import fmt
from salmonlib.display.tables import Table
from salmonlib.io import bundled
from salmonlib.models.age_composition import age_shares
from salmonlib.studies.mueller2011 import data, drawing
from salmonlib.studies.mueller2011.inputs import stock
from salmonlib.studies.study import Exhibit, Plot, Study

__all__ = ["study"]

_LOST = {
    "Kvichak": "The spawners' ages for 1994–1998 are illegible in the scanned text.",
    "Igushik": "The spawners of 1983–1998 are illegible in the scanned text.",
}


def study() -> Study:
    """Lay out the thesis's data."""
    exhibits = [
        make(name, number)
        for number, name in enumerate(data.STOCKS, start=1)
        for make in (_figure, _table)
    ]
    lost = "The years 1926–1942 are illegible in the scanned text; no model uses them."
    exhibits += [
        _monthly("temperature", data.monthly_temperature(), "Table A3-1", ""),
        _monthly("pdo", data.monthly_pdo(), "Table A3-2", lost),
    ]
    return Study(exhibits, {"repairs": fmt.number(len(bundled.corrections(data.SOURCE)))})


def _title(name: str) -> str:
    return "All of Bristol Bay" if name == data.BAYWIDE else f"{name} River"


def _figure(name: str, number: int) -> Exhibit:
    spawners, returns = age_shares(stock(name).spawners), age_shares(stock(name).brood)
    parts = {"Spawners (%)": 100 * spawners, "Their returns (%)": 100 * returns}
    commonest = returns.mean().idxmax()
    alt = f"{_title(name)}: age shares by brood year. Age {commonest} is the commonest return."
    return Exhibit(
        f"fig-mueller-stock-{name.lower()}",
        Plot(partial(drawing.stacked_ages, parts, x="Brood year"), alt),
        "recomputed",
        [f"Figure A2-{number}"],
        _LOST.get(name, ""),
        caption=f"{_title(name)}: the four major ages among spawners and among their offspring.",
    )


def _table(name: str, number: int) -> Exhibit:
    parts = {kind.title(): f"{kind}_{name.lower()}" for kind in ("spawners", "returns")}
    frame = pd.concat({kind: data.printed(table) for kind, table in parts.items()}, axis=1)
    frame = frame.rename(columns=str.title).sort_index().rename_axis("Brood")
    repairs = int(bundled.corrections(data.SOURCE)["table"].isin(parts.values()).sum())
    repaired = f"The ledger gives the evidence for {fmt.count(repairs, 'repaired cell')}."
    return Exhibit(
        f"tbl-mueller-stock-{name.lower()}",
        Table(frame, default=0, download=frame * 1000),
        "printed",
        [f"Table A2-{2 * number - 1}", f"Table A2-{2 * number}"],
        f"{_LOST.get(name, '')} {repaired if repairs else ''}".strip(),
        caption=f"{_title(name)}: spawners and their returns by age, thousands of fish.",
    )


def _monthly(name: str, values: pd.DataFrame, mirrors: str, note: str) -> Exhibit:
    table = Table(values.rename(columns=str.title).rename_axis("Year"), default=2)
    return Exhibit(f"tbl-mueller-{name}", table, "printed", [mirrors], note)
