"""Model comparison by information criteria.

``parameters`` counts everything estimated, the error variance included, as R's ``AIC`` does.
The ``aic`` of statsmodels' least squares leaves the variance out, which changes AICc differences.
"""

import itertools
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from salmonlib import fmt, plots, tables
from salmonlib.describe import describe
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = [
    "CRITERIA",
    "Comparison",
    "Criterion",
    "Score",
    "aic",
    "aicc",
    "check_size",
    "compare_arrays",
    "compare_scores",
    "model_name",
    "ranking",
    "subsets",
]

Criterion = Literal["aic", "aicc"]
CRITERIA = {"aic": "AIC", "aicc": "AICc"}

_MOST_SUBSETS = 200_000


def aic(log_likelihood: ArrayLike, parameters: ArrayLike) -> np.ndarray:
    """Return Akaike's criterion, 2k − 2 ln L. The arguments broadcast."""
    return 2 * np.subtract(parameters, log_likelihood, dtype=float)


def aicc(log_likelihood: ArrayLike, parameters: ArrayLike, n: int) -> np.ndarray:
    """Return AIC + 2k(k + 1)/(n − k − 1), for ``n`` observations.

    >>> float(aicc(-10.0, parameters=3, n=10))
    30.0
    """
    k = np.asarray(parameters)
    check_size(k, n)
    return aic(log_likelihood, k) + 2 * k * (k + 1) / (n - k - 1)


def subsets(
    terms: Sequence[str],
    *,
    smallest: int = 0,
    largest: int | None = None,
    exclusive: Collection[Collection[str]] = (),
) -> list[tuple[str, ...]]:
    """List the combinations of terms, smallest first.

    A model takes at most one term from each ``exclusive`` group. An interaction ``a:b`` enters
    only beside those of its main effects that are among the terms.

    >>> subsets(["a", "b", "a:b"])
    [(), ('a',), ('b',), ('a', 'b'), ('a', 'b', 'a:b')]
    """
    if len(set(terms)) < len(terms):
        raise InputError(f"A term occurs twice in {list(terms)}.")
    sizes = range(smallest, 1 + (len(terms) if largest is None else largest))
    if sum(special.comb(len(terms), sizes)) > _MOST_SUBSETS:
        raise InputError(f"{len(terms)} terms give over {_MOST_SUBSETS:,} models. Lower largest.")
    needs = {term: set(term.split(":")) & set(terms) for term in terms}
    groups = [set(group) for group in exclusive]
    return [
        chosen
        for size in sizes
        for chosen in itertools.combinations(terms, size)
        if all(needs[term].issubset(chosen) for term in chosen)
        and all(len(group.intersection(chosen)) < 2 for group in groups)
    ]


def model_name(terms: Iterable[str]) -> str:
    """Name a model by its terms; one without any is "none"."""
    return ", ".join(terms) or "none"


