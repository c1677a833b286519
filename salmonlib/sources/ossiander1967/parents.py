"""What the report knew of each river's broods, from which it forecast their returns and ages."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError
from salmonlib.memo import remembered
from salmonlib.models.power_ricker import PowerRicker, mean_return_per_spawner
from salmonlib.sources.ossiander1967.catches import spawners
from salmonlib.sources.ossiander1967.data import RIVERS, printed
from salmonlib.sources.ossiander1967.forecast import age_cells

__all__ = ["Ages", "ages", "broods", "curves", "escapements", "expected_returns"]


class Ages(NamedTuple):
    """By brood year: past ``returns`` by age, and the shares of the ``smolts`` and ``parents``."""

    returns: pd.DataFrame
    smolts: pd.DataFrame | None
    parents: pd.DataFrame


def broods() -> pd.DataFrame:
    """Appendix Table 23: each river's escapement ``E`` and its return ``R``, in millions.

    >>> broods().loc[1952, "Togiak"].to_dict()
    {'E': 0.102, 'R': 0.225}
    """
    table = printed("escapement_return", "river", "brood_year").set_axis(["E", "R"], axis="columns")
    rivers = pd.concat({river: table.loc[river] for river in RIVERS}, axis="columns")
    return rivers.sort_index().rename_axis("Brood")


def curves() -> dict[str, PowerRicker]:
    """The nine printed curves, for escapement and return in millions. Snake River has none.

    >>> curves()["Wood"]
    PowerRicker(a=9.9597, b=1.700497, c=1.281216)
    """
    return {river: PowerRicker(*row) for river, *row in printed("curves", "river").itertuples()}


def escapements() -> dict[str, pd.Series]:
    """Each river's escapements of 1961 to 1963, the parents of the 1967 run, in millions.

    >>> escapements()["Togiak"].to_dict()
    {1961: 0.095, 1962: 0.047, 1963: 0.102}
    """
    table = printed("river_forecasts", "river", "brood_year")["escapement"]
    return {river: table[river] for river in RIVERS}


def expected_returns(
    curves: Mapping[str, PowerRicker], *, floors: Mapping[str, float] | None = None
) -> pd.Series:
    """The millions that some curves expect of those parents, by river and brood year.

    ``floors`` gives a river the least return to expect. A river without a curve gets its mean
    return per spawner.

    >>> expected_returns(curves(), floors={"Kvichak": 0.3})["Kvichak"].round(1).to_dict()
    {1961: 6.6, 1962: 2.7, 1963: 0.3}
    """
    past, floors, returns = broods(), floors or {}, {}
    for river in {*curves, *floors}:
        _check(river)
    for river, parents in escapements().items():
        if river in curves:
            expected = pd.Series(curves[river].predict(parents), parents.index)
        else:
            expected = parents * mean_return_per_spawner(past[river, "E"], past[river, "R"])
        returns[river] = expected.clip(lower=floors.get(river, 0))
    return pd.concat(returns, names=["River", "Brood"])


@remembered
def ages(river: str) -> Ages:
    """What a river's probability tree needs, for the ages that the report forecast there.

    Smolts were sampled in four rivers, and their shares are rounded to tenths, as the report used
    them. The parents are Mueller's (2011) spawners; the inshore run stands in for rivers and ages
    without any.

    >>> ages("Kvichak").smolts.loc[1961].to_dict()
    {1: 0.1, 2: 0.9}
    """
    _check(river)
    forecast = list(age_cells().loc[river].dropna().index)
    combined, inshore = (
        printed(name, "river", "year").loc[river, forecast]
        for name in ("combined_runs", "inshore_runs")
    )
    smolts = printed("smolts", "brood_year")
    smolts = smolts[smolts.pop("river") == river].set_axis([1, 2], axis="columns").round(1)
    returns = ReturnTable(river, combined).to_brood().fish
    return Ages(returns, None if smolts.empty else smolts, _parents(inshore, spawners(river)))


def _parents(inshore: pd.DataFrame, counted: pd.DataFrame) -> pd.DataFrame:
    shares = inshore.div(inshore.sum(axis="columns"), axis="index")
    scale = shares[counted.columns].sum(axis="columns") / counted.sum(axis="columns")
    shares.update(counted.mul(scale, axis="index"))
    return shares


def _check(river: str) -> None:
    if river not in RIVERS:
        raise InputError(f"The report forecasts no {river!r}. Choose from {', '.join(RIVERS)}.")
