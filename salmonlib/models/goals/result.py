"""A stock's estimated reference points, and its yield profiles."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmonlib.errors import InputError
from salmonlib.models import recruitment
from salmonlib.models.goals.points import NEAR_MSY, reference_points, sustained_yield

__all__ = ["Goals", "goal_table", "profile_table"]


@dataclass(frozen=True, eq=False)
class Goals:
    """One model's reference points for one stock.

    ``estimates`` has ``estimate``, ``low`` and ``high`` for each quantity of
    ``reference_points``, then for ``alpha`` (median recruits per spawner at low density),
    ``beta``, ``sigma`` and, where errors are correlated, ``phi``. If the data support no goal,
    ``reason`` says why and the reference points are unknown. ``cautions`` are doubts about a
    goal that is given, and ``remark`` puts either in a few words. ``broods`` holds the
    ``spawners``, ``recruits`` and ``productivity`` (ln α) by brood year,
    and ``draws`` the posterior ``log_alpha`` (corrected) and ``beta``.
    """

    stock: str
    model: str
    curve: recruitment.Curve
    level: float
    estimates: pd.DataFrame
    broods: pd.DataFrame
    reason: str = ""
    cautions: tuple[str, ...] = ()
    remark: str = ""
    draws: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def profiles(
        self, spawners: ArrayLike | None = None, *, share: float = NEAR_MSY
    ) -> pd.DataFrame:
        """Give two probabilities for each escapement.

        ``optimal_yield``: that it sustains at least ``share`` of MSY. ``overfishing``: that it
        falls short of that because it is too small. Without ``spawners`` they run from zero to
        three times Smsy.
        """
        if self.reason:
            raise InputError(f"{self.stock} has no yield profile. {self.reason}")
        if not 0 < share < 1:
            raise InputError(f"share must lie between 0 and 1 (0.9 for 90%), not {share}.")
        if spawners is None:
            spawners = np.linspace(0, 3 * self.estimates["estimate"]["Smsy"], 61).round()
        counts = np.atleast_1d(np.asarray(spawners, float))[:, None]
        a, b = self.draws["log_alpha"].to_numpy(), self.draws["beta"].to_numpy()
        points = reference_points(self.curve, a, b)
        yields = sustained_yield(self.curve, a, np.maximum(b, 0), counts)
        near = yields >= share * points["MSY"].to_numpy()
        too_few = ~near & (counts < points["Smsy"].to_numpy())
        return pd.DataFrame(
            {"optimal_yield": near.mean(axis=1), "overfishing": too_few.mean(axis=1)},
            pd.Index(counts[:, 0], name="spawners"),
        )


def goal_table(goals: Iterable[Goals]) -> pd.DataFrame:
    """Stack estimates as ``stock, model, quantity, estimate, low, high, note``."""
    parts = [
        each.estimates.rename_axis("quantity")
        .reset_index()
        .assign(stock=each.stock, model=each.model, note=_notes(each))
        for each in goals
    ]
    return _stack(parts, ["stock", "model", "quantity", "estimate", "low", "high", "note"])


def profile_table(goals: Iterable[Goals]) -> pd.DataFrame:
    """Stack profiles as ``stock, model, spawners, optimal_yield, overfishing``."""
    parts = [
        each.profiles().reset_index().assign(stock=each.stock, model=each.model)
        for each in goals
        if not each.reason
    ]
    return _stack(parts, ["stock", "model", "spawners", "optimal_yield", "overfishing"])


def _stack(parts: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)


def _notes(goals: Goals) -> np.ndarray:
    return np.where(goals.estimates.index == "Smsy", goals.reason or " ".join(goals.cautions), "")