@dataclass(frozen=True, eq=False)
class Score:
    """What a comparison needs from one fit.

    ``rows`` labels the observations fitted (years, say). ``n`` is AICc's sample size, if that is
    not their number. ``coefficients`` and ``standard_errors`` are by term; a model with several
    coefficients for each term gives ``terms`` instead.
    """

    log_likelihood: float
    parameters: int
    rows: Collection[Hashable] = field(repr=False)
    n: int | None = None
    terms: Collection[str] = ()
    coefficients: Mapping[str, float] = field(default_factory=dict)
    standard_errors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Models ranked best first.

    ``table`` has a row for each ``model``: ``parameters``, ``log_likelihood``, ``criterion``,
    ``delta`` and ``weight``. The other frames have the same rows and a column for each term.
    ``models`` names them in the order in which they were given.
    """

    table: pd.DataFrame
    includes: pd.DataFrame
    coefficients: pd.DataFrame
    standard_errors: pd.DataFrame
    criterion: Criterion = "aicc"
    models: tuple[str, ...] = ()

    @property
    def best(self) -> str:
        """The name of the model with the lowest criterion."""
        return self.table.index[0]

    @property
    def delta(self) -> pd.Series:
        """Each model's criterion above the best one's, in the order of ``models``."""
        delta = self.table["delta"]
        return delta.loc[list(dict.fromkeys(self.models))] if self.models else delta

    @property
    def importance(self) -> pd.Series:
        """For each term, the summed weight of the models that hold it."""
        return (self.table["weight"] @ self.includes.astype(float)).rename("importance")

    def within(self, delta: float) -> "Comparison":
        """Keep the models within ``delta`` of the best, their weights again summing to one."""
        if not delta >= 0:
            raise InputError(f"delta must be zero or more, not {delta}.")
        keep = (self.table["delta"] <= delta).to_numpy()
        table = self.table[keep]
        return replace(
            self,
            table=table.assign(weight=table["weight"] / table["weight"].sum()),
            includes=self.includes[keep],
            coefficients=self.coefficients[keep],
            standard_errors=self.standard_errors[keep],
            models=tuple(name for name in self.models if name in table.index),
        )

    def without(self, term: str) -> float:
        """Say how far behind the best is the best model that lacks this term: 0 if it is best."""
        if term not in self.includes or self.includes[term].all():
            raise InputError(f"Compare some models with the term {term!r} and some without it.")
        return float(self.table["delta"][~self.includes[term].to_numpy()].min())

    def averaged(self, *, conditional: bool = False) -> pd.DataFrame:
        """Give each term's model-averaged ``estimate``, ``standard_error`` and ``importance``.

        A model without the term counts as zero; ``conditional=True`` leaves it out instead. The
        error is √Σw(se² + (b − b̄)²), so it includes the doubt about which model is right.
        """
        held = self.includes.to_numpy()
        weights = self.table[["weight"]].to_numpy() * (held if conditional else np.ones_like(held))
        total = weights.sum(axis=0)
        weights = weights / np.where(total > 0, total, np.nan)
        slopes = np.where(held, self.coefficients, 0)
        estimate = (weights * slopes).sum(axis=0)
        variance = np.where(held, self.standard_errors, 0) ** 2 + (slopes - estimate) ** 2
        columns = {"estimate": estimate, "standard_error": np.sqrt((weights * variance).sum(0))}
        return pd.DataFrame(columns, self.includes.columns).join(self.importance)

    def summary(self) -> "Table":
        """Lay out the ten best models."""
        return tables.comparison(self)

    def plot(self) -> "Plot":
        """Draw how far each of the ten best models is behind the first."""
        return plots.comparison(self)

    def __repr__(self) -> str:
        name, best = CRITERIA[self.criterion], self.table.head(5)
        lines = {
            str(model): f"Δ{name} {fmt.number(delta, 1)}, weight {fmt.number(weight, 2)}"
            for model, delta, weight in best[["delta", "weight"]].itertuples()
        }
        rest = len(self.table) - len(best)
        title = f"Comparison of {fmt.count(len(self.table), 'model')} by {name}"
        return describe(title, {**lines, "…": f"and {rest:,} more" if rest else ""})


def ranking(result: Any) -> Comparison:
    """Return a comparison, or the one that a fit holds as its ``comparison`` or ``models``."""
    for found in (result, getattr(result, "comparison", None), getattr(result, "models", None)):
        if isinstance(found, Comparison):
            return found
    raise InputError(
        f"Expected a comparison of models, or a fit that has one, not a {type(result).__name__}."
    )


def compare_arrays(
    log_likelihood: ArrayLike,
    parameters: ArrayLike,
    n: int,
    *,
    coefficients: pd.DataFrame | None = None,
    standard_errors: ArrayLike | None = None,
    includes: pd.DataFrame | None = None,
    names: Sequence[str] | None = None,
    criterion: Criterion = "aicc",
) -> Comparison:
    """Rank any number of models, all fitted to the same ``n`` observations.

    ``coefficients`` has a row for each model and a column for each term, NaN where the model
    lacks the term; ``standard_errors`` has the same shape. Without coefficients, ``includes``
    (true or false) says which terms each model holds. Models are named by their terms.

    >>> slopes = pd.DataFrame({"growth": [np.nan, 0.5]})
    >>> ranked = compare_arrays([-20.0, -17.0], [2, 3], n=30, coefficients=slopes)
    >>> ranked.best, ranked.averaged().round(2).loc["growth", "estimate"].item()
    ('growth', 0.43)
    """
    fit = np.asarray(log_likelihood, dtype=float)
    if fit.ndim != 1 or not fit.size:
        raise InputError("Give one log-likelihood for each model, and at least one model.")
    if includes is None:
        includes = pd.DataFrame(index=range(fit.size)) if coefficients is None else coefficients
        includes = includes.notna()
    held = includes.to_numpy(bool)
    if names is None:
        terms = includes.columns.to_numpy(str)
        names = [model_name(terms[row]) if terms.size else str(i) for i, row in enumerate(held)]
    if {len(names), len(held), np.size(parameters)} != {fit.size}:
        raise InputError(f"There are {fit.size} log-likelihoods; give as many of everything else.")
    index = pd.Index(names, name="model")
    table = _table(fit, np.asarray(parameters), n, index, criterion)
    order = np.argsort(table["criterion"].to_numpy(), kind="stable")

    def by_term(values: ArrayLike | None) -> pd.DataFrame:
        cells = np.full(held.shape, np.nan) if values is None else np.asarray(values)
        if cells.shape != held.shape:
            raise InputError(f"Expected {held.shape} models by terms, not {cells.shape}.")
        return pd.DataFrame(cells, index, includes.columns.rename("term")).iloc[order]

    frames = by_term(held), by_term(coefficients), by_term(standard_errors)
    return Comparison(table.iloc[order], *frames, criterion, tuple(names))


def compare_scores(scores: Mapping[str, Score], *, criterion: Criterion = "aicc") -> Comparison:
    """Rank named fits, refusing any that were fitted to different rows.

    >>> years = range(1990, 2010)
    >>> ranked = compare_scores({"S": Score(-12.0, 3, years), "M, S": Score(-11.5, 4, years)})
    >>> ranked.table["delta"].round(2).to_dict()
    {'S': 0.0, 'M, S': 2.17}
    """
    if not scores:
        raise InputError("There are no models to compare.")
    n, fits = _shared_size(scores), list(scores.values())
    held = [{**dict.fromkeys(fit.terms), **dict(fit.coefficients)} for fit in fits]
    terms = list(dict.fromkeys(term for model in held for term in model))
    return compare_arrays(
        [fit.log_likelihood for fit in fits],
        [fit.parameters for fit in fits],
        n,
        coefficients=pd.DataFrame([dict(f.coefficients) for f in fits], columns=terms, dtype=float),
        standard_errors=[[dict(f.standard_errors).get(t, np.nan) for t in terms] for f in fits],
        includes=pd.DataFrame([[term in model for term in terms] for model in held], columns=terms),
        names=list(scores),
        criterion=criterion,
    )


def _table(fit: np.ndarray, k: np.ndarray, n: int, names: pd.Index, kind: str) -> pd.DataFrame:
    if kind not in CRITERIA:
        raise InputError(f'criterion must be "aic" or "aicc", not {kind!r}.')
    for name in names[~np.isfinite(fit)]:
        raise DegenerateFitError(f"Model {name} has no finite log-likelihood. Leave it out.")
    check_size(k, n)
    value = aicc(fit, k, n) if kind == "aicc" else aic(fit, k)
    columns = {"parameters": k, "log_likelihood": fit, "criterion": value}
    weight = special.softmax(-value / 2)
    return pd.DataFrame({**columns, "delta": value - value.min(), "weight": weight}, names)


def check_size(parameters: np.ndarray, n: int) -> None:
    """Refuse models with too many parameters for AICc to exist."""
    if n <= parameters.max() + 1:
        raise TooFewPointsError(
            f"A model of {parameters.max()} parameters needs at least {parameters.max() + 2} "
            f"observations to be compared; there are {n}. Use fewer terms."
        )


def _shared_size(scores: Mapping[str, Score]) -> int:
    """Return the sample size, once sure that every fit saw the same observations."""
    (first, reference), *others = scores.items()
    n = reference.n or len(reference.rows)
    for name, score in others:
        odd = set(reference.rows) ^ set(score.rows)
        if odd or (score.n or len(score.rows)) != n:
            example = f" (only one has {min(odd, key=str)})" if odd else ""
            raise InputError(
                f"Models {first} and {name} were fitted to different rows{example}, so their "
                "likelihoods cannot be compared. Drop incomplete rows before fitting."
            )
    return n
