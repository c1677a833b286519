"""Growth: the user's scales if there are any, or else the recovery of simulated effects."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.ruggerone2016 import effects, growth_figures, printed, simulated
from salmonlib.compat.ruggerone2016.inputs import RAREST_AGE, ZONES, Sample
from salmonlib.compat.study import Exhibit, Study
from salmonlib.core.zones import zones_among
from salmonlib.display.exhibit import Lacking, Status
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError
from salmonlib.models.growth import (
    AGE,
    SEX,
    GrowthFit,
    fit_growth,
    standardise_growth,
)

__all__ = ["build"]

_PLACE = "The scales named under [chinook] in report.toml"
_MOST_VARIABLES = 8  # in one panel
_TRAITS = {AGE: "A year older at maturity", SEX: "Female, against male"}


@dataclass(frozen=True, eq=False)
class _Analysis:
    sample: Sample
    fits: Mapping[str, GrowthFit]
    unfitted: Mapping[str, str]
    effects: pd.DataFrame  # by zone and variable; with their ``truth`` if simulated

    @property
    def simulated(self) -> bool:
        return "truth" in self.effects

    @property
    def status(self) -> Status:
        return "simulated" if self.simulated else "updated"

    @property
    def conditions(self) -> pd.DataFrame:
        return self.effects[~self.effects.index.isin(_TRAITS, level="Variable")]


def build(own: Sample | None) -> Study:
    """Analyse the user's sample, or a simulated one."""
    sample = own or simulated.sample()
    fits, unfitted = _fit_zones(sample)
    tables = {zone: fit.effects if own else _with_truth(fit) for zone, fit in fits.items()}
    analysis = _Analysis(sample, fits, unfitted, pd.concat(tables, names=["Zone", "Variable"]))
    exhibits = [
        *_through_time(analysis),
        _traits(analysis),
        _conditions(analysis),
        _relations(analysis),
        _summary(analysis),
        _supported(analysis),
        _index(analysis),
        *(_models(analysis, zone) for zone in ZONES),
    ]
    return Study(exhibits, _facts(analysis) | ({} if own else _recovery(analysis)))


def _fit_zones(sample: Sample) -> tuple[dict[str, GrowthFit], dict[str, str]]:
    """Fit each zone. One that few fish have, such as SW5, gives its reason and stops nothing."""
    scales = sample.scales[sample.scales["stock"].isin(sample.stocks)]
    fit = partial(fit_growth, scales, environment=sample.environment, largest=printed.LARGEST)
    fits, unfitted = {}, {}
    for zone in zones_among(scales.columns):
        try:
            fits[zone] = fit(zone, variables=sample.variables.get(zone))
        except (TooFewPointsError, DegenerateFitError) as error:
            unfitted[zone] = f"{zone} was not fitted. {error}"
        except InputError as error:
            raise InputError(f"{_PLACE}, zone {zone}: {error}") from error
    if not fits:
        raise TooFewPointsError(f"{_PLACE}: {next(iter(unfitted.values()))}")
    return fits, unfitted


def _with_truth(fit: GrowthFit) -> pd.DataFrame:
    truth = pd.Series(simulated.GROWTH_EFFECTS[fit.zone]) * fit.units / fit.units[fit.zone]
    return fit.effects.assign(truth=truth).fillna({"truth": 0})


def _through_time(analysis: _Analysis) -> list[Exhibit]:
    standard = standardise_growth(analysis.sample.scales)
    kind = "simulated scale growth" if analysis.simulated else "scale growth"
    note = "Each zone is standardised within its stock, and its line marks the mean."
    means = Plot(
        partial(growth_figures.draw_means, standard, simulated=analysis.simulated),
        f"Bars of mean {kind} by brood year and age, for each stock and growth zone.",
    )
    spread = Plot(
        partial(growth_figures.draw_spread, standard, simulated=analysis.simulated),
        f"Medians and quartiles of {kind} by brood year, for each stock, age, sex and zone.",
    )
    if (
        len(standard.value_counts(["stock", "age", "sex"], dropna=False))
        > growth_figures.MOST_PANELS
    ):
        note += f" At most {growth_figures.MOST_PANELS} panels are drawn."
    return [
        Exhibit("fig-ruggerone-growth", means, analysis.status, _figures("", 3, 6), note),
        Exhibit("fig-ruggerone-spread", spread, analysis.status, _figures("A", 1, 14), note),
    ]


