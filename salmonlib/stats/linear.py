"""The Gaussian linear model whose errors have a known correlation, and its posterior."""

from dataclasses import dataclass

import numpy as np

from salmonlib.errors import DegenerateFitError

__all__ = ["LinearFit", "fit_linear"]


@dataclass(frozen=True, eq=False)
class LinearFit:
    """Generalised least squares for y = Xb + e, where e has covariance σ²V.

    ``unscaled`` is the covariance of b divided by σ². ``log_evidence`` is the restricted
    log-likelihood up to a constant: under flat priors on b and ln σ, it weighs one V against
    another.
    """

    coefficients: np.ndarray
    unscaled: np.ndarray
    sum_of_squares: float
    degrees: int
    log_likelihood: float
    log_evidence: float

    @property
    def sigma(self) -> float:
        """The estimate of σ, on the residual degrees of freedom."""
        return float(np.sqrt(self.sum_of_squares / self.degrees))

    @property
    def standard_errors(self) -> np.ndarray:
        """The coefficients' standard errors."""
        return self.sigma * np.sqrt(np.diag(self.unscaled))

    def draw(self, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Draw coefficients (a row each) and σ from their exact posterior under flat priors."""
        sigma = np.sqrt(self.sum_of_squares / random.chisquare(self.degrees, count))
        noise = random.standard_normal((count, len(self.coefficients)))
        spread = noise @ np.linalg.cholesky(self.unscaled).T
        return self.coefficients + sigma[:, None] * spread, sigma


def fit_linear(design: np.ndarray, y: np.ndarray, shape: np.ndarray | None = None) -> LinearFit:
    """Fit y to the columns of ``design``. ``shape`` is V; without it errors are independent.

    >>> fit = fit_linear(np.array([[1, 0], [1, 1], [1, 2.0]]), np.array([1, 3, 5.3]))
    >>> fit.coefficients.round(2).tolist()
    [0.95, 2.15]
    """
    count, terms = design.shape
    log_det = 0.0
    if shape is not None:
        root = np.linalg.cholesky(shape)
        whitened = np.linalg.solve(root, np.column_stack([design, y]))
        design, y, log_det = whitened[:, :-1], whitened[:, -1], 2 * np.log(np.diag(root)).sum()
    scale = np.linalg.norm(design, axis=0)  # millions of fish sit beside proportions
    left, singular, right = np.linalg.svd(design / np.where(scale, scale, 1), full_matrices=False)
    if singular[-1] < 1e-7:
        raise DegenerateFitError("A predictor is constant, or follows from the others.")
    inverse = right.T / singular / scale[:, None]
    coefficients = inverse @ (left.T @ y)
    squares = max(float(np.sum((y - design @ coefficients) ** 2)), np.finfo(float).tiny)
    information = 2 * np.log(singular * scale).sum()
    return LinearFit(
        coefficients,
        inverse @ inverse.T,
        squares,
        count - terms,
        log_likelihood=float(-(count * (np.log(2 * np.pi * squares / count) + 1) + log_det) / 2),
        log_evidence=float(-((count - terms) * np.log(squares) + log_det + information) / 2),
    )
