"""The harvest that the forecast leaves, by river and by district."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib import fmt
from salmonlib.compat.annual.forecasts import range_name
from salmonlib.compat.outlook.bay import MILLIONS, RECENT, Bay
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Table
from salmonlib.models.forecast import TOTAL
from salmonlib.models.harvest import divide_run, mean_weight

__all__ = ["by_district", "by_river", "spans", "study", "summed"]


def study(bay: Bay, rivers: pd.DataFrame, districts: pd.DataFrame) -> Study:
    """Build the harvest and district tables, and test the rule on past runs."""
    facts: dict[str, str | bool] = {
        "offshore_share": fmt.percent(bay.settings.offshore_share, 1),
        "weights": fmt.join(
            f"{fmt.number(pounds, 1)} pounds after {fmt.count(winters, 'winter')} at sea"
            for winters, pounds in bay.settings.weights.items()
        )
        if bay.settings.weights
        else "",
        "short_rivers": fmt.join(short) if (short := _short_of_goal(bay)) else "",
    }
    exhibits = [
        Exhibit(
            "tbl-outlook-harvest", _harvest_table(bay, rivers), "computed", note=bay.settings.source
        ),
        Exhibit("tbl-outlook-districts", _district_table(bay, districts), "computed"),
    ]
    return Study(exhibits, facts | _district_facts(districts) | _rule_facts(bay))


def by_river(bay: Bay) -> pd.DataFrame:
    """Divide each river's forecast, and that of the bay (``total``), in fish and pounds."""
    totals = bay.now.totals
    sums = {river: [river] for river in bay.now.stocks} | {TOTAL: list(bay.now.stocks)}
    rows = {name: summed(bay, rivers, totals.loc[name]) for name, rivers in sums.items()}
    return pd.DataFrame(rows).T.rename_axis("stock")


def summed(bay: Bay, rivers: Sequence[str], run: pd.Series) -> pd.Series:
    """Divide the forecasts of some rivers, whose sum has ``run``'s forecast, low and high.

    The harvest's ``low`` and ``high`` come from scaling every river to that limit of the sum.
    """
    now = bay.now
    fish = now.table.pivot(index="stock", columns="age", values="forecast").loc[list(rivers)]
    middle, low, high = (
        _divide(bay, fish[TOTAL] * run[which] / max(run["forecast"], 1))
        for which in ("forecast", "low", "high")
    )
    return (
        middle.assign(
            low=low["harvest"],
            high=high["harvest"],
            pounds=middle["harvest"] * mean_weight(fish.drop(columns=TOTAL), bay.settings.weights),
        )
    ).sum(skipna=False)


def _divide(bay: Bay, run: pd.Series) -> pd.DataFrame:
    settings = bay.settings
    parts = divide_run(
        run,
        goals=settings.goals,
        usual_share=_usual_shares(bay),
        offshore_share=settings.offshore_share,
    )
    # Only Togiak can have neither a goal nor a record of escapements: promise no harvest there.
    return parts.fillna({"escapement": run - parts["offshore"], "harvest": 0.0})


def _usual_shares(bay: Bay) -> pd.Series:
    """The share of each river's run that escaped, over its latest seasons with a count."""
    shares = {}
    for river, table in bay.tables.items():
        spawners = table.escapement.reindex(bay.runs.index).to_numpy()
        run = bay.runs[river].to_numpy()
        counted = np.flatnonzero(~np.isnan(spawners + run))[-RECENT:]
        shares[river] = spawners[counted].sum() / run[counted].sum()
    return pd.Series(shares)


def _harvest_table(bay: Bay, rivers: pd.DataFrame) -> Table:
    shown = rivers / MILLIONS.size
    goals = {
        river: "–".join(fmt.millions(limit, 2) for limit in goal)
        for river, goal in bay.settings.goals.items()
    }
    limits = range_name(bay.now.level)
    frame = pd.DataFrame(
        {
            ("Run", ""): shown["run"],
            ("Offshore catch", ""): shown["offshore"],
            ("Escapement", "Goal"): shown.index.to_series().map(goals),
            ("Escapement", "Expected"): shown["escapement"],
            ("Inshore harvest", "Fish"): shown["harvest"],
            ("Inshore harvest", limits): spans(shown),
            ("Inshore harvest", "Pounds"): shown["pounds"],
        }
    )
    frame = frame.rename(index={TOTAL: bay.name}).rename_axis("River")
    return Table(frame, {"Pounds": 1}, MILLIONS.digits, strong=(bay.name,), download=rivers)


