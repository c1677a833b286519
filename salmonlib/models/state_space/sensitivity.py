"""How far the support for each covariate rests on what was assumed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.models.fits import SUPPORTED
from salmonlib.models.state_space.result import StateSpaceFit
from salmonlib.simulated import is_simulated, marked_like

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Sensitivity", "compare_assumptions"]


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """The ``fits`` of each stock under several assumptions, the first being its reference.

    ``inclusion`` has their probabilities by ``stock`` and ``term``, a column for each assumption.
    """

    fits: Mapping[str, Mapping[Any, StateSpaceFit]]
    inclusion: pd.DataFrame

    @property
    def simulated(self) -> bool:
        """Whether any fit is to simulated data."""
        return is_simulated(self.fits)

    @property
    def largest_shift(self) -> float:
        """The most by which any covariate's probability differs from its reference."""
        table = self._covariates()
        return float(table.sub(table.iloc[:, 0], axis=0).abs().fillna(0).to_numpy().max(initial=0))

    @property
    def noise(self) -> float:
        """Twice the largest Monte Carlo error of a probability: a shift that may mean nothing."""
        every = (fit for fits in self.fits.values() for fit in fits.values())
        return 2 * max(fit.summary["mcse_mean"].filter(like="w[").max() for fit in every)

    @property
    def fragile(self) -> list[tuple[str, str]]:
        """Each stock and covariate that has support under some assumptions and not others."""
        table = self._covariates()
        return list(table.index[(table.max(axis=1) > SUPPORTED) & (table.min(axis=1) <= SUPPORTED)])

    def verdict(self) -> str:
        """Name the fragile covariates; empty if there are none."""
        return fmt.text("; ".join(f"“{term}” on the {stock}" for stock, term in self.fragile))

    def summary(self) -> "Table":
        """Lay out the inclusion probabilities under each assumption."""
        return tables.inclusion(self)

    def plot(self) -> "Plot":
        """Draw each covariate's probabilities against those of its reference."""
        table = self._covariates().rename(columns=str)
        stocks = {str(stock): rows for stock, rows in table.groupby("stock", sort=False)}
        return plots.chart(
            plots.rule(slope=1),
            plots.points(stocks, x=table.columns[0]),
            x=f"Inclusion probability, {table.columns[0].lower()}",
            y="Under other assumptions",
            alt="Each covariate's inclusion probability under other assumptions, against its own.",
            xlim=(0, 1.02),
            ylim=(0, 1.02),
        )

    def __repr__(self) -> str:
        lines = {
            "Assumptions": len(self.inclusion.columns),
            "Largest shift": f"{self.largest_shift:.2f} (sampling noise {self.noise:.2f})",
            "Fragile": self.verdict() or "none",
        }
        return describe(f"Sensitivity of {fmt.join(self.fits)}", lines)

    def _covariates(self) -> pd.DataFrame:
        return self.inclusion.drop("rho", level="term")


def compare_assumptions(fits: Mapping[str, Mapping[Any, StateSpaceFit | None]]) -> Sensitivity:
    """Compare fits of each stock, given by stock and then by assumption. None is skipped.

    >>> import salmonlib as sl
    >>> data = sl.simulate_stock(effects={"pinks": -0.5}, seed=1).observations
    >>> runs = {
    ...     "As specified": sl.fit_state_space(data, draws=500),
    ...     "Rough counts": sl.fit_state_space(data.scaled(harvest_cv=2), draws=500),
    ... }
    >>> compare_assumptions({"Simulated": runs}).fragile
    []
    """
    if not fits or not all(isinstance(runs, Mapping) and runs for runs in fits.values()):
        raise InputError('Give fits by stock and assumption: {"Wood": {"As specified": fit, ...}}.')
    made = {s: {case: fit for case, fit in runs.items() if fit} for s, runs in fits.items()}
    cases = list(dict.fromkeys(case for runs in fits.values() for case in runs))
    blocks = {
        stock: pd.concat(
            {cases.index(case): fit.effects["inclusion"] for case, fit in runs.items()}, axis=1
        )
        for stock, runs in made.items()
    }
    table = pd.concat(blocks, names=["stock", "term"]).sort_index(axis=1)
    table.columns = pd.Index([cases[position] for position in table], tupleize_cols=False)
    return Sensitivity(made, marked_like(table, made))
