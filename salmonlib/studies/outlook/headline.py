"""The first screen: the forecast, the harvest, and how they compare with recent years."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from salmonlib.display import figures, fmt
from salmonlib.display.tables import Table
from salmonlib.models.forecast import TOTAL
from salmonlib.studies.annual import against
from salmonlib.studies.annual.forecasts import draw_fan, range_name
from salmonlib.studies.outlook import harvest
from salmonlib.studies.outlook.bay import MILLIONS, Bay
from salmonlib.studies.study import Exhibit, Plot, Study

__all__ = ["study"]

_HARVEST = "Inshore harvest without Togiak"
_AGENCIES = {
    "ADF&G": "the Alaska Department of Fish and Game (ADF&G)",
    "UW-FRI": "the University of Washington's Fisheries Research Institute (UW-FRI)",
}


def study(bay: Bay, agencies: Mapping[str, pd.Series]) -> Study:
    """Build the opening sentences' facts, the figure of runs and the summary table."""
    summary = _summary(bay)
    alt = (
        f"The bay's runs of {fmt.years(bay.runs.index)} as bars, followed by the {bay.year} "
        f"forecast of {fmt.fish(bay.now.totals['forecast'][TOTAL])} fish and its range."
    )
    counted = fmt.years(bay.parts.reindex(bay.recent).dropna().index)
    gaps = counted != fmt.years(bay.recent)
    note = f"The means of harvest and escapement are of {counted}, when every river has a count."
    exhibits = [
        Exhibit("fig-outlook-bay", Plot(lambda: _draw(bay), alt), "computed"),
        Exhibit("tbl-outlook-summary", _table(bay, summary), "computed", note=note * gaps),
    ]
    facts = _run_facts(bay) | _harvest_facts(bay, summary) | _data_facts(bay)
    return Study(exhibits, facts | {"harvest_years": counted} | _agency_facts(bay, agencies))


def _run_facts(bay: Bay) -> dict[str, str | bool]:
    forecast, low, high = bay.now.totals.loc[TOTAL]
    runs = bay.total_run.dropna()
    recent = runs.reindex(bay.recent).mean()
    return {
        "year": fmt.year(bay.year),
        "run": fmt.fish(forecast),
        "run_low": fmt.millions(low),
        "run_high": fmt.fish(high),
        "level": fmt.percent(bay.now.level),
        "recent_years": fmt.years(bay.recent),
        "against_recent": against(forecast, recent),
        "against_long": against(forecast, runs.mean()),
    }


def _harvest_facts(bay: Bay, summary: pd.DataFrame) -> dict[str, str | bool]:
    total = harvest.by_river(bay).loc[TOTAL]
    pounds = fmt.millions(total["pounds"], 0) if bay.settings.weights else ""
    return {
        "harvest": fmt.fish(total["harvest"]),
        "harvest_pounds": f" ({pounds} million pounds)" if pounds else "",
        "harvest_against_recent": against(*summary.loc[_HARVEST, ["forecast", "recent_mean"]]),
    }


def _data_facts(bay: Bay) -> dict[str, str | bool]:
    ages_end = bay.togiak.fish.index[-1] if bay.togiak else bay.year - 1
    return {
        "reconstructed": bay.reconstructed,
        "first_year": fmt.year(bay.runs.index[0]),
        "last_year": fmt.year(bay.year - 1),
        "rivers": fmt.count(len(bay.tables), "river"),
        "togiak": bay.togiak is not None,
        "togiak_lacking": bay.reconstructed and bay.togiak is None,
        "togiak_clause": "Togiak included" if bay.togiak else "not counting Togiak",
        "togiak_ages_end": fmt.year(ages_end) if ages_end < bay.year - 1 else "",
        "doubts": " ".join(bay.doubts),
    }


def _agency_facts(bay: Bay, agencies: Mapping[str, pd.Series]) -> dict[str, str | bool]:
    said = [
        f"{_AGENCIES.get(agency, agency)} forecast {fmt.fish(forecasts[bay.year])}"
        for agency, forecasts in agencies.items()
        if bay.year in forecasts.index
    ]
    entered = any(bay.year in forecasts for forecasts in bay.settings.published.values())
    return {
        "agencies_say": fmt.join(said) if said else "",
        "hearsay": "" if entered else ", as quoted in the press",
    }


def _summary(bay: Bay) -> pd.DataFrame:
    rivers = list(bay.tables)
    run = bay.main.forecast(bay.year).totals.loc[TOTAL]
    parts = harvest.summed(bay, rivers, run)
    rows = {}
    if bay.togiak:
        whole = harvest.by_river(bay).loc[TOTAL].rename({"harvest": "forecast"})[run.index]
        rows["Run with Togiak"] = bay.now.totals.loc[TOTAL], bay.total_run
        rows["Inshore harvest with Togiak"] = whole, pd.Series(index=bay.recent, dtype=float)
    rows["Run without Togiak"] = run, bay.runs[rivers].sum(axis=1, skipna=False)
    rows[_HARVEST] = parts.rename({"harvest": "forecast"})[run.index], bay.parts["harvest"]
    rows["Escapement without Togiak"] = {"forecast": parts["escapement"]}, bay.parts["escapement"]
    cells = [
        {**coming, "last_season": past[bay.year - 1], "recent_mean": past[bay.recent].mean()}
        for coming, past in rows.values()
    ]
    return pd.DataFrame(cells, pd.Index(list(rows), name="quantity"))


def _table(bay: Bay, summary: pd.DataFrame) -> Table:
    limits = range_name(bay.now.level)
    columns = [
        (f"{bay.year} forecast", ""),
        (limits, "Low"),
        (limits, "High"),
        (fmt.year(bay.year - 1), ""),
        (f"Mean {fmt.years(bay.recent)}", ""),
    ]
    frame = (summary / MILLIONS.size).set_axis(pd.MultiIndex.from_tuples(columns), axis=1)
    frame = frame.rename_axis("Millions of fish")
    return Table(frame, default=1, strong=tuple(frame.index[:2]), download=summary)


def _draw(bay: Bay) -> Figure:
    figure, panel = figures.single(y=f"Run ({MILLIONS.name})", height=2.5)
    runs = bay.total_run.dropna() / MILLIONS.size
    panel.bar(runs.index, runs, color="#8fb9d6", width=0.8, label="Run")
    mean = runs.reindex(bay.recent).mean()
    ends = [bay.recent[0] - 0.4, bay.recent[-1] + 0.4]
    panel.plot(ends, [mean, mean], color=figures.INK, lw=1, label=f"Mean {fmt.years(bay.recent)}")
    forecast = bay.now.totals["forecast"][TOTAL] / MILLIONS.size
    panel.bar(bay.year, forecast, color=figures.RED, alpha=0.3, width=0.8)
    draw_fan(panel, runs.iloc[:0], bay.now, TOTAL, MILLIONS)
    for name, fish in (bay.now.totals.loc[TOTAL] / MILLIONS.size).items():
        weight = "bold" if name == "forecast" else "normal"
        style = {"color": figures.RED, "va": "center", "fontweight": weight}
        panel.text(bay.year + 0.9, fish, fmt.number(fish, 1), style)
    panel.set_xlim(runs.index[0] - 1, bay.year + 4.5)
    panel.set_xticks([year for year in range(runs.index[0], bay.year + 1) if year % 10 == 0])
    figures.legend(figure)
    return figure
