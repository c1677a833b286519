"""The stocks whose productivity the chapter fits, and the precision assumed for each."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from salmonlib.compat.ruggerone2016 import public
from salmonlib.compat.ruggerone2016.inputs import ZONES, chinook_settings
from salmonlib.core.seasons import WINTER, lag_mean, seasonal_mean
from salmonlib.errors import InputError
from salmonlib.io import bundled
from salmonlib.io.observations import holds_observations, read_observations
from salmonlib.io.reader import read_quietly
from salmonlib.models.state_space import SimulatedStock, StockObservations, simulate_stock
from salmonlib.project import Project
from salmonlib.sources.cunningham2012.printed import return_tables
from salmonlib.sources.mueller2011.data import monthly_pdo, monthly_temperature

__all__ = [
    "LABELS",
    "SOCKEYE",
    "TREND",
    "label",
    "printed_inclusion",
    "public_stocks",
    "simulated_nushagak",
    "sockeye_stock",
    "user_nushagak",
    "with_growth",
]

SOCKEYE = "Wood"
TREND = "steady trend"

# Wood River fish spend one winter in the lakes, and go to sea two years after spawning.
# Each is a monthly series, its months, and the season's first year counted from spawning.
_SOCKEYE_COVARIATES = {
    "lake_spring": (monthly_temperature, (4, 5, 6), 1),
    "smolt_spring": (monthly_temperature, (4, 5, 6), 2),
    "pdo_before_sea": (monthly_pdo, WINTER, 1),
    "pdo_first_winter": (monthly_pdo, WINTER, 2),
}
LABELS = {
    **{zone: f"Growth, {zone}" for zone in ZONES},
    **public.LABELS,
    "lake_spring": "Spring air, fry year",
    "smolt_spring": "Spring air, smolt year",
    "pdo_before_sea": "PDO, last lake winter",
    "pdo_first_winter": "PDO, first sea winter",
    TREND: "Steady trend",
    "rho": "Autocorrelation",
}

# The report's values. It does not print the Yukon's escapement CVs.
_HARVEST_CV, _AGE_SAMPLE, _NUSHAGAK_CV = 0.1, 25, 0.33
_SOCKEYE_CV, _SOCKEYE_SAMPLE = 0.1, 50  # tower counts and large scale samples
_FEWEST_TO_BORROW, _LEAST_KNOWN = 15, 0.75  # broods, and the share of them that a covariate covers
_TRUE_EFFECTS = {"SW1": 0.3, "SW4": -0.15, "npgo": 0.3}


def label(term: str) -> str:
    """Name a term of the model in words. A user's own covariate keeps its heading."""
    return LABELS.get(term, term)


def public_stocks(project: Project) -> dict[str, StockObservations]:
    """Return the Kuskokwim and Yukon over the report's years; nothing without public data.

    The Yukon is given the Kuskokwim's median escapement CV.
    """
    if not public.available(project):
        return {}
    kuskokwim = public.kuskokwim_precision(project).loc[: public.LAST_YEAR]
    precision = {
        "Kuskokwim": (kuskokwim["escapement_cv"], kuskokwim["age_sample"]),
        "Yukon": (round(kuskokwim["escapement_cv"].median(), 2), _AGE_SAMPLE),
    }
    return {
        stock: StockObservations.from_returns(
            table.through(public.LAST_YEAR),
            escapement_cv=precision[stock][0],
            harvest_cv=_HARVEST_CV,
            age_sample=precision[stock][1],
            covariates=public.covariates(project, stock),
        )
        for stock, table in public.returns(project).items()
    }


def sockeye_stock() -> StockObservations:
    """Return a bundled Bristol Bay sockeye stock, with King Salmon air temperature and the PDO."""
    covariates = {
        name: lag_mean(seasonal_mean(monthly(), months), [-years])
        for name, (monthly, months, years) in _SOCKEYE_COVARIATES.items()
    }
    table = return_tables()[SOCKEYE]
    return StockObservations.from_returns(
        table.through(table.escapement.last_valid_index()),
        escapement_cv=_SOCKEYE_CV,
        harvest_cv=_HARVEST_CV,
        age_sample=_SOCKEYE_SAMPLE,
        covariates=pd.DataFrame(covariates),
    )


def user_nushagak(project: Project) -> StockObservations | None:
    """Read the user's Nushagak file, if report.toml names one.

    A long record without covariates gets the public ones that cover it, if those are at hand.
    """
    if (path := chinook_settings(project).nushagak) is None:
        return None
    observed = read_observations(path, name="Nushagak") if holds_observations(path) else _runs(path)
    broods = observed.escapement.reindex(observed.brood_years).dropna().index
    short = len(broods) < _FEWEST_TO_BORROW
    if short or not observed.covariates.columns.empty or not public.available(project):
        return observed
    offered = public.covariates(project, "Nushagak")
    covering = offered.reindex(broods).notna().mean() >= _LEAST_KNOWN
    return replace(observed, covariates=offered.loc[:, covering])


def _runs(path: Path) -> StockObservations:
    """Read a brood or return table, and give it the precision that the report assumed."""
    stocks = read_quietly(path)
    names = [name for name in stocks if len(stocks) == 1 or "nushagak" in name.casefold()]
    if len(names) != 1:
        raise InputError(f"{path} holds {', '.join(stocks)}. Keep the Nushagak alone in it.")
    observed = StockObservations.from_returns(
        replace(stocks[names[0]], stock="Nushagak"),
        escapement_cv=_NUSHAGAK_CV,
        harvest_cv=_HARVEST_CV,
        age_sample=_AGE_SAMPLE,
    )
    return replace(observed, notes=(*observed.notes, *stocks.warnings))


def simulated_nushagak() -> SimulatedStock:
    """Simulate a stock with the Nushagak's broods in Table 2, precision and 13 covariates."""
    return simulate_stock(
        stock="Simulated stock",
        years=range(1978, public.LAST_YEAR + 1),
        effects=dict.fromkeys([*ZONES, *public.LABELS], 0.0) | _TRUE_EFFECTS,
        escapement_cv=_NUSHAGAK_CV,
        harvest_cv=_HARVEST_CV,
        age_sample=_AGE_SAMPLE,
    )


def with_growth(observed: StockObservations, growth: pd.DataFrame) -> StockObservations:
    """Put growth indices before the covariates, and keep only the span of broods that has them."""
    measured = growth.dropna(how="all").index.intersection(observed.brood_years)
    if measured.empty:
        raise InputError(f"{observed.stock}: no brood has both scales and an escapement.")
    years = slice(measured.min(), measured.max() + observed.ages[0])
    new = growth.drop(columns=observed.covariates.columns, errors="ignore")
    return replace(
        observed,
        escapement=observed.escapement.loc[years],
        harvest=observed.harvest.loc[years],
        aged=observed.aged.loc[years],
        covariates=pd.concat([new, observed.covariates], axis=1),
    )


def printed_inclusion() -> pd.DataFrame:
    """Return the inclusion probabilities of Tables D1-D3 at the stated precision, by stock."""
    table = bundled.load("ruggerone2016", "inclusion")
    return table.pivot(index="covariate", columns="stock", values="harvest_cv 1x")
