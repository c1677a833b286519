"""The probability tree: from the returns expected of several broods to one year's run.

A fish belongs to a brood (alpha), leaves fresh water at some age (beta) and matures after
some winters at sea (gamma). The method is that of Ossiander (1967, section IV).
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, tables
from salmonlib.core.ages import Age
from salmonlib.core.counts import counts
from salmonlib.describe import describe
from salmonlib.errors import (
    DataWarning,
    DegenerateFitError,
    InputError,
    NonPositiveError,
    TooFewPointsError,
)
from salmonlib.stats.regression import Floats

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["ProbabilityTree", "maturity_schedule", "probability_tree", "rake"]


@dataclass(frozen=True, repr=False)
class ProbabilityTree:
    """The ``returns`` expected of each brood year, and their ``shares`` by age."""

    returns: pd.Series
    shares: pd.DataFrame

    @property
    def alpha(self) -> pd.Series:
        """Each brood's share of all the returns."""
        return self.returns / self.returns.sum()

    @property
    def beta(self) -> pd.DataFrame:
        """Each brood's shares by winters in fresh water."""
        return self.shares.T.groupby(_freshwater(self.shares.columns)).sum().T

    @property
    def gamma(self) -> pd.DataFrame:
        """Each age's share of the fish of its brood and freshwater age."""
        return self.shares / self.beta[_freshwater(self.shares.columns)].to_numpy()

    @property
    def probabilities(self) -> pd.DataFrame:
        """Alpha times beta times gamma: the twigs of the tree, which sum to one."""
        return self.shares.mul(self.alpha, axis="index")

    def run(self, year: int) -> pd.Series:
        """The fish of each age that come back in ``year``, in the units of ``returns``."""
        broods = [year - Age.parse(age).total for age in self.shares.columns]
        rows = self.returns.index.get_indexer(pd.Index(broods))
        if (rows < 0).any():
            raise TooFewPointsError(
                f"The run of {year} needs the return expected of brood year "
                f"{broods[rows.argmin()]}, which the tree lacks."
            )
        shares = self.shares.to_numpy()[rows, np.arange(len(rows))]
        return pd.Series(self.returns.to_numpy()[rows] * shares, self.shares.columns)

    def summary(self) -> "Table":
        """Lay out the return expected of each brood, and its share at each age."""
        parts = {"Return": self.returns.to_frame(""), "Share at each age": self.shares}
        frame = pd.concat(parts, axis="columns").rename_axis("Brood year")
        return tables.table(frame, {"Share at each age": fmt.percent})

    def plot(self, year: int | None = None, *, counted_in: str = "") -> "Plot":
        """Draw every branch, and pick out the twigs that return in ``year``.

        ``counted_in`` names the unit of the returns, such as "millions".
        """
        from salmonlib.plots.trees import tree_diagram

        return tree_diagram(self, year, counted_in)

    def __repr__(self) -> str:
        lines = {
            "Broods": fmt.years(self.returns.index),
            "Ages": ", ".join(map(str, self.shares.columns)),
            "Expected return": fmt.significant(self.returns.sum()),
        }
        return describe("Probability tree", lines)


def maturity_schedule(fish: pd.DataFrame, *, warn: bool = True) -> pd.Series:
    """The usual share of each age in a brood's return, from geometric-mean ratios.

    ``fish`` holds returns by brood year, a column for each age: pass only the common ages.
    Ratios are averaged between freshwater ages (beta), then between the ocean ages within
    each (gamma), so a large brood counts no more than a small one. Each average uses the
    broods in which all its terms are known. A brood with a zero has no ratio; it is left out
    of that average with a `DataWarning`, unless ``warn`` is false.

    >>> broods = pd.DataFrame({"1.2": [10, 800], "1.3": [10, 200]})
    >>> maturity_schedule(broods).round(3).to_dict()
    {'1.2': 0.667, '1.3': 0.333}
    """
    values = counts(fish, "returns")
    freshwater = _freshwater(fish.columns)
    groups = [freshwater == winters for winters in np.unique(freshwater)]
    by_freshwater = np.column_stack([values[:, group].sum(axis=1) for group in groups])
    beta = _geometric_shares(by_freshwater, "the freshwater ages", warn)
    shares = np.zeros(len(freshwater))
    for group, share in zip(groups, beta, strict=True):
        if share > 0:
            names = f"ages {', '.join(map(str, fish.columns[group]))}"
            shares[group] = share * _geometric_shares(values[:, group], names, warn)
    return pd.Series(shares, fish.columns)


def probability_tree(
    returns: pd.Series,
    schedule: pd.Series,
    *,
    smolts: pd.DataFrame | None = None,
    parents: pd.DataFrame | None = None,
    heredity: float = 0.5,
) -> ProbabilityTree:
    """Split the ``returns`` expected of each brood year among the ages of a ``schedule``.

    ``smolts`` (brood years by winters in fresh water: 1, 2) replaces the schedule's beta.
    ``parents`` (brood years by age) is the make-up of the spawners. The shares weighted by
    it give new freshwater and ocean margins; the tree is raked (`rake`) to margins that
    lie the fraction ``heredity`` of the way to these. Both tables take counts or shares,
    and a brood missing from one, or with a gap in it, keeps the schedule.

    >>> schedule = pd.Series({"1.2": 0.6, "1.3": 0.4})
    >>> tree = probability_tree(pd.Series({1962: 200.0, 1963: 100.0}), schedule)
    >>> tree.run(1967).to_dict()
    {'1.2': 60.0, '1.3': 80.0}
    """
    _check_tree(returns, schedule, heredity)
    winters, rows = np.unique(_freshwater(schedule.index), return_inverse=True)
    _, columns = np.unique([_sea_age(age) for age in schedule.index], return_inverse=True)

    def grid(by_age: Floats) -> Floats:
        table = np.zeros((rows.max() + 1, columns.max() + 1))
        table[rows, columns] = by_age
        return table

    usual = grid(schedule.to_numpy(dtype=float) / schedule.sum())
    smolt_rows = _known_rows(smolts, list(winters), "smolts")
    parent_rows = _known_rows(parents, list(schedule.index), "parents")
    shares = []
    for brood in returns.index:
        table = _with_smolts(usual, smolt_rows[brood]) if brood in smolt_rows else usual
        if brood in parent_rows:
            table = _with_parents(table, grid(parent_rows[brood]), heredity)
        shares.append(table[rows, columns])
    return ProbabilityTree(returns, pd.DataFrame(np.array(shares), returns.index, schedule.index))