def by_district(bay: Bay) -> pd.DataFrame:
    """Give each district's run and harvest, beside its past runs. The last row is the bay."""
    now = bay.now
    runs = now.groups[now.groups["age"] == TOTAL].set_index("group")[now.totals.columns]
    sums = [
        (name, [river for river in rivers if river in now.stocks], runs.loc[name])
        for name, rivers in bay.settings.districts.items()
        if name in runs.index
    ]
    sums.append((bay.name, list(now.stocks), now.totals.loc[TOTAL]))
    rows = [
        {
            "district": name,
            **run,
            "last_season": bay.runs.loc[bay.year - 1, rivers].sum(skipna=False),
            "recent_mean": bay.runs.loc[bay.recent, rivers].sum(axis=1, skipna=False).mean(),
            **summed(bay, rivers, run)[["harvest", "pounds"]],
        }
        for name, rivers, run in sums
    ]
    return pd.DataFrame(rows).set_index("district")


def _district_table(bay: Bay, districts: pd.DataFrame) -> Table | Lacking:
    if not bay.settings.districts:
        return Lacking("report.toml names no districts under [outlook.districts].")
    shown = districts / MILLIONS.size
    frame = pd.DataFrame(
        {
            ("Run", "Forecast"): shown["forecast"],
            ("Run", range_name(bay.now.level)): spans(shown),
            ("Run", fmt.year(bay.year - 1)): shown["last_season"],
            ("Run", f"Mean {fmt.years(bay.recent)}"): shown["recent_mean"],
            ("Inshore harvest", "Fish"): shown["harvest"],
            ("Inshore harvest", "Pounds"): shown["pounds"],
        }
    ).rename_axis("District")
    return Table(frame, {"Pounds": 1}, MILLIONS.digits, strong=(bay.name,), download=districts)


def _district_facts(districts: pd.DataFrame) -> dict[str, str | bool]:
    if len(districts) == 1:
        return {"top_district": ""}
    top = districts.iloc[:-1].nlargest(1, "harvest")
    return {
        "top_district": top.index[0],
        "top_district_harvest": fmt.fish(top["harvest"].iloc[0]),
    }


def _rule_facts(bay: Bay) -> dict[str, str | bool]:
    """Apply the rule to the actual runs of recent seasons, and compare the actual harvests."""
    actual = bay.parts.reindex(bay.recent).dropna()
    runs = bay.runs.loc[actual.index, list(bay.tables)]
    ruled = sum(_divide(bay, run)["harvest"].sum() for _, run in runs.iterrows())
    excess = ruled / actual["harvest"].sum() - 1
    offshore = fmt.percent(actual["offshore"].sum() / runs.to_numpy().sum(), 1)
    years = fmt.years(actual.index)
    return {
        "rule_years": years,
        "rule_gap": f"{fmt.percent(abs(excess))} {'more' if excess > 0 else 'less'}",
        "actual_offshore": f" (it was {offshore} in {years})" if bay.reconstructed else "",
    }


def _short_of_goal(bay: Bay) -> list[str]:
    """The rivers whose low limit would not fill the lower goal."""
    inshore = bay.now.totals["low"] * (1 - bay.settings.offshore_share)
    return [r for r, goal in bay.settings.goals.items() if inshore.get(r, goal[0]) < goal[0]]


def spans(shown: pd.DataFrame) -> pd.Series:
    """Write each row's ``low`` and ``high`` as one range."""
    return shown.apply(lambda row: f"{fmt.number(row.low, 1)}–{fmt.number(row.high, 1)}", axis=1)
