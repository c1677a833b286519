"""Our hindcasts against the agencies' published forecasts and against last year's run."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from salmonlib import fmt
from salmonlib.compat import annual
from salmonlib.compat.annual.forecasts import method_name
from salmonlib.compat.outlook.bay import MILLIONS, Bay
from salmonlib.compat.outlook.settings import TOGIAK
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.forecast import MEAN, TOTAL, Hindcast, compare_forecasts, score_forecasts

__all__ = ["study"]

_OURS, _NAIVE = "ensemble", "last_year"
_FEWEST_YEARS = 5
_CREDIT = (
    "Forecasts by UW-FRI and ADF&G. Those by river come from a researchers' compilation; the "
    "other bay totals were model-transcribed from press reports and not checked against the "
    "originals."
)


@dataclass(frozen=True, eq=False)
class _Contest:
    """Ours, a ``rival``'s and last year's forecasts, over the same years and rivers."""

    rival: str
    rows: pd.DataFrame
    with_togiak: bool

    @property
    def span(self) -> str:
        return fmt.years(self.rows["year"].unique())

    @property
    def title(self) -> str:
        return f"{self.span}, {'with' if self.with_togiak else 'without'} Togiak"


def study(bay: Bay, by_river: pd.DataFrame, by_bay: Mapping[str, pd.Series]) -> Study:
    """Build the track record from the agencies' forecasts by river and for the bay."""
    fresh = [year for year in bay.scored if year > (bay.settings.tuned_through or bay.year)]
    university = _with_sums(by_river[by_river["method"] == "UW-FRI"], list(bay.tables))
    department = by_bay["ADF&G"].rename_axis("year").reset_index(name="forecast")
    department = department.assign(stock=TOTAL, method="ADF&G")
    with_togiak = (fresh or list(bay.scored)) if bay.togiak else []  # as ADF&G's totals are
    found = {
        "naive": _contest(bay.main, _NAIVE, None, list(bay.scored)),
        "fresh": _contest(bay.main, _NAIVE, None, fresh),
        "uw": _contest(bay.main, "UW-FRI", university, list(bay.scored)),
        "uw_fresh": _contest(bay.main, "UW-FRI", university, fresh),
        "adfg": _contest(bay.whole, "ADF&G", department, with_togiak),
    }
    contests = {name: each for name, each in found.items() if each}
    shown = [contests[name] for name in ("uw", "uw_fresh", "adfg") if name in contests]
    facts: dict[str, str | bool] = {name: name in contests for name in found}
    for name, each in contests.items():
        facts |= _facts(name, each)
    facts |= _range_facts(bay.main)
    facts["tuned_through"] = fmt.year(bay.settings.tuned_through or bay.year)
    facts["all_tuned"] = bool(bay.settings.tuned_through) and not fresh
    credit = _CREDIT if shown else ""
    plot = annual.record_plot(bay.whole, rivals=by_bay if bay.togiak else {})
    rivers = annual.scores_table(bay.main, MILLIONS, by="stock", heading="River", total="Bay")
    exhibits = [
        Exhibit("fig-outlook-record", plot, "computed"),
        Exhibit(
            "tbl-outlook-skill", _skill_table(shown or [contests["naive"]]), "computed", note=credit
        ),
        Exhibit(
            "tbl-outlook-differences",
            _difference_table(list(contests.values())),
            "computed",
            note=credit,
        ),
        Exhibit("tbl-outlook-river-scores", rivers, "computed"),
        Exhibit("tbl-outlook-method-scores", annual.scores_table(bay.main, MILLIONS), "computed"),
    ]
    return Study(exhibits, facts)


def _with_sums(rows: pd.DataFrame, rivers: list[str]) -> pd.DataFrame:
    """Keep the years in which every river has a forecast, and add their totals."""
    rows = rows[rows["stock"].isin(rivers)]
    rows = rows[rows.groupby("year")["stock"].transform("size") == len(rivers)]
    sums = rows.groupby(["method", "year"], as_index=False)["forecast"].sum()
    return pd.concat([rows, sums.assign(stock=TOTAL)])


