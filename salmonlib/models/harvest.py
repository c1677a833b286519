"""What a forecast run leaves for the inshore fishery."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import InputError

__all__ = ["divide_run", "mean_weight"]


def divide_run(
    run: pd.Series,
    *,
    goals: Mapping[str, tuple[float, float]],
    usual_share: pd.Series,
    offshore_share: float = 0.0,
) -> pd.DataFrame:
    """Divide each stock's ``run`` into ``offshore`` catch, ``escapement`` and ``harvest``, in fish.

    Escapement is the stock's ``usual_share`` of its run, held within its goal. With only a goal
    it is the goal's middle, and with neither it is unknown. A run short of its goal all escapes.

    >>> run = pd.Series({"Big": 1000, "Weak": 100})
    >>> goals = {"Big": (150, 250), "Weak": (150, 250)}
    >>> divide_run(run, goals=goals, usual_share=pd.Series({"Big": 0.3}), offshore_share=0.1)
           run  offshore  escapement  harvest
    Big   1000     100.0       250.0    650.0
    Weak   100      10.0        90.0      0.0
    """
    if not 0 <= offshore_share < 1:
        raise InputError(f"offshore_share must be a share below 1, not {offshore_share}.")
    limits = pd.DataFrame([goals.get(stock, (np.nan, np.nan)) for stock in run.index], run.index)
    usual = (usual_share.reindex(run.index) * run).fillna(limits.mean(axis=1))
    inshore = run * (1 - offshore_share)
    escapement = np.minimum(usual.clip(limits[0].fillna(0), limits[1].fillna(np.inf)), inshore)
    return pd.DataFrame(
        {
            "run": run,
            "offshore": run - inshore,
            "escapement": escapement,
            "harvest": inshore - escapement,
        }
    )


def mean_weight(fish: pd.DataFrame, weights: Mapping[int, float]) -> pd.Series:
    """Return each row's mean weight, from its fish by age and ``weights`` by ocean age.

    An ocean age with no weight takes the nearest. Without any, the result is unknown.

    >>> mean_weight(pd.DataFrame({"1.2": [3], "1.4": [1]}), {2: 5.0, 3: 7.0}).tolist()
    [5.5]
    """
    if not weights:
        return pd.Series(np.nan, fish.index)
    each = [weights[_nearest(Age.parse(age), weights)] for age in fish.columns]
    return (fish * each).sum(axis=1) / fish.sum(axis=1)


def _nearest(age: Age, weights: Mapping[int, float]) -> int:
    if (ocean := age.ocean) is None:
        raise InputError(f"Age {age} is a total age, and weights are by ocean age.")
    return min(sorted(weights), key=lambda known: abs(known - ocean))
