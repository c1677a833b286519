"""Summarise draws, and test their convergence (Vehtari et al. 2021).

The figures equal ArviZ's, which takes longer to import and to run than the chains do.
"""

from functools import cache
from statistics import NormalDist

import numpy as np
import pandas as pd

__all__ = ["convergence_problems", "summarise"]

_HIGHEST_RHAT = 1.01
_LEAST_ESS = 400
_BLOCK = 100_000  # values at a time, so that they stay in the processor's cache
_DIRECT_LAGS = 24  # beyond them, a Fourier transform is quicker
_COLUMNS = ["mean", "sd", "q2.5", "q50", "q97.5", "mcse_mean", "ess_bulk", "rhat"]


def summarise(draws: pd.DataFrame, chains: int) -> pd.DataFrame:
    """Summarise draws that are stacked chain by chain, with rank-normalised diagnostics.

    A parameter that never varies, such as an indicator that is always on, has an R-hat of 1.
    """
    values = np.ascontiguousarray(draws.to_numpy().T).reshape(draws.shape[1], chains, -1)
    scores = _scores_by_half_rank(values.shape[2] // 2 * 2 * chains)
    blocks = np.array_split(values, min(len(values), 1 + values.size // _BLOCK))
    with np.errstate(invalid="ignore", divide="ignore"):
        rows = np.vstack([_summary(block, scores) for block in blocks])
    return pd.DataFrame(rows, draws.columns.rename("parameter"), _COLUMNS)


def convergence_problems(stock: str, summary: pd.DataFrame) -> list[str]:
    """Name the parameters that fail the tests of convergence, if any do."""
    rhat, size = summary["rhat"].fillna(np.inf), summary["ess_bulk"].fillna(0)
    failures = []
    if rhat.max() >= _HIGHEST_RHAT:
        failures.append(f"R-hat is {rhat.max():.3f} for {rhat.idxmax()} (limit {_HIGHEST_RHAT})")
    if size.min() < _LEAST_ESS:
        failures.append(
            f"the effective sample size is {size.min():.0f} for {size.idxmin()} "
            f"(least {_LEAST_ESS})"
        )
    if not failures:
        return []
    return [f"{stock}: the fit has not converged: {', and '.join(failures)}. Take more draws."]


def _summary(values: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Work out the columns for an array by parameter, chain and draw."""
    half, pooled = values.shape[2] // 2, values.reshape(len(values), -1)
    split = np.hstack([values[..., :half], values[..., -half:]])
    bulk, tails = np.swapaxes([_normal_scores(each, scores) for each in split], 0, 1)
    rhat = np.where(np.ptp(pooled, axis=1) == 0, 1.0, np.fmax(_rhat(bulk), _rhat(tails)))
    spread, quantiles = pooled.std(axis=1, ddof=1), _quantiles(pooled, [0.025, 0.5, 0.975])
    error = spread / np.sqrt(_effective_size(split))
    return np.column_stack([pooled.mean(1), spread, quantiles, error, _effective_size(bulk), rhat])


def _quantiles(values: np.ndarray, levels: list[float]) -> np.ndarray:
    ordered = np.sort(values)  # several times quicker than np.quantile's partition
    part, below = np.modf(np.multiply(levels, values.shape[1] - 1))
    low, high = ordered[:, below.astype(int)], ordered[:, below.astype(int) + 1]
    return np.where(np.isnan(ordered[:, -1:]), np.nan, low + part * (high - low))


@cache
def _scores_by_half_rank(size: int) -> np.ndarray:
    levels = (np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4)
    return np.fromiter(map(NormalDist().inv_cdf, levels.tolist()), float)


def _normal_scores(draws: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Rank-normalise one parameter's draws, and their distances from the median."""
    order, both = draws.argsort(axis=None), np.full((2, draws.size), np.nan)
    ordered = draws.ravel()[order]
    if not np.isnan(ordered[-1]):
        distances = np.abs(ordered - (ordered[draws.size // 2 - 1] + ordered[draws.size // 2]) / 2)
        outwards = distances.argsort(kind="stable")  # which only has to merge two sorted runs
        both[0, order] = _scores_in_order(ordered, scores)
        both[1, order[outwards]] = _scores_in_order(distances[outwards], scores)
    return both.reshape(2, *draws.shape)


def _scores_in_order(ordered: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Give sorted values their scores. Ties share that of their mean rank."""
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    return np.repeat(scores[edges[:-1] + edges[1:] - 1], np.diff(edges))


def _rhat(chains: np.ndarray) -> np.ndarray:
    draws, means = chains.shape[2], chains.mean(axis=2)
    within = (np.einsum("pcd,pcd->pc", chains, chains) - draws * means**2).mean(1) / (draws - 1)
    return np.sqrt(means.var(axis=1, ddof=1) / within + (draws - 1) / draws)


def _effective_size(chains: np.ndarray, lags: int = _DIRECT_LAGS) -> np.ndarray:
    """Sum the autocorrelations in pairs, for as long as they are positive (Geyer's rule)."""
    size, draws = chains[0].size, chains.shape[2]
    most = (draws - 1) // 2 * 2
    covariances = _autocovariances(chains, min(lags, most))
    variance = covariances[:, :1] + chains.mean(axis=2).var(axis=1, ddof=1, keepdims=True)
    correlations = 1 - (covariances[:, :1] * draws / (draws - 1) - covariances) / variance
    correlations[:, 0] = 1
    pairs = correlations[:, ::2] + correlations[:, 1::2]
    positive = np.logical_and.accumulate(pairs > 0, axis=1)
    last = np.arange(len(pairs)), positive[:, :-1].sum(axis=1)
    rest = correlations[:, ::2][last].clip(np.where(pairs[last] < 0, 0, -np.inf))
    time = 2 * (np.minimum.accumulate(pairs, axis=1) * positive)[:, :-1].sum(axis=1) - 1 + rest
    sizes = np.where(variance[:, 0] == 0, size, size / time.clip(1 / np.log10(size)))
    if lags < most and (slow := positive[:, -1]).any():
        sizes[slow] = _effective_size(chains[slow], most)
    return sizes


def _autocovariances(chains: np.ndarray, lags: int) -> np.ndarray:
    """Average the chains' autocovariances, by parameter and lag."""
    gaps, draws = chains - chains.mean(axis=2, keepdims=True), chains.shape[2]
    if lags > _DIRECT_LAGS:
        power = (np.abs(np.fft.rfft(gaps, 2 * draws)) ** 2).sum(axis=1)
        return np.fft.irfft(power)[:, :lags] / chains[0].size
    products = [np.vecdot(gaps[..., lag:], gaps[..., : draws - lag]) for lag in range(lags)]
    return np.sum(products, axis=2).T / chains[0].size
