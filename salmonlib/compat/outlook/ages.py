"""The bay's forecast by age, and the younger siblings that it rests on."""

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.annual import against
from salmonlib.compat.annual.forecasts import main_ages, range_name
from salmonlib.compat.outlook.bay import MILLIONS, Bay
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.ages import Age
from salmonlib.display.tables import Table
from salmonlib.models.forecast import TOTAL

__all__ = ["study"]

_LARGE = 3  # winters at sea


def study(bay: Bay) -> Study:
    """Set the main ages beside recent years. Togiak, whose ages lag, is left out."""
    now = bay.main_now
    coming = now.table[now.table["stock"] == TOTAL].set_index("age").drop(TOTAL)
    past = pd.concat(table.fish.loc[bay.recent] for table in bay.tables.values())
    past = past.groupby("year").sum()
    ages = coming.loc[main_ages(now), ["forecast", "low", "high"]]
    siblings = past.reindex(columns=[_younger(age) for age in ages.index]).set_axis(
        ages.index, axis=1
    )
    ages = ages.assign(
        recent_mean=past.mean(),
        siblings_last_season=siblings.iloc[-1],
        siblings_recent_mean=siblings.mean(),
    )
    exhibit = Exhibit("tbl-outlook-ages", _table(bay, ages), "computed")
    return Study([exhibit], _size_facts(coming["forecast"], past.sum()) | _sibling_facts(ages))


def _younger(label: str) -> str:
    age = Age.parse(label)
    return str(Age(age.total - 1, age.freshwater))


def _table(bay: Bay, ages: pd.DataFrame) -> Table:
    shown, mean = ages / MILLIONS.size, f"Mean {fmt.years(bay.recent)}"
    columns = {
        ("Forecast", ""): shown["forecast"],
        (range_name(bay.now.level), "Low"): shown["low"],
        (range_name(bay.now.level), "High"): shown["high"],
        (mean, ""): shown["recent_mean"],
        ("Younger siblings", "Age"): ages.index.to_series().map(_younger),
        ("Younger siblings", fmt.year(bay.year - 1)): shown["siblings_last_season"],
        ("Younger siblings", mean): shown["siblings_recent_mean"],
    }
    return Table(pd.DataFrame(columns).rename_axis("Age"), default=MILLIONS.digits, download=ages)


def _size_facts(coming: pd.Series, past: pd.Series) -> dict[str, str]:
    large = [age for age in past.index if (Age.parse(age).ocean or 0) >= _LARGE]
    return {
        "large_share": fmt.percent(coming.reindex(large).sum() / coming.sum()),
        "recent_large_share": fmt.percent(past[large].sum() / past.sum()),
    }


def _sibling_facts(ages: pd.DataFrame) -> dict[str, str]:
    """Describe the age whose forecast departs most from its recent mean."""
    age = (ages["forecast"] - ages["recent_mean"]).abs().idxmax()
    row = ages.loc[age]
    return {
        "telling_age": age,
        "telling_forecast": fmt.fish(row["forecast"]),
        "telling_against": against(row["forecast"], row["recent_mean"]),
        "telling_sibling": _younger(age),
        "sibling_against": against(row["siblings_last_season"], row["siblings_recent_mean"]),
    }
