"""What a forecast run leaves for the inshore fishery."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmonlib import fmt, plots, tables
from salmonlib.core.ages import Age
from salmonlib.core.tables import ReturnTable
from salmonlib.describe import describe
from salmonlib.errors import InputError
from salmonlib.models.forecast.results import RECENT, TOTAL, Forecast

if TYPE_CHECKING:
    from salmonlib import Plot, Table

__all__ = ["PARTS", "Harvest", "divide_run", "forecast_harvest", "mean_weight"]

PARTS = {"harvest": "Inshore harvest", "escapement": "Escapement", "offshore": "Offshore catch"}


@dataclass(frozen=True, eq=False, repr=False)
class Harvest:
    """A forecast divided into offshore catch, escapement and inshore harvest, in fish.

    ``actual`` has those parts of the past runs of the ``counted`` stocks, by year; ``assumed``
    says that it was worked out from ``offshore_share``. The rest are as in `forecast_harvest`.
    """

    forecast: Forecast
    goals: Mapping[str, tuple[float, float]]
    weights: Mapping[int, float]
    offshore_share: float
    usual_share: pd.Series
    actual: pd.DataFrame
    assumed: bool = False

    @property
    def counted(self) -> list[str]:
        """The stocks whose past escapements were given."""
        return list(self.usual_share.index)

    @cached_property
    def table(self) -> pd.DataFrame:
        """``run, offshore, escapement, harvest`` by stock and ``total``.

        ``low``, ``high`` and ``pounds`` are those of the harvest.
        """
        stocks, totals = self.forecast.stocks, self.forecast.totals
        sums = {stock: [stock] for stock in stocks} | {TOTAL: list(stocks)}
        rows = {name: self._summed(each, totals.loc[name]) for name, each in sums.items()}
        return pd.DataFrame(rows).T.rename_axis("stock")

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's run and harvest beside its past runs, and last the ``total``."""
        now, recent = self.forecast, self.forecast.recent()
        runs = now.groups[now.groups["age"] == TOTAL].set_index("group")[now.totals.columns]
        sums = [
            (name, [stock for stock in stocks if stock in now.stocks], runs.loc[name])
            for name, stocks in now.grouping.items()
            if name in runs.index
        ]
        rows = {}
        for name, stocks, run in [*sums, (TOTAL, list(now.stocks), now.totals.loc[TOTAL])]:
            past = recent[stocks].sum(axis=1, skipna=False)
            spare = self._summed(stocks, run)[["harvest", "pounds"]]
            rows[name] = {**run, "last_season": past.iloc[-1], "recent_mean": past.mean(), **spare}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("group")

    @property
    def recent(self) -> pd.DataFrame:
        """The rows of ``actual`` for those of the last ten seasons that are known in full."""
        return self.actual.reindex(self.forecast.recent().index).dropna()

    @property
    def against_recent(self) -> str:
        """Words such as "20% below the mean of 2016–2025", for the ``counted`` stocks' harvest."""
        if not self.recent["harvest"].any():
            return ""
        change = fmt.against(
            self.table["harvest"][self.counted].sum(), self.recent["harvest"].mean()
        )
        return f"{change} the mean of {fmt.years(self.recent.index)}"

    @property
    def excess(self) -> float:
        """How much more than was taken the rule allows from the ``recent`` runs: 0.1 is 10%."""
        runs = self.forecast.runs.loc[self.recent.index, self.counted]
        allowed = sum(self._divided(run)["harvest"].sum() for _, run in runs.iterrows())
        return allowed / (self.recent["harvest"].sum() or np.nan) - 1

    @property
    def short(self) -> list[str]:
        """The stocks whose run, at the low end of its range, would not fill the lower goal."""
        inshore = self.forecast.totals["low"] * (1 - self.offshore_share)
        return [name for name, goal in self.goals.items() if inshore.get(name, goal[0]) < goal[0]]

    def summary(self) -> "Table":
        """Lay out the run and its parts beside recent years."""
        return tables.forecast_summary(self)

    def plot(self) -> "Plot":
        """Draw each stock's forecast as a bar of its three parts."""
        fish = self.table.drop(TOTAL)[list(PARTS)].rename(columns=PARTS)
        alt = f"The {self.forecast.year} run of {fmt.some(fish.index)}, divided into its parts."
        return plots.chart(plots.bars(fish), y="Fish", alt=alt)

    def __repr__(self) -> str:
        total = self.table.loc[TOTAL]
        lines = {name: fmt.fish(total[part]) for part, name in {"run": "Run", **PARTS}.items()}
        return describe(f"Harvest of {self.forecast.subject} in {self.forecast.year}", lines)

    def _summed(self, stocks: Sequence[str], run: pd.Series) -> pd.Series:
        """The harvest's limits come from scaling every stock to that limit of their sum."""
        fish = self.forecast.totals["forecast"][stocks]
        middle, low, high = (
            self._divided(fish * run[which] / max(run["forecast"], 1))
            for which in ("forecast", "low", "high")
        )
        weight = mean_weight(self.forecast.by_age.loc[stocks], self.weights)
        pounds = (middle["harvest"] * weight).mask(fish == 0, 0.0 if self.weights else np.nan)
        return middle.assign(low=low["harvest"], high=high["harvest"], pounds=pounds).sum(
            skipna=False
        )

    def _divided(self, run: pd.Series) -> pd.DataFrame:
        parts = divide_run(
            run, goals=self.goals, usual_share=self.usual_share, offshore_share=self.offshore_share
        )
        return parts.fillna({"escapement": run - parts["offshore"], "harvest": 0.0})


