"""What the outlook reads besides the reconstruction: Togiak, and the agencies' forecasts."""

from pathlib import Path

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError
from salmonlib.io import bundled
from salmonlib.project import Project
from salmonlib.sources.bristol_bay.settings import TOGIAK, Settings
from salmonlib.sources.cunningham2012 import RIVERS

__all__ = ["FILES", "bay_forecasts", "river_forecasts", "togiak_returns"]

_RETURNS = "forecasts/returns/Bristol Bay Brood Table.csv"
_PRESEASON = "forecasts/published/Preseason.csv"
FILES = (_RETURNS, _PRESEASON)
_AGENCIES = {1: "UW-FRI", 2: "ADF&G"}


def togiak_returns(project: Project, years: pd.Index) -> ReturnTable | None:
    """Return Togiak's run by age within ``years``. It is not part of the reconstruction."""
    if not (path := project.public(_RETURNS)):
        return None
    rows = _read(path, ["YEAR", "fwAge", "oAge", "return"], "System")
    rows = rows[(rows["System"] == TOGIAK) & rows["YEAR"].isin(years)]
    if rows.empty:
        return None
    ages = [f"{fresh:.0f}.{ocean:.0f}" for fresh, ocean in rows[["fwAge", "oAge"]].to_numpy()]
    fish = rows.assign(age=ages).pivot_table("return", "YEAR", "age", aggfunc="sum")
    return ReturnTable(TOGIAK, 1000 * fish.fillna(0))  # a row is absent only for an age never seen


def river_forecasts(project: Project) -> pd.DataFrame:
    """Return the published forecasts as ``method`` (the agency), ``stock, year, forecast``."""
    if not (path := project.public(_PRESEASON)):
        return pd.DataFrame(columns=["method", "stock", "year", "forecast"])
    rows = _read(path, ["agency", "retYr", "ret"], "System")
    keys = {"method": rows["agency"].map(_AGENCIES), "stock": rows["System"], "year": rows["retYr"]}
    fish = pd.DataFrame({**keys, "forecast": 1000 * rows["ret"]})
    return fish.groupby(list(keys), as_index=False)["forecast"].sum()


def bay_forecasts(rivers: pd.DataFrame, settings: Settings) -> dict[str, pd.Series]:
    """Return each agency's forecasts for the bay with Togiak, in fish by year.

    report.toml overrides the sums of ``rivers``, which override the figures quoted in the press.
    """
    found: dict[str, dict[int, float]] = {}
    for row in bundled.load("outlook", "published").itertuples():
        found.setdefault(row.agency, {})[row.year] = 1e6 * row.forecast
    for (agency, year), rows in rivers.groupby(["method", "year"]):
        if set(rows["stock"]) == {*RIVERS, TOGIAK}:
            found.setdefault(agency, {})[year] = rows["forecast"].sum()
    for agency, forecasts in settings.published.items():
        found.setdefault(agency, {}).update(forecasts)
    return {agency: pd.Series(each, dtype=float).sort_index() for agency, each in found.items()}


def _read(path: Path, numbers: list[str], *texts: str) -> pd.DataFrame:
    remedy = "Correct it, or delete the file and run salmonlib fetch."
    try:
        rows = pd.read_csv(path, usecols=[*numbers, *texts], dtype=str).dropna(how="all")
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). {remedy}") from error
    values = rows[numbers].apply(pd.to_numeric, errors="coerce")
    for column in numbers:
        for row in values.index[~values[column].between(0, 1e12)]:
            raise InputError(f"{path}, row {row + 2}: {column} is not a count or a year. {remedy}")
    return values.join(rows[list(texts)])
