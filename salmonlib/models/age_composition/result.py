"""A fitted model of age composition."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from salmonlib import fmt, tables
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.models.age_composition.design import design_matrix
from salmonlib.models.age_composition.likelihood import log_shares
from salmonlib.stats.selection import Score, model_name

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["CompositionFit"]


@dataclass(frozen=True, eq=False, repr=False)
class CompositionFit:
    """A fit of ln(pᵢ / p_reference) = intercept + Σ βX, the reference being the last age.

    ``coefficients`` and ``standard_errors`` have a row for each other age and a column for each
    term, in the predictors' own units. ``observed``, ``fitted`` and ``design`` are by year.
    """

    terms: tuple[str, ...]
    coefficients: pd.DataFrame
    standard_errors: pd.DataFrame
    observed: pd.DataFrame
    fitted: pd.DataFrame
    design: pd.DataFrame
    sample_size: float
    log_likelihood: float

    @property
    def p_values(self) -> pd.DataFrame:
        """Two-sided Wald tests of the coefficients. They are only as good as ``sample_size``."""
        return 2 * special.ndtr(-(self.coefficients / self.standard_errors).abs())

    @property
    def residuals(self) -> pd.DataFrame:
        """Observed less fitted shares."""
        return self.observed - self.fitted

    @property
    def pearson_residuals(self) -> pd.DataFrame:
        """Residuals in standard deviations of a sample of ``sample_size`` fish."""
        return self.residuals / np.sqrt(self.fitted * (1 - self.fitted) / self.sample_size)

    @property
    def pseudo_r_squared(self) -> pd.Series:
        """The share of the year-to-year variance explained, for each age and for ``all``."""
        left = (self.residuals**2).sum()
        total = ((self.observed - self.observed.mean()) ** 2).sum()
        left["all"], total["all"] = left.sum(), total.sum()
        return 1 - left / total

    @property
    def diagnostics(self) -> pd.DataFrame:
        """``pseudo_r_squared`` beside the ``residual_checks``, under headings for a table."""
        from salmonlib.models.age_composition.checks import residual_checks

        tests = [
            ("p of the test for", t) for t in ("Autocorrelation", "Normality", "Spread", "Trend")
        ]
        headings = pd.MultiIndex.from_tuples([("Pseudo-R²", ""), ("Durbin-Watson", ""), *tests])
        both = pd.concat([self.pseudo_r_squared, residual_checks(self)], axis=1)
        return both.set_axis(headings, axis=1).rename_axis("Age")

    @property
    def score(self) -> Score:
        """The fit as ``compare_scores`` takes it. Each year gives one observation per logit."""
        n = len(self.observed) * len(self.coefficients)
        return Score(
            self.log_likelihood, self.coefficients.size, self.observed.index, n, self.terms
        )

    def predict(self, predictors: pd.DataFrame) -> pd.DataFrame:
        """Return the expected share of each age; unknown where a predictor is."""
        design = design_matrix(predictors, self.terms).to_numpy()
        shares = np.exp(log_shares(design, self.coefficients.to_numpy()))
        return pd.DataFrame(shares, predictors.index, self.observed.columns)

    def along(self, predictor: str, values: ArrayLike) -> pd.DataFrame:
        """Return the expected shares at these values of a predictor, the others at their means."""
        means = self._means(predictor)
        alone = [term for term in self.terms if not _is_product(term, self.terms)]
        grid = pd.DataFrame(means[alone].to_dict(), pd.Index(np.atleast_1d(values)))
        return self.predict(grid.assign(**{predictor: grid.index}))

    def effect(self, predictor: str, step: float) -> pd.Series:
        """Return the change in each age's share as a predictor rises by ``step`` about its mean."""
        ends = self._means(predictor)[predictor] + np.array([-step, step]) / 2
        return self.along(predictor, ends).diff().iloc[-1].rename(predictor)

    def summary(self) -> "Table":
        """Lay out each coefficient with its standard error and p."""
        parts = {
            "Coefficient": self.coefficients,
            "Standard error": self.standard_errors,
            "p": self.p_values,
        }
        frame = pd.DataFrame({name: part.stack() for name, part in parts.items()})
        note = (
            f"Effects on the log-odds against {self.observed.columns[-1]}. Each year counts as "
            f"{fmt.significant(self.sample_size, 2)} fish."
        )
        return tables.table(frame.rename_axis(["Age", "Term"]), {"p": fmt.p_value}).noted(note)

    def plot(self, against: str | None = None, *, x: str = "", scale: float = 1) -> "Plot":
        """Draw each age's estimated share against the observed, or both ``against`` a predictor.

        ``x`` labels that predictor's axis, and ``scale`` multiplies it: 100 for a percentage.
        """
        from salmonlib.plots.composition import agreement, response

        if against is None:
            return agreement(self)
        self._means(against)
        return response(self, against, x or against, scale)

    def __repr__(self) -> str:
        *ages, reference = map(str, self.observed.columns)
        lines = {
            "Years": f"{len(self.observed)}, each as {fmt.significant(self.sample_size, 2)} fish",
            "Ages": f"{', '.join(ages)}, against {reference}",
            "Terms": model_name(self.terms),
            "Pseudo-R²": f"{self.pseudo_r_squared['all']:z.0%}",
        }
        return describe("Age composition fit", lines)

    def _means(self, predictor: str) -> pd.Series:
        if predictor not in self.terms:
            raise InputError(f"The fit has no term {predictor!r}, only {list(self.terms)}.")
        return self.design.mean()


def _is_product(term: str, terms: tuple[str, ...]) -> bool:
    """An interaction follows its parts as they move, so it is not held at its own mean."""
    return ":" in term and not set(terms).isdisjoint(term.split(":"))