def _traits(analysis: _Analysis) -> Exhibit:
    tables = {
        title: analysis.effects.xs(name, level="Variable")
        for name, title in _TRAITS.items()
        if name in analysis.effects.index.unique("Variable")
    }
    plot = Plot(
        partial(
            effects.effect_panels, tables, x="Difference in growth (standard deviations)", columns=2
        ),
        "The averaged effects of age at maturity and of sex on growth in each zone, with errors.",
    )
    content = plot if tables else Lacking("The scales are all of one age and one sex.")
    return Exhibit("fig-ruggerone-age-sex", content, analysis.status, ["Figure 9"], effects.KEY)


def _conditions(analysis: _Analysis) -> Exhibit:
    tables = {
        str(zone): table.droplevel("Zone").nlargest(_MOST_VARIABLES, "importance")
        for zone, table in analysis.conditions.groupby("Zone")
    }
    x = "Change in growth (standard deviations) for one standard deviation of the variable"
    plot = Plot(
        partial(effects.effect_panels, tables, x=x, columns=3),
        "The averaged effect of each variable on growth in each zone, the most important first.",
    )
    content = plot if tables else Lacking("report.toml names no environment for the scales.")
    note = effects.KEY
    if sum(map(len, tables.values())) < len(analysis.conditions):
        note += f" Each panel keeps its {_MOST_VARIABLES} most important variables."
    return Exhibit(
        "fig-ruggerone-growth-effects", content, analysis.status, _figures("", 10, 14), note
    )


def _relations(analysis: _Analysis) -> Exhibit:
    strong = analysis.conditions.query("importance > @effects.SUPPORTED")
    relations = [
        effects.Relation(
            f"{zone}: {name}",
            {str(s): (y[name], y[zone]) for s, y in analysis.fits[zone].annual.groupby("stock")},
            slope,
        )
        for (zone, name), slope in strong["estimate"].items()
    ]
    y = "Mean growth (standard deviations)"
    plot = Plot(
        partial(effects.draw_relations, relations, y=y, simulated=analysis.simulated),
        "Each stock's yearly mean growth against each supported variable, with the averaged slope.",
    )
    content = plot if relations else Lacking("No environmental variable has support.")
    note = "A point is one stock in one year. The line is the slope fitted to single fish."
    if len(relations) > effects.MOST_RELATIONS:
        note += f" The first {effects.MOST_RELATIONS} supported variables are drawn."
    return Exhibit("fig-ruggerone-growth-relations", content, analysis.status, ["Figure 15"], note)


