"""How much a model of age composition owes to one predictor, at a given sample size."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import pandas as pd

from salmonlib import fmt, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.age_composition.comparison import compare_age_models
from salmonlib.models.age_composition.design import chosen_terms, complete_years, design_matrix
from salmonlib.models.age_composition.logit import effective_sample_size
from salmonlib.stats.selection import Comparison, model_name, subsets

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["Evidence", "weigh_predictor"]


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """The case for one ``predictor``. ``comparison`` ranks every subset of the terms.

    The rest are rises in AICc from the model with all the terms: with the predictor ``dropped``,
    with it ``swapped`` for its ``rival`` (NaN without one), and with each of the ``interactions``.
    """

    predictor: str
    rival: str | None
    sample_size: float
    comparison: Comparison
    dropped: float
    swapped: float
    interactions: pd.Series

    @property
    def helpful_interactions(self) -> int:
        """The number of interactions that lower AICc."""
        return int((self.interactions < 0).sum())

    @property
    def findings(self) -> pd.Series:
        """All of it in words and rounded figures, for a column of a table."""
        size, weights = self.sample_size, self.comparison.importance
        rows = {
            "Sample size N (fish a year)": fmt.number(size, 1 if size % 1 else 0),
            "Best model": self.comparison.best,
            **{f"Weight of models with {term}": fmt.number(w, 2) for term, w in weights.items()},
            f"Rise in AICc without {self.predictor}": fmt.number(self.dropped, 1),
        }
        if self.rival:
            swap = f"Rise in AICc with {self.rival} for {self.predictor}"
            rows[swap] = fmt.number(self.swapped, 1)
        helpful = f"{self.helpful_interactions} of {len(self.interactions)}"
        return pd.Series({**rows, "Interactions that lower AICc": helpful}).rename_axis("Evidence")

    def summary(self) -> "Table":
        """Lay out the findings."""
        return tables.table(self.findings.rename("Finding"))

    def plot(self) -> "Plot":
        """Draw how far each of the ten best subsets is behind the first."""
        return self.comparison.plot()

    def __repr__(self) -> str:
        return describe(f"Evidence for {self.predictor}", self.findings.to_dict())


@remembered
def weigh_predictor(
    fish: pd.DataFrame,
    predictors: pd.DataFrame,
    predictor: str,
    *,
    terms: Sequence[str] | None = None,
    rival: str | None = None,
    sample_size: float | None = None,
    whole_fish: bool = False,
) -> Evidence:
    """Test one of a model's ``terms``: leave it out, swap it for a ``rival``, add interactions.

    Each two-way interaction is added alone. The other arguments are those of
    ``fit_age_composition``, and every fit uses the same years and sample size.

    >>> from salmonlib.sources import mueller2011 as thesis
    >>> fish, x = thesis.returns("Ugashik").fish, thesis.predictors("Ugashik")
    >>> weigh_predictor(fish, x, "M", terms=["M", "AT"], rival="M2").dropped > 10
    True
    """
    full = [term for term in chosen_terms(predictors, terms) if term != rival]
    if predictor not in full:
        raise InputError(f"The predictor {predictor!r} must be among the terms {full}.")
    swap = [rival if rival and term == predictor else term for term in full]
    shares, _ = complete_years(fish, design_matrix(predictors, [*full, *swap]))
    if sample_size is None:
        sample_size = effective_sample_size(shares, predictors, terms=full)
    rank = partial(
        compare_age_models, shares, predictors, sample_size=sample_size, whole_fish=whole_fish
    )
    without = [term for term in full if term != predictor]
    products = {f"{a}:{b}": [*full, f"{a}:{b}"] for a, b in combinations(full, 2)}
    delta = rank(models=[full, without, swap, *products.values()]).delta
    rise = delta - delta[model_name(full)]
    return Evidence(
        predictor,
        rival,
        sample_size,
        rank(models=subsets(full)),
        dropped=float(rise[model_name(without)]),
        swapped=float(rise[model_name(swap)] if rival else "nan"),
        interactions=pd.Series({k: rise[model_name(m)] for k, m in products.items()}, dtype=float),
    )
