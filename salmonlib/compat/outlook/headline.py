"""The first screen: the forecast, the harvest, and how they compare with recent years."""

from collections.abc import Mapping
from textwrap import shorten

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.annual import against
from salmonlib.compat.annual.forecasts import draw_fan, range_name
from salmonlib.compat.outlook import harvest
from salmonlib.compat.outlook.bay import MILLIONS, Bay
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.models.forecast import TOTAL

__all__ = ["study"]

_PARTS = {"harvest": "Inshore harvest", "escapement": "Escapement", "offshore": "Offshore catch"}
_NOTABLE = 3  # seasons that a forecast must pass for the lead to say so
_AGENCIES = {
    "ADF&G": "the Alaska Department of Fish and Game (ADF&G)",
    "UW-FRI": "the University of Washington's Fisheries Research Institute (UW-FRI)",
}


def study(
    bay: Bay, total: pd.Series, districts: pd.DataFrame, agencies: Mapping[str, pd.Series]
) -> Study:
    """Build the opening sentences' facts, the figure of runs and the summary table.

    ``total`` is the bay's row of ``harvest.by_river``, and ``districts`` is ``by_district``.
    """
    summary = _summary(bay, total)
    alt = (
        f"The bay's runs of {fmt.years(bay.runs.index)} as bars, followed by the {bay.year} "
        f"forecast of {fmt.fish(total['run'])} fish and its range."
    )
    counted = fmt.years(bay.parts.reindex(bay.recent).dropna().index)
    plot = Plot(lambda: _draw(bay, districts.iloc[:-1]), alt)
    exhibits = [
        Exhibit("fig-outlook-bay", plot, "computed"),
        Exhibit("tbl-outlook-summary", _table(bay, summary), "computed", note=_note(bay, counted)),
    ]
    pounds = fmt.millions(total["pounds"], 0) if bay.settings.weights else ""
    facts: dict[str, str | bool] = {
        "harvest": fmt.fish(total["harvest"]),
        "harvest_pounds": f" ({pounds} million pounds)" if pounds else "",
        "harvest_against_recent": against(1 + summary["change"][_PARTS["harvest"]], 1),
        "harvest_years": counted,
    }
    return Study(
        exhibits, facts | _run_facts(bay) | _data_facts(bay) | _agency_facts(bay, agencies)
    )


def _note(bay: Bay, counted: str) -> str:
    notes = []
    if bay.togiak:
        notes.append(
            "Togiak's past runs are not divided into catch and escapement, so below the first row "
            "the last three columns are for the other rivers."
        )
    if not bay.reconstructed:
        notes.append("Past catches are the run less escapement, with an assumed offshore share.")
    if counted != fmt.years(bay.recent):
        notes.append(
            f"The means of the run's parts are of {counted}, when every river has a count."
        )
    return " ".join(notes)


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
        "standing": _standing(forecast, runs),
    }


def _standing(forecast: float, runs: pd.Series) -> str:
    """Say how far back one must go for such a run, where that is worth a sentence."""
    is_fall = forecast < runs.iloc[-1]
    beyond = runs.index[runs <= forecast if is_fall else runs >= forecast]
    if len(beyond) and runs.index[-1] - beyond[-1] < _NOTABLE:
        return ""
    when = f"since {fmt.year(beyond[-1])}" if len(beyond) else "in this record"
    return f"It would be the {'smallest' if is_fall else 'largest'} run {when}."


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


def _summary(bay: Bay, total: pd.Series) -> pd.DataFrame:
    """The run and its parts. ``change`` is against the recent mean of the same rivers."""
    run = bay.now.totals.loc[TOTAL]
    same = harvest.summed(bay, list(bay.tables), bay.main_now.totals.loc[TOTAL])
    rows = {"Run": {**run, **_past(bay, bay.total_run, run["forecast"])}}
    for part, name in _PARTS.items():
        limits = total[["low", "high"]] if part == "harvest" else {}
        past = bay.parts.dropna()[part]
        rows[name] = {"forecast": total[part], **limits, **_past(bay, past, same[part])}
    return pd.DataFrame(rows).T.rename_axis("quantity")


