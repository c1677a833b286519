"""The exhibits and facts that come from the reconstruction."""

import warnings

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.exhibit import Lacking, Status
from salmonlib.display.plot import Plot
from salmonlib.errors import FitWarning
from salmonlib.models.reconstruction import (
    Reconstruction,
    reconstruct,
    simulate_genetics,
    withhold_genetics,
)
from salmonlib.project import Project
from salmonlib.sources import cunningham2012 as report
from salmonlib.sources.cunningham2012.data import GENETIC_FIGURES, RIVERS

__all__ = ["agreement", "blind_fits", "diagnostics", "estimates", "reconstruction"]

_DERIVED = "Fitted to the four major ages, from the tables in Mueller (2011)."
_SAME = 0.001
_LEVEL = 0.9
_AGES = {
    "3a": {"district": "Nushagak"},
    **{f"3{letter}": {"stock": river} for letter, river in zip("bcd", RIVERS[:3], strict=True)},
    "4a": {"district": "Naknek-Kvichak"},
    "4b": {"district": "Egegik"},
    "4c": {"district": "Ugashik"},
    **{f"4{letter}": {"stock": river} for letter, river in zip("defgh", RIVERS[3:], strict=True)},
}
_COUNTS = {
    "west": ("Figure 1", ["Nushagak"], ["Igushik", "Wood", "Nushagak"]),
    "naknek": ("Figure 2a", ["Naknek-Kvichak"], ["Kvichak", "Alagnak", "Naknek"]),
    "egegik": ("Figure 2b", ["Egegik", "Ugashik"], ["Egegik", "Ugashik"]),
}


def reconstruction(project: Project) -> Reconstruction:
    """The fit to the agency's data, or else to Mueller's tables."""
    data = report.inputs(project)
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # `fits` keeps them
        return report.reconstruction(project) or reconstruct(data.observations, data.fishery)


def estimates(project: Project, fit: Reconstruction) -> Study:
    """The catches by stock, the last season, and the warnings."""
    public = report.has_agency_data(project)
    fits, totals, share = fit.fits, fit.totals(), fit.catch_shares
    season = tables.reconstruction(fit, level=_LEVEL, unit=1e6, digits=2)
    exhibits = [Exhibit("tbl-cunningham-season", season, "updated")]
    for side, number in zip(fit.fishery.sides, ("Figure 9", "Figure 10"), strict=True):
        plot = plots.catch_by_stock(fit, side.district_names).noted("" if public else _DERIVED)
        exhibits.append(Exhibit(f"fig-cunningham-catch-{side.name}", plot, "updated", [number]))
    if public and (flags := (*report.inputs(project).warnings, *fit.warnings)):
        table = tables.table(pd.Series(map(str, flags), name="Warning"))
        caption = "What the checks on the inputs and the fits flagged."
        exhibits.append(Exhibit("tbl-cunningham-flags", table, "computed", caption=caption))
    facts: dict[str, str | bool] = {
        "public": public,
        "level": fmt.percent(_LEVEL),
        "season": fmt.year(totals["year"].max()),
        "fits": fmt.number(len(fits)),
        "converged": "all" if fits["converged"].all() else f"{fits['converged'].sum()} of the",
        "not_unique": fmt.count((~fits["unique"]).sum(), "fit"),
        "weight": fmt.number(fit.fishery.weight),
        "typical_error": fmt.percent((totals["se"] / totals["run"]).median()),
        "wood_share": fmt.percent(share.at["Nushagak", "Wood"]),
        "igushik_share": fmt.percent(share.at["Nushagak", "Igushik"]),
        "egegik_visitors": fmt.percent(1 - share.at["Egegik", "Egegik"]),
        "ugashik_visitors": fmt.percent(1 - share.at["Ugashik", "Ugashik"]),
        **{f"{side}_years": fmt.years(years) for side, years in fit.years.items()},
    }
    return Study(exhibits, facts)