def forecast_harvest(
    forecast: Forecast,
    returns: Mapping[str, ReturnTable],
    *,
    goals: Mapping[str, tuple[float, float]] | None = None,
    weights: Mapping[int, float] | None = None,
    offshore_share: float = 0.0,
    actual: pd.DataFrame | None = None,
) -> Harvest:
    """Divide a forecast by the rule of `divide_run`, for each stock, each group and the total.

    A stock's usual escapement is the share of its run that escaped in its last ten counted
    seasons in ``returns``. With neither that nor one of ``goals``, no harvest is counted there.
    ``weights`` are pounds by ocean age. ``actual`` gives the past ``offshore``, ``escapement`` and
    ``harvest`` of ``returns`` by year; without it the offshore share is taken as constant.

    >>> import salmonlib as sl
    >>> years = range(2001, 2011)
    >>> fish = pd.DataFrame({"1.2": 600, "1.3": 400}, years)
    >>> creek = {"Creek": sl.ReturnTable("Creek", fish, pd.Series(300, years))}
    >>> forecast_harvest(sl.forecast(creek), creek).table["harvest"].to_dict()
    {'Creek': 700.0, 'total': 700.0}
    """
    fish = forecast.totals["forecast"]
    if not np.isclose(fish.drop(TOTAL).sum(), fish[TOTAL]):
        raise InputError("A harvest needs the whole forecast, and this one has only some stocks.")
    counted = [stock for stock in forecast.stocks if stock in returns]
    runs = forecast.recent(None)[counted]
    spawners = pd.DataFrame({stock: returns[stock].escapement for stock in counted}, runs.index)
    usual = pd.Series({stock: _escaped(spawners[stock], runs[stock]) for stock in counted})
    if assumed := actual is None:
        run, escapement = (each.sum(axis=1, skipna=False) for each in (runs, spawners))
        actual = pd.DataFrame({"offshore": offshore_share * run, "escapement": escapement})
        actual["harvest"] = run - actual.sum(axis=1, skipna=False)
    return Harvest(forecast, goals or {}, weights or {}, offshore_share, usual, actual, assumed)


def _escaped(spawners: pd.Series, run: pd.Series) -> float:
    years = (spawners + run).dropna().index[-RECENT:]
    return spawners[years].sum() / (run[years].sum() or np.nan)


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