def _past(bay: Bay, fish: pd.Series, forecast: float) -> dict[str, float]:
    recent = fish.reindex(bay.recent)
    change = forecast / recent.mean() - 1 if recent.any() else float("nan")
    return {"last_season": recent.iloc[-1], "recent_mean": recent.mean(), "change": change}


def _table(bay: Bay, summary: pd.DataFrame) -> Table:
    shown = summary / MILLIONS.size
    columns = {
        f"{bay.year} forecast": shown["forecast"],
        range_name(bay.now.level): harvest.spans(shown.dropna(subset="low")),
        fmt.year(bay.year - 1): shown["last_season"],
        f"Mean {fmt.years(bay.recent)}": shown["recent_mean"],
        "Against the mean": summary["change"],
    }
    frame = pd.DataFrame(columns, summary.index).rename_axis(bay.name)
    formats = {"Against the mean": lambda share: fmt.percent(share, signed=True)}
    return Table(frame, formats, 1, strong=tuple(frame.index[:2]), download=summary)


def _draw(bay: Bay, districts: pd.DataFrame) -> Figure:
    titles = [bay.name] + [f"Districts in {bay.year}"] * (not districts.empty)
    figure, axes = figures.panels(titles, height=2.2)
    _draw_runs(axes[0], bay)
    if not districts.empty:
        axes[0].get_gridspec().set_width_ratios([2.7, 1])  # type: ignore[union-attr]
        _draw_districts(axes[1], districts / MILLIONS.size)
    figures.legend(figure)
    return figure


def _draw_runs(panel: Axes, bay: Bay) -> None:
    runs = bay.total_run.dropna() / MILLIONS.size
    panel.bar(runs.index, runs, color="#8fb9d6", width=0.8, label="Run")
    mean = runs.reindex(bay.recent).mean()
    ends = [bay.recent[0] - 0.4, bay.recent[-1] + 0.4]
    panel.plot(ends, [mean, mean], color=figures.INK, lw=1.2, label=f"Mean {fmt.years(bay.recent)}")
    coming = bay.now.totals.loc[TOTAL] / MILLIONS.size
    panel.bar(bay.year, coming["forecast"], color=figures.RED, alpha=0.3, width=0.8)
    draw_fan(panel, runs.iloc[:0], bay.now, TOTAL, MILLIONS)
    for name, align in (("low", "top"), ("forecast", "center"), ("high", "bottom")):
        weight = "bold" if name == "forecast" else "normal"
        style = {"color": figures.RED, "va": align, "fontweight": weight}
        panel.text(bay.year + 1.2, coming[name], fmt.number(coming[name], 1), style)
    panel.set(xlim=(runs.index[0] - 1, bay.year + len(runs) / 9), ylabel=MILLIONS.name.capitalize())
    panel.set_xticks([year for year in range(runs.index[0], bay.year + 1) if year % 10 == 0])


def _draw_districts(panel: Axes, fish: pd.DataFrame) -> None:
    """Each name and figure stands over its bar, so that a long name takes no width."""
    rows = range(len(fish))
    panel.barh(rows, fish["forecast"], height=0.32, color=figures.RED, alpha=0.3)
    panel.hlines(rows, fish["low"], fish["high"], color=figures.RED, lw=1.4)
    panel.plot(fish["forecast"], rows, "o", color=figures.RED, ms=4.5, mec="white", mew=0.6)
    panel.plot(fish["recent_mean"], rows, "|", color=figures.INK, ms=9, mew=1.2)
    for row, (name, forecast) in enumerate(fish["forecast"].items()):
        label = f" {shorten(str(name), 22, placeholder='…')} {fmt.number(forecast, 1)}"
        panel.text(0, row - 0.22, label, va="bottom", fontsize=8)
    panel.set(ylim=(len(fish) - 0.6, -0.75), yticks=[], xlabel=MILLIONS.name.capitalize())
    panel.grid(False)
