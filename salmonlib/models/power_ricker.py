"""The escapement-return curve R = a E^b exp(-cE), and the mean return per spawner.

With b = 1 it is Ricker's curve; b > 1 makes small escapements less productive per fish.
The methods are those of Ossiander (1967, section IV).
"""

import warnings
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import leastsq

from salmonlib import plots, tables
from salmonlib.describe import describe
from salmonlib.errors import (
    DegenerateFitError,
    FitWarning,
    InputError,
    NonPositiveError,
    TooFewPointsError,
)
from salmonlib.stats.regression import Floats, complete_pairs

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["PowerRicker", "PowerRickerFit", "fit_power_ricker", "mean_return_per_spawner"]

# Starting shapes: powers b, and values of c times the geometric mean escapement.
_POWERS = np.array([0.25, 0.5, 1, 1.5, 2, 3, 5, 8, 14])
_DECAYS = np.array([-1, -0.3, -0.1, 0, 0.05, 0.15, 0.3, 0.6, 1, 2, 3, 5, 8, 14])
# A peak this many times the largest return seen is an artefact of a gap in the data.
_SPIKE = 3.0


@dataclass(frozen=True)
class PowerRicker:
    """The curve R = a E^b exp(-cE). ``a`` and ``c`` depend on the unit of the counts.

    >>> curve = PowerRicker(a=9.9597, b=1.700497, c=1.281216)
    >>> curve.predict([0.461, 0.874]).round(3)
    array([1.479, 2.585])
    """

    a: float
    b: float
    c: float

    @property
    def peak(self) -> float | None:
        """The escapement that gives the largest return, or None if the curve has no dome."""
        return self.b / self.c if self.b > 0 and self.c > 0 else None

    def predict(self, escapement: ArrayLike, *, floor: float = 0.0) -> Floats:
        """The return expected from each escapement, but never less than ``floor``."""
        spawners = np.asarray(escapement, dtype=float)
        _require_positive(spawners, "escapement")
        log_returns = np.log(self.a) + self.b * np.log(spawners) - self.c * spawners
        return np.asarray(np.maximum(np.exp(log_returns), floor))

    def squared_error(self, escapement: ArrayLike, recruits: ArrayLike) -> float:
        """Sum of squared differences between the returns and the curve."""
        spawners, returns = complete_pairs(escapement, recruits)
        return float(((returns - self.predict(spawners)) ** 2).sum())


@dataclass(frozen=True, repr=False)
class PowerRickerFit:
    """A curve fitted to ``n`` broods. ``problems`` names each reason to distrust it.

    ``escapement`` and ``recruits`` are those of the broods that were fitted.
    """

    curve: PowerRicker
    n: int
    squared_error: float
    problems: tuple[str, ...]
    escapement: Floats = field(compare=False)
    recruits: Floats = field(compare=False)

    def error_ratio(self, other: PowerRicker) -> float:
        """Another curve's squared error on the same broods, over this one's."""
        error = other.squared_error(self.escapement, self.recruits)
        return error / self.squared_error if self.squared_error else np.inf if error else 1.0

    def summary(self) -> "Table":
        """Lay out the three parameters, with any reason to distrust them."""
        return tables.power_ricker(self)

    def plot(self) -> "Plot":
        """Draw the broods and the curve."""
        return plots.power_ricker(self)

    def __repr__(self) -> str:
        curve = {name: f"{value:.4g}" for name, value in asdict(self.curve).items()}
        lines = {"Broods": self.n, **curve, "Doubtful": "; ".join(self.problems)}
        return describe("Escapement-return curve, R = a E^b exp(-cE)", lines)


def fit_power_ricker(
    escapement: ArrayLike,
    recruits: ArrayLike,
    *,
    scale: Literal["arithmetic", "log"] = "arithmetic",
    starts: int = 4,
    warn: bool = True,
) -> PowerRickerFit:
    """Fit R = a E^b exp(-cE) by least squares, skipping broods with a value missing.

    On the ``"arithmetic"`` scale the errors are in fish, as in 1967, and the best of
    ``starts`` searches wins. The ``"log"`` scale has one exact solution, gives the median
    return, and is not ruled by the largest broods. A doubtful curve raises a `FitWarning`;
    pass ``warn=False`` to read ``problems`` yourself instead.

    >>> spawners = [0.2, 0.5, 0.8, 1.2, 2.0]
    >>> fit = fit_power_ricker(spawners, PowerRicker(10, 1.7, 1.3).predict(spawners))
    >>> round(fit.curve.b, 3), fit.problems
    (1.7, ())
    """
    if scale not in ("arithmetic", "log"):
        raise InputError(f"scale must be 'arithmetic' or 'log', not {scale!r}.")
    if starts < 1:
        raise InputError(f"starts must be at least 1, not {starts}.")
    spawners, returns = complete_pairs(escapement, recruits)
    _check_broods(spawners, returns)
    unit = float(np.exp(np.log(spawners).mean()))
    design = np.column_stack([np.ones_like(spawners), np.log(spawners / unit), -spawners / unit])
    if scale == "log":
        _require_positive(returns, "return")
        coefficients, converged = np.linalg.lstsq(design, np.log(returns), rcond=None)[0], True
    else:
        coefficients, converged = _search(design, returns, starts)
    curve = _in_original_units(coefficients, unit)
    problems = _problems(curve, spawners, returns, converged)
    if problems and warn:
        message = f"The escapement-return curve is doubtful: {'; '.join(problems)}."
        warnings.warn(f"{message} Prefer a simpler model.", FitWarning, stacklevel=2)
    error = curve.squared_error(spawners, returns)
    return PowerRickerFit(curve, spawners.size, error, problems, spawners, returns)


