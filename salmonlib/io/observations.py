"""Read the state-space model's input: a row for each year, named as in the report's code."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import InputError
from salmonlib.io.columns import Columns, read_columns
from salmonlib.io.grid import read_grids
from salmonlib.models.state_space import StockObservations

__all__ = ["holds_observations", "read_observations"]

_REQUIRED = {"year": ["return year", "yr"], "S_obs": [], "C_obs": ["H_obs"]}
_OPTIONAL = {"S_cv": ["cv_S"], "C_cv": ["cv_C", "H_cv", "cv_H"], "n": [], "stock": []}
_OWN_HEADING = re.compile(r"[SCH][ _.]?obs", re.IGNORECASE)
_AGE_HEADING = re.compile(r"x[_.]?(\d\d?|\d[._]\d)", re.IGNORECASE)
_LARGEST_CV = 3


def holds_observations(path: str | os.PathLike[str]) -> bool:
    """Say whether a file is in this layout, and not a table of returns."""
    rows = (row for grid in read_grids(path) for row in grid.rows)
    return any(_OWN_HEADING.fullmatch(cell) for row in rows for cell in row)


def read_observations(
    path: str | os.PathLike[str],
    *,
    escapement_cv: float | None = None,
    harvest_cv: float | None = None,
    age_sample: float | None = None,
    name: str | None = None,
    ignore: Sequence[str] = (),
    decimal: str | None = None,
) -> StockObservations:
    """Read ``year, S_obs, S_cv, C_obs, C_cv, n, x4, x5, ...``; other columns are covariates.

    ``S_obs`` is escapement and ``C_obs`` harvest, in fish. The ``x`` columns are the age sample
    (``x5`` or ``x1.3``), as counts or shares, and ``n`` is its effective size. A covariate is on
    the row of its brood year. The first three options stand in for ``S_cv``, ``C_cv`` and ``n``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "Kenai.csv")
    ...     _ = path.write_text("year,S_obs,C_obs,n,x4,x5,sst\\n2001,900,400,50,0.3,0.7,8.1")
    ...     observed = read_observations(path, escapement_cv=0.2, harvest_cv=0.1)
    >>> observed.stock, observed.aged.loc[2001].tolist(), list(observed.covariates)
    ('Kenai', [15.0, 35.0], ['sst'])
    """
    table = read_columns(path, _REQUIRED, optional=_OPTIONAL, decimal=decimal)
    stock, years = _stock(table, Path(path).stem), pd.Index(table.years("year", earliest=0))
    table.refuse(years.duplicated(), "year", "this year occurs twice. Remove one row.")
    for heading in (heading for heading in ignore if heading not in table.header):
        raise InputError(f"{table.grid.name}: there is no column {heading!r} to ignore.")
    others = [column for column in table.others if table.header[column] not in ignore]
    ages = [column for column in others if _AGE_HEADING.fullmatch(table.header[column])]
    escapement = pd.Series(table.numbers("S_obs", negative=False), years)
    harvest = pd.Series(table.numbers("C_obs", negative=False), years)
    table.refuse(escapement == 0, "S_obs", "the escapement is zero. Leave it empty if not counted.")
    return StockObservations(
        stock=name or stock,
        escapement=escapement,
        escapement_cv=_cv(table, "S_cv", escapement, escapement_cv, "--escapement-cv"),
        harvest=harvest,
        harvest_cv=_cv(table, "C_cv", harvest, harvest_cv, "--harvest-cv"),
        aged=_aged(table, ages, age_sample).set_axis(years),
        covariates=_covariates(table, [c for c in others if c not in ages]).set_axis(years),
    )


def _stock(table: Columns, default: str) -> str:
    names = table.text("stock") if "stock" in table else [default]
    second = [name not in ("", names[0]) for name in names]
    table.refuse(second, "stock", "a second stock. Give each its own file.")
    return names[0] or default


def _cv(
    table: Columns, column: str, counts: pd.Series, given: float | None, option: str
) -> float | pd.Series:
    if given is not None:
        return given
    if column not in table:
        raise InputError(
            f"{table.grid.name}: no column named {column!r}. Add it, or give {option}."
        )
    values = table.numbers(column)
    problem = f"a count needs its CV, above 0 and at most {_LARGEST_CV}. Write 20% as 0.2."
    table.refuse((counts > 0) & ~((values > 0) & (values <= _LARGEST_CV)), column, problem)
    return pd.Series(values, counts.index)


def _aged(table: Columns, columns: list[int], given: float | None) -> pd.DataFrame:
    """Read the age samples, scaled to their effective sizes."""
    if not columns:
        raise InputError(f"{table.grid.name}: there are no age columns. Head them x4, x5 or x1.3.")
    counts = np.column_stack([table.numbers(column, negative=False) for column in columns])
    totals = np.nansum(counts, axis=1)
    for record, age in np.argwhere(np.isnan(counts) & (totals > 0)[:, None]):
        raise InputError(
            f"{table.where(record, columns[age])}: the count is empty. "
            "Write 0 if the sample had none, or leave the whole sample empty."
        )
    scale = _sample_sizes(table, totals, given) / np.where(totals > 0, totals, np.nan)
    return pd.DataFrame(counts * scale[:, None], columns=[_age(table, c) for c in columns])


def _sample_sizes(table: Columns, totals: np.ndarray, given: float | None) -> np.ndarray:
    if given is not None:
        if not 0 < given < np.inf:
            raise InputError(f"--age-sample is {given:g}. Give a number above zero.")
        return np.full(len(table), given)
    if "n" in table:
        sizes = table.numbers("n", negative=False)
        table.refuse(np.isnan(sizes) & (totals > 0), "n", "the sample's size is missing. Add it.")
        return sizes
    if 0 < totals.max() < 1.5:
        raise InputError(
            f"{table.grid.name}: the ages are shares. Add a column 'n' of effective sample "
            "sizes, or give --age-sample."
        )
    return totals


def _age(table: Columns, column: int) -> str:
    try:
        return str(Age.parse(table.header[column][1:].lstrip("_.")))
    except InputError as error:
        raise InputError(
            f"{table.grid.name}, column {table.header[column]!r}: {error} "
            "If it is a covariate, rename it."
        ) from None


def _covariates(table: Columns, columns: list[int]) -> pd.DataFrame:
    try:
        return table.frame(columns)
    except InputError as error:
        raise InputError(f"{error} If the column is not a covariate, leave it out.") from None