def agreement(project: Project, fit: Reconstruction) -> Study:
    """Our runs beside the printed ones and the authors' latest."""
    runs, provenance = report.compare_runs(fit, project), report.provenance(fit, project)
    ratios = {
        "Ours against the print": runs["run"] / runs["printed"],
        "Ours against the authors' latest": runs["run"] / runs["latest"],
        "Their latest against the print": runs["latest"] / runs["printed"],
    }
    gaps = (pd.DataFrame(ratios) - 1).abs().rename_axis(["River", "Year"])
    plot = plots.reconstruction(fit, level=_LEVEL, against=runs["printed"], label="Printed in 2012")
    by_river = (100 * gaps).dropna(axis=1, how="all").groupby("River", sort=False)
    table = tables.table(by_river.agg([("Median", "median"), ("Largest", "max")]), digits=1)
    to_print, to_latest, revision = (gap.dropna() for _, gap in gaps.items())
    facts: dict[str, str | bool] = {
        "pinned": provenance == "published",
        "altered": provenance == "revised",
        "latest": not to_latest.empty,
        "gaps_known": provenance == "published" and not to_latest.empty,
        "print_runs": fmt.number(len(to_print)),
        "print_same": fmt.number((to_print <= _SAME).sum()),
        "print_median": fmt.percent(to_print.median(), 1),
        "print_within_ten": fmt.percent((to_print <= 0.1).mean()),
        "print_worst": fmt.percent(to_print.max()),
        "print_worst_run": "{} run of {}".format(*to_print.idxmax()),
        "print_worst_river": to_print.groupby("River").median().idxmax(),
    }
    if not to_latest.empty:
        facts |= {
            "latest_runs": fmt.number(len(to_latest)),
            "latest_same": fmt.number((to_latest <= _SAME).sum()),
            "latest_worst": fmt.percent(to_latest.max(), 1),
            "revision": fmt.percent(revision.max()),
            "revised_run": "{} run of {}".format(*revision.idxmax()),
        }
    exhibits = [
        Exhibit("fig-cunningham-runs", plot, "updated"),
        Exhibit("tbl-cunningham-agreement", table, "computed"),
    ]
    return Study(exhibits, facts)


def diagnostics(fit: Reconstruction, *, public: bool) -> Study:
    """Figures 1-6: the fits to counts, ages and genetics."""
    sampled = fit if public else simulate_genetics(fit, last=9, seed=2012)
    seen, misfit, exhibits = "observed" if public else "simulated", fit.misfit, []
    for key, (number, districts, stocks) in _COUNTS.items():
        counts = plots.fitted_counts(fit, districts=districts, stocks=stocks)
        note = "" if public else _DERIVED
        exhibits.append(Exhibit(f"fig-cunningham-counts-{key}", counts, "updated", [number], note))
    for number, place in _AGES.items():
        plot = plots.fitted_ages(fit, **place)
        caption = f"Fitted and observed age shares of the {plot.name}."
        exhibits.append(_figure(f"ages-{number}", plot, number, caption))
    for district, number in GENETIC_FIGURES.items():
        plot = plots.fitted_genetics(sampled, district)
        caption = f"Genetic composition of the {district} District catch, {seen} and fitted."
        exhibits.append(_figure(f"genetics-{district.lower()}", plot, number, caption))
    facts = {
        "escapement_miss": fmt.percent(misfit["escapement"], 1),
        "catch_age_miss": fmt.number(100 * misfit["catch_ages"], 1),
        "escapement_age_miss": fmt.number(100 * misfit["escapement_ages"], 1),
        "genetic_miss": fmt.number(100 * sampled.misfit["genetics"], 1),
        "genetic_kind": seen,
    }
    return Study(exhibits, facts)


def blind_fits(fit: Reconstruction) -> Study:
    """Availability, and the years after the report refitted without their genetics."""
    last_printed = int(report.printed_returns()["Wood"].run.index.max())
    if not (blind := withhold_genetics(fit, after=last_printed, level=_LEVEL)):
        return Study(facts={"withheld": False})
    trials, errors = blind.trials, blind.by_stock["typical"]
    facts = {
        "withheld": fmt.years(trials["year"]),
        "withheld_error": fmt.percent(trials["error"].abs().mean()),
        "withheld_worst_river": errors.idxmax(),
        "withheld_worst": fmt.percent(errors.max()),
        "withheld_covered": fmt.number(trials["covered"].sum()),
        "withheld_runs": fmt.number(len(trials)),
        "withheld_coverage": fmt.percent(trials["covered"].mean()),
    }
    home = "Each stock's availability to its home district."
    without = "Runs fitted without that year's genetics, against the full fit."
    exhibits = [
        Exhibit("fig-cunningham-availability", plots.availability(fit), "computed", caption=home),
        Exhibit("tbl-cunningham-without", blind.summary(), "computed", caption=without),
    ]
    return Study(exhibits, facts)


def _figure(name: str, plot: Plot | Lacking, number: str, caption: str) -> Exhibit:
    status: Status = "simulated" if plot.status == "simulated" else "updated"
    return Exhibit(f"fig-cunningham-{name}", plot, status, [f"Figure {number}"], caption=caption)
