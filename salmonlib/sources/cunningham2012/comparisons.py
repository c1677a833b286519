"""The report's tables beside the traditional ones, our refit and the authors' latest."""

from collections.abc import Mapping

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.io.reader import read
from salmonlib.memo import remembered
from salmonlib.models.reconstruction import Reconstruction
from salmonlib.project import Project
from salmonlib.sources.cunningham2012.data import RIVERS, printed_returns
from salmonlib.sources.cunningham2012.latest import has_agency_data
from salmonlib.sources.mueller2011 import data as mueller

__all__ = ["against_traditional", "compare_runs"]

_AUTHORS = "bristol-bay/reference/return_tables"


@remembered
def against_traditional(returns: Mapping[str, ReturnTable]) -> pd.DataFrame:
    """Divide each brood's recruits and escapement by the traditional ones in Mueller (2011).

    The columns are ``recruits``, ``escapement`` and ``recruits_per_spawner``, each by river.
    Where either Igushik escapement is illegible, the two are taken to be the same tower count.

    >>> ratios = against_traditional(printed_returns())
    >>> round(float(ratios["recruits_per_spawner"]["Wood"].mean()), 2)
    1.12
    """
    rivers = pd.concat({r: _ratios(table) for r, table in returns.items()}, axis=1, sort=True)
    return rivers.swaplevel(axis=1)


def compare_runs(fit: Reconstruction, project: Project | None = None) -> pd.DataFrame:
    """Set each fitted ``run`` beside the ``printed`` one and the authors' ``latest``, in fish.

    The index is stock and year. The printed run is of the ages fitted. The latest tables come
    with the public data, and are unknown without them.
    """
    ages = fit.fishery.age_labels
    in_print = {river: t.fish.filter(ages).sum(axis=1) for river, t in printed_returns().items()}
    runs = fit.totals().set_index(["stock", "year"])[["run"]]
    latest = _authors_latest(project or Project.current())
    return runs.assign(printed=pd.concat(in_print), latest=latest)


def _ratios(returns: ReturnTable) -> pd.DataFrame:
    brood, river = returns.to_brood(), returns.stock
    recruits = brood.recruits / (1000 * mueller.printed(f"returns_{river.lower()}")["total"])
    escapement = brood.escapement / mueller.spawners(river).escapement
    table = pd.DataFrame({"recruits": recruits, "escapement": escapement})
    table = table.loc[returns.fish.index[0] :]  # the report has no earlier escapements
    table = table.fillna({"escapement": 1.0} if river == "Igushik" else {}).dropna()
    return table.assign(recruits_per_spawner=table["recruits"] / table["escapement"])


@remembered
def _authors_latest(project: Project) -> pd.Series | float:
    paths = [path for river in RIVERS if (path := project.public(f"{_AUTHORS}/{river}.csv"))]
    if len(paths) < len(RIVERS) or not has_agency_data(project):
        return float("nan")
    return pd.concat({river: table.run for river, table in read(*paths).items()})
