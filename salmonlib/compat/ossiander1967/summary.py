"""The forecast added up: the mean runs (Appendix Tables 29, 35) and the two summaries."""

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ossiander1967.ages import printed_cells
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.proration import prorate
from salmonlib.sources.checks import compare
from salmonlib.sources.ossiander1967.data import MULCHATNA, PENINSULA, YEAR, by_ocean_age, printed

__all__ = ["HEADINGS", "after_immature_catch", "by_river", "study"]

HEADINGS = {"two_ocean": "2-ocean", "three_ocean": "3-ocean", "total": "Total"}
_DISTRICTS = {
    "Nushagak District": ["Igushik", "Snake", "Nuyakuk", "Wood", MULCHATNA],
    "Naknek-Kvichak District": ["Kvichak", "Naknek", "Branch"],
}
_THOUSAND = 0.001  # million


def by_river(cells: pd.DataFrame) -> pd.DataFrame:
    """Millions by river and ocean age: the given age cells, and two rivers' mean runs."""
    means = _past_runs().groupby("river").mean()
    means.loc[MULCHATNA] *= _THOUSAND
    # The report carried these to the thousand fish, like its other cells.
    return pd.concat([by_ocean_age(cells), means.round(3)])


def after_immature_catch(rivers: pd.DataFrame) -> pd.DataFrame:
    """Take the immature fish caught in 1966 from the rivers' 3-ocean runs, pro rata."""
    caught = prorate(_immature_catch(), rivers[["three_ocean"]]).catch
    return rivers.sub(caught, fill_value=0)[rivers.columns]


def study() -> Study:
    """The forecasts of the two rivers without curves, and of the whole bay."""
    return _mean_runs() + _summaries()


def _past_runs() -> pd.DataFrame:
    return printed("mean_runs", "river", "year").drop(index=YEAR, level="year")


def _immature_catch() -> float:
    """The report does not print it, so it is the gap between its two summaries."""
    before, after = (printed(name, "river") for name in ("summary", "front_summary"))
    return float((before - after).at["Total", "three_ocean"])


def _mean_runs() -> Study:
    stated, past = printed("mean_runs", "river", "year"), _past_runs()
    combined = printed("combined_runs", "river", "year")
    runs = by_ocean_age(combined)
    # The peninsula's share of the footnoted ages is in Appendix Table 35, but not in 12-22.
    bay = combined["total"].drop(PENINSULA, level="river").groupby("year").sum()
    extra = by_ocean_age(combined.loc[MULCHATNA, ["0.2", "0.3"]])
    extra = extra.mul(combined["total"][PENINSULA] / bay, axis="index")
    sources = {
        MULCHATNA: ("Appendix Table 29", "thousands", runs.loc[MULCHATNA] / 1e3, 0.5),
        PENINSULA: (
            "Appendix Table 35",
            "millions",
            (runs.loc[PENINSULA] + extra) / 1e6,
            _THOUSAND,
        ),
    }
    checks, columns = [], {}
    for river, (exhibit, unit, ours, tolerance) in sources.items():
        ours.loc[YEAR] = mean = past.loc[river].mean()
        checks += compare(exhibit, stated.loc[river], ours, tolerance)
        shown = pd.concat([past.loc[river], mean.to_frame("Mean").T])
        columns[f"{river} ({unit})"] = shown.rename(columns=HEADINGS)
    frame = pd.concat(columns, axis="columns").rename_axis("Year")
    table = Table(frame, dict(zip(columns, (0, 3), strict=True)), strong=("Mean",))
    mirrors = [exhibit for exhibit, *_ in sources.values()]
    return Study([Exhibit("tbl-ossiander-means", table, "recomputed", mirrors)], checks=checks)


def _summaries() -> Study:
    rivers = by_river(printed_cells())
    before, after = _with_totals(rivers), _with_totals(after_immature_catch(rivers))
    front = printed("front_summary", "river")
    front.loc["Total", ["three_ocean", "total"]] = None  # the immature catch comes from these
    checks = [
        *compare("Appendix Table 36", printed("summary", "river"), before, _THOUSAND),
        *compare("Front summary", front, after, _THOUSAND),
    ]
    parts = {"Before the immature catch": before, "After it": after.drop(columns="two_ocean")}
    frame = pd.concat(parts, axis="columns").rename(columns=HEADINGS).rename_axis("River")
    table = Table(frame, default=3, strong=(*_DISTRICTS, "Total"))
    note = (
        "Added up from the printed age cells. The immature catch is inferred from the report's "
        "two totals; it takes nothing from the 2-ocean fish."
    )
    facts = {
        "total_before": fmt.number(before.at["Total", "total"], 3),
        "total_after": fmt.number(after.at["Total", "total"], 3),
        "published": fmt.number(after.at["Total", "total"], 1),
        "immature_catch": fmt.fish(1e6 * _immature_catch()),
    }
    mirrors = ["Front summary", "Appendix Table 36"]
    exhibit = Exhibit("tbl-ossiander-summary", table, "recomputed", mirrors, note)
    return Study([exhibit], facts, checks)


def _with_totals(rivers: pd.DataFrame) -> pd.DataFrame:
    sums = {name: rivers.loc[members].sum() for name, members in _DISTRICTS.items()}
    table = pd.concat([rivers, pd.DataFrame({**sums, "Total": rivers.sum()}).T])
    return table.assign(total=table.sum(axis="columns")).loc[printed("summary", "river").index]
