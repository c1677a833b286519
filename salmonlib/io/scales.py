"""A user's scale measurements, and the conditions that the fish met."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.core.zones import years_after_spawning, zones_among
from salmonlib.errors import InputError
from salmonlib.io.columns import Columns, read_columns
from salmonlib.io.numbers import is_missing

__all__ = ["read_environment", "read_scales"]

_STOCK = {"stock": ["river", "system", "population"]}
_YEARS = {"brood_year": ["brood", "by"], "return_year": ["sample_year", "run_year", "year"]}
_SEXES = {
    **dict.fromkeys(["m", "male", "1"], "M"),
    **dict.fromkeys(["f", "female", "2"], "F"),
    **dict.fromkeys(["u", "0", "3"], None),
}


def read_scales(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a text table or workbook with a row for each fish.

    It needs ``age`` (1.3, 13 or 5_2), ``brood_year`` or ``return_year``, and the width of one or
    more zones (``FW1``, ``SW1``, ``SW2``, ...), all in one unit. ``stock`` and ``sex`` (M and F,
    or 1 and 2) are optional, and other columns are ignored. A blank or zero width is unknown.

    Returns ``stock``, ``brood_year``, ``age``, ``sex`` and the zones.
    """
    zones: dict[str, list[str]] = {
        f"{water}{n}": [] for water in ("FW", "SW") for n in range(1, 10)
    }
    optional = {**_STOCK, **_YEARS, "sex": ["gender"], **zones}
    table = read_columns(path, {"age": ["european_age", "age_class"]}, optional=optional)
    ages = [_age(table, row, text) for row, text in enumerate(table.text("age"))]
    widths = pd.DataFrame({zone: _widths(table, zone, ages) for zone in zones_among(table.found)})
    if widths.isna().all(axis=None):
        raise InputError(f"{path}: no growth was found. Name the columns FW1, SW1, SW2 and so on.")
    fish = {
        "stock": _stocks(table) if "stock" in table else Path(path).stem,
        "brood_year": _brood_years(table, ages),
        "age": [str(age) for age in ages],
        "sex": _sexes(table) if "sex" in table else None,
    }
    return pd.DataFrame(fish).join(widths.dropna(axis=1, how="all"))


def read_environment(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a table with a row for each calendar ``year`` and a column for each variable.

    With a ``stock`` column, a row that names a stock holds for that stock, and a row that names
    none holds for all. Returns ``year``, ``stock`` (empty text for all) and the variables.
    """
    table = read_columns(path, {"year": ["calendar_year", "yr"]}, optional=_STOCK)
    stocks = table.text("stock") if "stock" in table else ""
    frame = pd.DataFrame({"year": table.years("year"), "stock": stocks})
    table.refuse(frame.duplicated(), "year", "this year occurs twice. Remove one row.")
    if not table.others:
        raise InputError(f"{path}: there are no variables. Add a column for each beside the year.")
    return frame.join(table.frame(table.others))


def _age(table: Columns, row: int, text: str) -> Age:
    european = ".".join(text) if re.fullmatch(r"\d\d", text) else text.replace(",", ".")
    try:
        age = Age.parse(european)
    except InputError:
        age = None
    if age is None or age.freshwater is None:
        raise InputError(
            f"{table.where(row, 'age')}: {text!r} does not give the winters in fresh water and at "
            "sea. Write it as 1.3, or remove the row."
        )
    return age


def _widths(table: Columns, zone: str, ages: list[Age]) -> np.ndarray:
    widths = table.numbers(zone, negative=False)
    widths[widths == 0] = np.nan
    lacking = {age for age in set(ages) if years_after_spawning(zone, age) is None}
    for row in np.flatnonzero(~np.isnan(widths) & [age in lacking for age in ages]).tolist():
        raise InputError(
            f"{table.where(row, zone)}: a fish aged {ages[row]} has no {zone} zone. "
            "Correct the age, or move plus growth to a column of another name."
        )
    return widths


def _brood_years(table: Columns, ages: list[Age]) -> np.ndarray:
    if "return_year" not in table:
        if "brood_year" in table:
            return table.years("brood_year")
        raise InputError(f"{table.grid.name}: there is no year. Add brood_year or return_year.")
    broods = table.years("return_year") - [age.total for age in ages]
    given = table.years("brood_year") if "brood_year" in table else broods
    for row in np.flatnonzero(given != broods).tolist():
        raise InputError(
            f"{table.where(row, 'brood_year')}: the return year and the age {ages[row]} give "
            f"{broods[row]}, not {given[row]}. Correct one of the three."
        )
    return broods


def _stocks(table: Columns) -> list[str]:
    """Take each name as it was first typed, so that YUKON and Yukon are one stock."""
    names, spellings = table.text("stock"), dict[str, str]()
    if "" in names:
        raise InputError(f"{table.where(names.index(''), 'stock')}: the stock is blank. Name it.")
    return [spellings.setdefault(name.casefold(), name) for name in names]


def _sexes(table: Columns) -> list[str | None]:
    typed = table.text("sex")
    for text in dict.fromkeys(typed):
        if text.lower() not in _SEXES and not is_missing(text):
            raise InputError(
                f"{table.where(typed.index(text), 'sex')}: {text!r} is not a sex. "
                "Write M or F, or leave it blank."
            )
    return [_SEXES.get(text.lower()) for text in typed]