def _summary(analysis: _Analysis) -> Exhibit:
    spreads = {"group_sd": "Stock", "year_sd": "Year", "sigma": "Fish"}
    rows = {
        zone: {
            ("Fish", ""): fit.fish,
            ("Screened out (VIF)", ""): fmt.join(
                f"{name} ({'over 1,000' if vif > 1000 else fmt.number(vif, 1)})"
                for name, vif in fit.screen.dropped.items()
            ),
            ("Models", ""): len(fit.models.table),
            **{("Standard deviation", t): fit.models.table[c].iloc[0] for c, t in spreads.items()},
            ("φ", ""): fit.models.table["phi"].iloc[0],
        }
        for zone, fit in analysis.fits.items()
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Zone")
    note = "The standard deviations and φ are those of the best model."
    if analysis.simulated:
        note += f" The true φ is {fmt.number(simulated.PHI, 1)}."
    if lost := [f"{fmt.number(f.left_out)} in {z}" for z, f in analysis.fits.items() if f.left_out]:
        note += f" Fish left out for want of a sex or a variable: {fmt.join(lost)}."
    note = " ".join([note, *analysis.unfitted.values()])
    table = Table(frame, {"Standard deviation": 2, "φ": 2})
    return Exhibit("tbl-ruggerone-growth-fits", table, analysis.status, note=note)


def _supported(analysis: _Analysis) -> Exhibit:
    names = {
        "truth": "Truth",
        "estimate": "Estimate",
        "standard_error": "Standard error",
        "importance": "Importance",
    }
    frame = analysis.effects.filter(names).rename(columns=names)
    shown = frame[(frame["Importance"] > effects.SUPPORTED) | (frame.get("Truth", 0) != 0)]
    table = Table(shown, {"Importance": 2}, default=3, download=frame)
    content = table if len(shown) else Lacking("No variable has support.")
    note = "The download has every candidate."
    return Exhibit("tbl-ruggerone-growth-effects", content, analysis.status, note=note)


def _index(analysis: _Analysis) -> Exhibit:
    """Summarise equation 4 by decade, and offer every year as the download."""
    index = analysis.sample.index.rename_axis(["Stock", "Brood year"])
    decades = index.index.get_level_values("Brood year").map(lambda year: f"{year // 10 * 10}s")
    table = Table(
        index.groupby(["Stock", decades.rename("Broods")]).mean(), default=2, download=index
    )
    rare = f"Ages under {fmt.percent(RAREST_AGE)} of a stock's fish are left out."
    note = f"{rare} The download has every brood year."
    return Exhibit("tbl-ruggerone-growth-index", table, analysis.status, note=note)


def _models(analysis: _Analysis, zone: str) -> Exhibit:
    label = f"tbl-ruggerone-models-{zone.lower()}"
    if zone not in analysis.fits:
        reason = analysis.unfitted.get(zone, f"The scales have no {zone} zone.")
        return Exhibit(label, Lacking(reason), analysis.status)
    models = analysis.fits[zone].models
    note = f"The download has all {fmt.count(len(models.table), 'model')}."
    return Exhibit(label, effects.best_models(models), analysis.status, note=note)


def _figures(series: str, first: int, last: int) -> list[str]:
    return [f"Figure {series}{number}" for number in range(first, last + 1)]


def _facts(analysis: _Analysis) -> dict[str, str | bool]:
    scales, strong = (
        analysis.sample.scales,
        analysis.conditions.query("importance > @effects.SUPPORTED"),
    )
    fitted = {stock for fit in analysis.fits.values() for stock in fit.annual.index.unique("stock")}
    return {
        "growth_simulated": analysis.simulated,
        "growth_fish": fmt.number(len(scales)),
        "growth_stocks": fmt.join(name for name in analysis.sample.stocks if name in fitted),
        "growth_lost": ", ".join(name for name in analysis.sample.stocks if name not in fitted),
        "growth_broods": fmt.years(scales["brood_year"]),
        "growth_models": fmt.number(sum(len(fit.models.table) for fit in analysis.fits.values())),
        "growth_supported": fmt.join(
            f"{name} in {zone} ({'more' if estimate > 0 else 'less'} growth)"
            for (zone, name), estimate in strong["estimate"].items()
        ),
    }


def _recovery(analysis: _Analysis) -> dict[str, str]:
    table = analysis.effects
    planted, found = table["truth"] != 0, table["importance"] > effects.SUPPORTED
    covered = (table["estimate"] - table["truth"]).abs() <= 2 * table["standard_error"]
    dropped = [simulated.DECOY in fit.screen.dropped for fit in analysis.fits.values()]
    return {
        "growth_planted": fmt.count(planted.sum()),
        "growth_found": fmt.count((planted & found).sum()),
        "growth_covered": fmt.count((planted & covered).sum()),
        "growth_idle": fmt.count((~planted).sum()),
        "growth_false": fmt.count((~planted & found).sum(), "false lead"),
        "growth_decoys": fmt.count(
            sum(simulated.DECOY in v for v in analysis.sample.variables.values())
        ),
        "growth_decoys_dropped": fmt.count(sum(dropped)),
    }