def mean_return_per_spawner(escapement: ArrayLike, recruits: ArrayLike) -> float:
    """Geometric mean of R/E: the stand-in for a curve where the broods show no shape.

    >>> round(mean_return_per_spawner([1, 2], [2, 16]), 6)
    4.0
    """
    spawners, returns = complete_pairs(escapement, recruits)
    if not spawners.size:
        raise TooFewPointsError("No brood has both an escapement and a return.")
    _require_positive(spawners, "escapement")
    _require_positive(returns, "return")
    return float(np.exp(np.log(returns / spawners).mean()))


def _search(design: Floats, returns: Floats, starts: int) -> tuple[Floats, bool]:
    """Levenberg-Marquardt from each start; the best (ln a, b, c) and whether it settled."""
    target = returns / returns.mean()

    def fitted(coefficients: Floats) -> Floats:
        return np.exp(np.minimum(design @ coefficients, 100.0))

    searches = [
        leastsq(
            lambda coefficients: fitted(coefficients) - target,
            start,
            Dfun=lambda coefficients: design * fitted(coefficients)[:, None],
            full_output=True,
            ftol=1e-12,
            xtol=1e-10,
        )
        for start in _starting_points(design, target, starts)
    ]
    best, *_, status = min(searches, key=lambda search: (search[2]["fvec"] ** 2).sum())
    return best + np.array([np.log(returns.mean()), 0, 0]), status in (1, 2, 3, 4)


def _starting_points(design: Floats, target: Floats, starts: int) -> Floats:
    """The closest grid curve in each of ``starts`` bands of b, so the starts differ in shape."""
    shapes = np.stack(np.meshgrid(_POWERS, _DECAYS, indexing="ij"), axis=-1).reshape(-1, 2)
    logs = shapes @ design[:, 1:].T
    tops = logs.max(axis=1)
    curves = np.exp(logs - tops[:, None])
    heights = np.maximum(curves @ target / (curves**2).sum(axis=1), 1e-12)
    errors = ((heights[:, None] * curves - target) ** 2).sum(axis=1)
    bands = np.array_split(np.arange(len(shapes)), min(starts, len(shapes)))
    chosen = [band[errors[band].argmin()] for band in bands]
    return np.column_stack([np.log(heights) - tops, shapes])[chosen]


def _in_original_units(coefficients: Floats, unit: float) -> PowerRicker:
    intercept, b, decay = map(float, coefficients)
    log_a = intercept - b * np.log(unit)
    if not abs(log_a) < 700:
        raise DegenerateFitError(
            f"The best curve is a spike through one or two broods (b = {b:.0f}); "
            "use the mean return per spawner instead."
        )
    return PowerRicker(a=float(np.exp(log_a)), b=b, c=decay / unit)


def _problems(
    curve: PowerRicker, spawners: Floats, returns: Floats, converged: bool
) -> tuple[str, ...]:
    between = np.linspace(spawners.min(), spawners.max(), 200)
    found = {
        "the search did not settle": not converged,
        "it spikes far above every observed return": (
            curve.predict(between).max() > _SPIKE * returns.max()
        ),
        "returns do not vanish with the spawners (b is not positive)": curve.b <= 0,
        "returns grow without limit (c is negative)": curve.c * spawners.max() < -1e-6,
    }
    return tuple(problem for problem, present in found.items() if present)


def _check_broods(spawners: Floats, returns: Floats) -> None:
    if spawners.size < 4:
        raise TooFewPointsError(
            f"A three-parameter curve needs 4 complete broods; there are {spawners.size}."
        )
    _require_positive(spawners, "escapement")
    if returns.min() < 0:
        raise InputError(f"A return is negative ({returns.min():g}); leave unknown ones empty.")
    if np.unique(spawners[returns > 0]).size < 3:
        raise DegenerateFitError("A curve needs returning fish from 3 different escapements.")


def _require_positive(values: Floats, name: str) -> None:
    if (values <= 0).any():
        raise NonPositiveError(
            f"Every {name} must be above zero to take its logarithm, but one is "
            f"{np.nanmin(values):g}; leave it empty if it is unknown."
        )
