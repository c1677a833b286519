"""Appendices II and III: every stock's ages as a figure and a table, and the climate."""

from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.mueller2011 import drawing
from salmonlib.compat.mueller2011.inputs import stock
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.io import bundled
from salmonlib.models.age_composition import age_shares
from salmonlib.sources.mueller2011 import data

__all__ = ["study"]

_GROUPS = {"east": data.STOCKS[1:6], "west": (*data.STOCKS[6:], data.BAYWIDE)}
_LOST = {
    "Kvichak": "The ages of Kvichak's spawners of 1994–1998 are illegible in the scanned text.",
    "Igushik": "Igushik's spawners of 1983–1998 are illegible in the scanned text.",
}


def study() -> Study:
    """Lay out the thesis's data."""
    exhibits = [_figure(group, names) for group, names in _GROUPS.items()]
    exhibits += [_table(name, number) for number, name in enumerate(data.STOCKS, start=1)]
    lost = "The years 1926–1942 are illegible in the scanned text; no model uses them."
    exhibits += [
        _monthly("temperature", data.monthly_temperature(), "Table A3-1", ""),
        _monthly("pdo", data.monthly_pdo(), "Table A3-2", lost),
    ]
    return Study(exhibits, {"repairs": fmt.number(len(bundled.corrections(data.SOURCE)))})


def _title(name: str) -> str:
    return "All of Bristol Bay" if name == data.BAYWIDE else f"{name} River"


def _figure(group: str, names: tuple[str, ...]) -> Exhibit:
    parts = {
        f"{name}: {kind} (%)": 100 * age_shares(fish)
        for name in names
        for kind, fish in {"spawners": stock(name).spawners, "offspring": stock(name).brood}.items()
    }
    commonest = [f"{age_shares(stock(name).brood).mean().idxmax()} in {name}" for name in names]
    alt = f"Age shares by brood year. The commonest age at return is {fmt.join(commonest)}."
    return Exhibit(
        f"fig-mueller-{group}",
        Plot(partial(drawing.stacked_ages, parts, x="Brood year", height=1.25), alt),
        "recomputed",
        [f"Figure A2-{number}" for number, name in enumerate(data.STOCKS, 1) if name in names],
        " ".join(_LOST[name] for name in names if name in _LOST),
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