def rake(table: Floats, row_totals: Floats, column_totals: Floats) -> Floats:
    """Deming's adjustment: rescale rows and columns in turn until both margins are met.

    Zeros and cross-product ratios are kept.

    >>> rake(np.ones((2, 2)), np.array([8.0, 2.0]), np.array([5.0, 5.0]))
    array([[4., 4.],
           [1., 1.]])
    """
    for _ in range(100):
        table = _scale_rows(_scale_rows(table, row_totals).T, column_totals).T
        gaps = np.append(table.sum(axis=1) - row_totals, table.sum(axis=0) - column_totals)
        if np.abs(gaps).max() <= 1e-10 * row_totals.sum():
            return table
        table = _newton_step(table, gaps)
    raise DegenerateFitError(
        "No table with these zeros has these margins; check that both add to the same total."
    )


def _newton_step(table: Floats, gaps: Floats) -> Floats:
    """Rescale rows and columns together. Taking turns crawls when only a rare age links them."""
    slopes = np.block([[np.diag(table.sum(axis=1)), table], [table.T, np.diag(table.sum(axis=0))]])
    logs = np.linalg.lstsq(slopes, -gaps, rcond=1e-13)[0]
    factors = np.exp(logs / max(1, np.abs(logs).max()))
    return table * np.outer(factors[: len(table)], factors[len(table) :])


def _scale_rows(table: Floats, totals: Floats) -> Floats:
    sums = table.sum(axis=1)
    return table * (totals / np.where(sums > 0, sums, 1))[:, None]


def _with_smolts(table: Floats, smolts: Floats) -> Floats:
    """Set the freshwater margin; an age never seen to return borrows the pooled gamma."""
    seen = table.sum(axis=1, keepdims=True) > 0
    return _scale_rows(np.where(seen, table, table.sum(axis=0)), smolts / smolts.sum())


def _with_parents(table: Floats, parents: Floats, heredity: float) -> Floats:
    weighted = table * parents
    if not weighted.any():
        return table
    blend = (1 - heredity) * table + heredity * weighted / weighted.sum()
    # With the blend's zeros, the margins can always be met: the blend itself meets them.
    return rake(np.where(blend > 0, table, 0), blend.sum(axis=1), blend.sum(axis=0))


def _geometric_shares(fish: Floats, names: str, warn: bool) -> Floats:
    """Shares whose ratios are the geometric means of the rows' ratios."""
    known = fish[~np.isnan(fish).any(axis=1)]
    if not len(known):
        raise TooFewPointsError(f"No brood has returned at all of {names} yet.")
    seen = known.any(axis=0)
    usable = known[(known[:, seen] > 0).all(axis=1)]
    if not len(usable) or not seen.any():
        raise NonPositiveError(f"Every brood has a zero among {names}; leave out the rare ages.")
    if warn and len(usable) < len(known):
        message = f"{len(known) - len(usable)} brood(s) with a zero among {names} were left out."
        warnings.warn(message, DataWarning, stacklevel=3)
    means = np.zeros(fish.shape[1])
    means[seen] = np.exp(np.log(usable[:, seen]).mean(axis=0))
    return np.asarray(means / means.sum())


def _known_rows(table: pd.DataFrame | None, columns: list[object], name: str) -> dict[int, Floats]:
    if table is None:
        return {}
    values, labels = counts(table, name), [str(label) for label in table.columns]
    missing = [str(column) for column in columns if str(column) not in labels]
    if missing:
        raise InputError(f"The table of {name} has no column for age {', '.join(missing)}.")
    values = values[:, [labels.index(str(column)) for column in columns]]
    return {brood: row for brood, row in zip(table.index, values, strict=True) if row.sum() > 0}


def _check_tree(returns: pd.Series, schedule: pd.Series, heredity: float) -> None:
    if not 0 <= heredity <= 1:
        raise InputError(f"heredity must lie between 0 and 1, not {heredity}.")
    if returns.empty:
        raise TooFewPointsError("The tree needs the return expected of at least one brood.")
    for brood in returns.index[np.isnan(counts(returns.to_frame("return"), "returns")[:, 0])]:
        raise InputError(f"The return expected of brood year {brood} is missing.")
    twigs = {(Age.parse(age).freshwater or 0, _sea_age(age)) for age in schedule.index}
    if len(twigs) < len(schedule):
        raise InputError(f"Two of the ages {list(schedule.index)} are the same twig.")
    shares = schedule.to_numpy(dtype=float)
    if not ((shares >= 0).all() and shares.any()):
        raise InputError("The schedule needs a share, zero or more, for each age, not all zero.")


def _freshwater(ages: Iterable[str]) -> np.ndarray:
    """Winters in fresh water; where only total age is known, all fish share one branch."""
    return np.array([Age.parse(age).freshwater or 0 for age in ages])


def _sea_age(age: str) -> int:
    parsed = Age.parse(age)
    return parsed.total - 1 - (parsed.freshwater or 0)
