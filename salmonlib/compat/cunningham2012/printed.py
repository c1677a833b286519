"""The exhibits and facts that come from return tables."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.tables import ReturnTable
from salmonlib.sources import cunningham2012 as report
from salmonlib.sources.cunningham2012 import data, ledger
from salmonlib.sources.mueller2011.data import AGES

__all__ = ["appendix", "changes", "history"]

_BORROWED = {
    "Igushik": "This table's escapements are lost from the report's text. Those shown are the "
    "legible ones in Mueller (2011), to the nearest thousand."
}
_LOST = "Gaps are broods whose escapement is lost from the report's text."
_TRADITIONAL = "The traditional tables are those in the appendix of Mueller (2011)."
_RESCALED = 1.5


def appendix() -> Study:
    """Tables 1a-4e."""
    exhibits = []
    for river, table in report.printed_returns().items():
        exhibits += [
            Exhibit(
                f"tbl-cunningham-returns-{river.lower()}",
                tables.returns(table, empty_ages=False),
                "printed",
                [data.RETURN_TABLES[river]],
                caption=f"{river} River returns by year and age, in fish.",
            ),
            Exhibit(
                f"tbl-cunningham-brood-{river.lower()}",
                tables.broods(table).noted(_BORROWED.get(river, ""), add=True),
                "recomputed",
                [data.BROOD_TABLES[river]],
                caption=f"{river} River brood table, in fish.",
            ),
        ]
    checks = fmt.number(len(ledger.brood_checks()))
    return Study(exhibits, {"printed_years": fmt.years(table.run.index), "brood_checks": checks})


def history(returns: Mapping[str, ReturnTable], *, ours: bool) -> Study:
    """The runs by age, and the recruits per spawner."""
    total = pd.DataFrame({river: table.run for river, table in returns.items()}).sum(axis=1)
    ratios = {river: table.to_brood().recruits_per_spawner for river, table in returns.items()}
    typical = pd.DataFrame(ratios).median()
    millions = {
        river: table.fish[AGES].assign(Other=table.fish.drop(columns=AGES).sum(axis=1)) / 1e6
        for river, table in returns.items()
    }
    ages = plots.chart(
        plots.bars(millions),
        y="Run (millions of fish)",
        alt="Yearly runs to eight rivers, stacked by age.",
        height=1.45,
    )
    recruits = plots.chart(
        plots.rule(y=1),
        plots.lines(ratios, markers=True),
        x="Brood year",
        y="Recruits per spawner (log scale)",
        log="y",
        share="xy",
        height=1.25,
    ).noted("" if ours else _LOST)
    exhibits = [
        Exhibit("fig-cunningham-returns", ages, "updated" if ours else "printed"),
        Exhibit("fig-cunningham-recruits", recruits, "updated" if ours else "recomputed"),
    ]
    facts = {
        "record_years": fmt.years(total.index),
        "largest_run": fmt.fish(total.max()),
        "largest_year": fmt.year(total.idxmax()),
        "smallest_run": fmt.fish(total.min()),
        "smallest_year": fmt.year(total.idxmin()),
        "most_productive": typical.idxmax(),
        "highest_ratio": fmt.number(typical.max(), 1),
        "least_productive": typical.idxmin(),
        "lowest_ratio": fmt.number(typical.min(), 1),
    }
    return Study(exhibits, facts)


def changes() -> Study:
    """Figures 7 and 8, and their means."""
    ratios = report.against_traditional(report.printed_returns())
    change, quoted = ratios["recruits_per_spawner"] - 1, report.printed("productivity")["percent"]
    mean, alagnak = change.mean(), ratios.xs("Alagnak", axis=1, level=1)
    rescaled = alagnak["escapement"][alagnak["escapement"] > _RESCALED]
    near = (100 * mean - quoted).dropna().abs() <= 1
    facts = {f"{river.lower()}_change": fmt.percent(abs(mean[river])) for river in data.RIVERS}
    facts |= {
        "nushagak_recruits": fmt.percent(1 - ratios["recruits"]["Nushagak"].mean()),
        "alagnak_quoted": fmt.percent(quoted["Alagnak"] / 100),
        "alagnak_scale": fmt.number(rescaled.median(), 2),
        "alagnak_scaled_years": fmt.years(rescaled.index),
        "alagnak_recruits": fmt.percent(alagnak["recruits"].mean() - 1, signed=True),
        "quoted_near": f"{fmt.count(near.sum())} of the {fmt.count(len(near))}",
    }
    exhibits = [
        _differences("west", "Figure 7", change.iloc[:, :3]),
        _differences("east", "Figure 8", change.iloc[:, 3:]),
        _means(change, quoted),
    ]
    return Study(exhibits, facts)


def _differences(side: str, number: str, change: pd.DataFrame) -> Exhibit:
    percent = {
        f"{river}: mean {fmt.percent(each.mean(), signed=True)}": 100 * each.dropna()
        for river, each in change.items()
    }
    means = {title: pd.Series(each.mean(), each.index) for title, each in percent.items()}
    layers = plots.bars(percent), plots.lines(means, colour="black", dashed=True)
    plot = plots.chart(
        *layers, x="Brood year", y="Difference (%)", columns=3, height=1.7, share="xy"
    )
    return Exhibit(f"fig-cunningham-change-{side}", plot, "recomputed", [number], _TRADITIONAL)


def _means(change: pd.DataFrame, quoted: pd.Series) -> Exhibit:
    columns = {
        "Brood years": change.apply(lambda river: fmt.years(river.dropna().index)),
        "Recomputed (%)": 100 * change.mean(),
        "In the report (%)": quoted,
    }
    formats = {
        "Recomputed (%)": partial(fmt.number, digits=1, signed=True),
        "In the report (%)": partial(fmt.number, signed=True),
    }
    table = tables.table(pd.DataFrame(columns, pd.Index(data.RIVERS, name="River")), formats)
    note = "The report quotes no mean for the rivers with a dash."
    return Exhibit("tbl-cunningham-change", table, "recomputed", note=note)