def _contest(
    past: Hindcast, rival: str, theirs: pd.DataFrame | None, years: list[int]
) -> _Contest | None:
    table = past.table[past.table["year"].isin(years)].dropna(subset="observed")
    ours, naive = (table[table["method"] == method] for method in (_OURS, _NAIVE))
    parts = [ours, naive]
    if theirs is not None:
        if theirs.empty:
            return None
        parts.insert(1, ours[["stock", "year", "observed"]].merge(theirs))
    common = parts[1].loc[parts[1]["stock"] == TOTAL, "year"]
    if len(common) < _FEWEST_YEARS:
        return None
    rows = pd.concat(parts, ignore_index=True)
    return _Contest(rival, rows[rows["year"].isin(common)], TOGIAK in set(rows["stock"]))


def _facts(name: str, contest: _Contest) -> dict[str, str]:
    facts = {f"{name}_years": contest.span}
    for row in compare_forecasts(contest.rows, contest.rival).query("score == 'mape'").itertuples():
        key = f"{name}_{'bay' if row.stock == TOTAL else 'river'}"
        facts[f"{key}_ours"] = fmt.percent(row.value / 100, 1)
        facts[f"{key}_theirs"] = fmt.percent(row.rival / 100, 1)
        facts[f"{key}_verdict"] = _verdict(row.low, row.high)
    return facts


def _range_facts(past: Hindcast) -> dict[str, str]:
    """Say how often the rivers' ranges held, as the tables score it, and the bay was missed low."""
    ours = past.table[past.table["method"] == _OURS].dropna(subset="observed")
    held = score_forecasts(past).set_index(["stock", "method"])["coverage"][MEAN, _OURS]
    gap = held / 100 - past.level
    side = f"so they have been on the {'wide' if gap > 0 else 'narrow'} side"
    bay = ours[ours["stock"] == TOTAL]
    return {
        "coverage": f"{fmt.number(held)}%",
        "calibration": "about as they should" if round(abs(gap), 2) <= 0.05 else side,
        "too_low": f"{(bay['forecast'] < bay['observed']).sum()} of {len(bay)}",
    }


def _verdict(low: float, high: float) -> str:
    if high < 0:
        return "probably a real gain"
    return "probably a real loss" if low > 0 else "too close to call"


def _skill_table(contests: list[_Contest]) -> Table:
    blocks, downloads = [], []
    for contest in contests:
        scores = score_forecasts(contest.rows)
        downloads.append(scores.assign(record=contest.title))
        methods = contest.rows["method"].unique()
        bay, rivers = (
            scores[scores["stock"] == stock].set_index("method").reindex(methods)
            for stock in (TOTAL, MEAN)
        )
        columns = {}
        for heading, part in (("Whole bay", bay), ("Mean of the rivers", rivers)):
            columns[heading, "MAPE (%)"] = part["mape"]
            columns[heading, "RMSE"] = part["rmse"] / MILLIONS.size
            columns[heading, "Bias (%)"] = part["bias"]
        columns["Mean of the rivers", "In range (%)"] = rivers["coverage"]
        titles = [contest.title] + [""] * (len(methods) - 1)
        names = ["Ours" if method == _OURS else method_name(method) for method in methods]
        index = pd.MultiIndex.from_arrays([titles, names], names=["Record", "Forecast"])
        blocks.append(pd.DataFrame(columns).set_axis(index))
    formats = {"MAPE (%)": 1, "RMSE": 2}
    strong = tuple(contest.title for contest in contests)
    download = pd.concat(downloads).set_index("record")
    return Table(pd.concat(blocks), formats, default=0, strong=strong, download=download)


def _difference_table(contests: list[_Contest]) -> Table:
    rows = pd.concat(
        compare_forecasts(each.rows, each.rival).assign(
            against=method_name(each.rival), record=each.title
        )
        for each in contests
    ).set_index(["against", "record"])
    scale = rows["score"].map({"mape": 1, "rmse": MILLIONS.size}).to_numpy()
    where = rows["stock"].map({TOTAL: "Bay ", MEAN: "River "})
    columns = {
        ("Score", ""): where + rows["score"].str.upper().to_numpy(),
        ("Ours", ""): rows["value"] / scale,
        ("Theirs", ""): rows["rival"] / scale,
        ("Difference", "Estimate"): rows["difference"] / scale,
        ("Difference", "Low"): rows["low"] / scale,
        ("Difference", "High"): rows["high"] / scale,
        ("Verdict", ""): list(map(_verdict, rows["low"], rows["high"])),
    }
    frame = pd.DataFrame({key: list(values) for key, values in columns.items()}, rows.index)
    return Table(frame.rename_axis(["Against", "Record"]), default=2, download=rows)
