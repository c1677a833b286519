"""Read a table's numbers into one part for each stock."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import InputError
from salmonlib.io.numbers import decimal_mark, parse_number
from salmonlib.io.reader.age_labels import AgeLabel, resolve_ages
from salmonlib.io.reader.blocks import Block
from salmonlib.io.reader.headings import COUNTS, Heading
from salmonlib.io.reader.layout import WHOLE_RUN, Value, texts
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.plan import Plan
from salmonlib.io.reader.report import Account, listing
from salmonlib.io.reader.rows import fail
from salmonlib.io.reader.units import UNSTATED, unit_scales

__all__ = ["Key", "Part", "Series", "read_parts"]


_MOST_FISH = 1e11


class Key(NamedTuple):
    """One series of a stock. Ages that share a role and a detail belong together."""

    role: str
    detail: str
    age: Age | None


@dataclass
class Series:
    """Values by year as typed, with the row of each, and the fish that one unit stands for."""

    column: int
    scale: float
    values: dict[int, float] = field(default_factory=dict)
    rows: dict[int, int] = field(default_factory=dict)

    def typed(self) -> pd.Series:
        """The known values, unscaled."""
        years = sorted(year for year, value in self.values.items() if not math.isnan(value))
        return pd.Series([self.values[year] for year in years], pd.Index(years, dtype=int), float)

    def fish(self) -> pd.Series:
        """The known values in single fish."""
        return self.typed() if self.scale == 1 else (self.typed() * self.scale).round(6)


@dataclass(eq=False)
class Part:
    """What one table says about one stock. ``stock`` is empty if the table does not name it."""

    stock: str
    plan: Plan
    series: dict[Key, Series] = field(default_factory=dict)

    @property
    def account(self) -> Account:
        """The account of its table."""
        return self.plan.account

    def has_ages(self) -> bool:
        """Whether it has any count at age."""
        by_age = (one for key, one in self.series.items() if key.age)
        return any(not math.isnan(value) for one in by_age for value in one.values.values())

    def yearly(self, *roles: str) -> dict[Key, Series]:
        """The series without an age that have these roles."""
        return {key: one for key, one in self.series.items() if not key.age and key.role in roles}

    def place(self, year: int) -> str:
        """The first row of a year, with the year."""
        rows = [one.rows[year] for one in self.series.values() if year in one.rows]
        return f"{self.plan.block.grid.row_label(min(rows))} ({year})" if rows else str(year)


def read_parts(plan: Plan, options: Options) -> list[Part]:
    """Parse every cell that the plan uses."""
    ages, scales = _ages(plan, options), unit_scales(plan, options)
    decimal = _decimal(plan, options)
    parts: dict[str, Part] = {}
    seen: Counter[object] = Counter()
    for value in plan.values:
        heading = value.heading
        age = heading.age and ages[heading.age]
        seen[twin := (value.stock, heading.detail, _family(heading.role), age)] += 1
        years = plan.years_of(value)
        cells = texts(plan.block, plan.rows.index, value.column)
        for record, (row, text) in enumerate(zip(plan.rows.index, cells, strict=True)):
            key = _key(value, plan.headings[record], ages, seen[twin])
            if key is None or (year := years[record]) is None:
                continue
            stock = " ".join(filter(None, (plan.stocks[record], value.stock)))
            if (part := parts.get(stock.casefold())) is None:
                part = parts[stock.casefold()] = Part(stock, plan)
            if (series := part.series.get(key)) is None:
                scale = scales[value.column]["escapement" if key.role == "escapement" else "fish"]
                series = part.series[key] = Series(value.column, scale)
            number = _number(plan.block, row, value.column, text, decimal)
            if number * series.scale > _MOST_FISH:
                problem = f"{text} makes {number * series.scale:.3g} fish. Correct it, or --units."
                raise fail(plan.block, row, value.column, problem)
            _store(plan, series, value, year, row, number)
    if plan.other_year is not None:
        _check_both_years(plan, ages)
    _unscale_spawners(plan, list(parts.values()), options)
    if options.age and not ages:
        for part in parts.values():
            _give_one_age(part, Age.parse(options.age))
    return list(parts.values())


def _unscale_spawners(plan: Plan, parts: list[Part], options: Options) -> None:
    """A title's "returns in thousands" does not cover spawners that would then dwarf them."""
    for part in parts if not options.units else ():
        for spawners in part.yearly("escapement").values():
            if spawners.scale == 1 or plan.block.headings[spawners.column].units:
                continue
            run = pd.Series(
                [one.fish().mean() for key, one in part.series.items() if key.age]
            ).sum()
            if run and spawners.fish().mean() > 50 * run and not part.yearly("run", "catch"):
                spawners.scale = 1
                plan.account.note("the escapement is too large for those units, and is in fish")


def _give_one_age(part: Part, age: Age) -> None:
    """Take a table's recruits, or else its run, as fish of a single age."""
    totals = part.yearly("recruits") or part.yearly("run") or part.yearly("fish")
    if totals and (part.yearly("escapement", "run", "recruits") or not part.stock):
        part.series[Key("fish", "", age)] = next(iter(totals.values()))
        part.account.note(f"every fish is taken to be age {age}")


def _family(role: str) -> str:
    return "fish" if role in WHOLE_RUN else role


def _key(value: Value, row: Heading, ages: dict[AgeLabel, Age], copy: int) -> Key | None:
    """Combine what a cell's column and its row say it is."""
    column = value.heading
    if value.yearly is not None:
        return Key(column.role, column.text, None)
    if row.role not in ("", *COUNTS):
        return None
    label = column.age or row.age
    age = ages[label] if label else None
    role = row.role if row.role and column.role in WHOLE_RUN else column.role
    detail = " ".join(filter(None, (column.detail, row.detail, f"#{copy}" * (copy > 1))))
    return Key(_family(role) if age else role, detail, age)


def _number(block: Block, row: int, column: int, text: str, decimal: str) -> float:
    try:
        number = parse_number(text, decimal=decimal)
    except ValueError as error:
        remedy = "Correct it, leave it empty if unknown, or leave the column out with --ignore."
        raise fail(block, row, column, f"{error}. {remedy}") from None
    if number < 0:
        raise fail(
            block, row, column, f"{text} is negative. Correct it, or leave it empty if unknown."
        )
    return abs(number)  # -0 is 0


def _store(plan: Plan, series: Series, value: Value, year: int, row: int, number: float) -> None:
    if year in series.values:
        earlier = series.values[year]
        if value.yearly is None:
            raise _duplicate(plan, year, series.rows[year], row)
        if math.isnan(number) or number == earlier:
            return
        if not math.isnan(earlier):
            other = plan.block.grid.row_label(series.rows[year])
            problem = (
                f"{number:,.10g} for {year}, but {other} has {earlier:,.10g}. Make them agree."
            )
            raise fail(plan.block, row, value.column, problem)
    series.values[year], series.rows[year] = number, row


def _duplicate(plan: Plan, year: int, first: int, second: int) -> InputError:
    block, grid = plan.block, plan.block.grid
    remedy = "Correct the year or delete one of them."
    for column, heading in block.headings.items():
        differs = grid.cell(first, column) != grid.cell(second, column)
        if differs and heading.text and heading.role in ("", "stock"):
            remedy += f' If they are different stocks, add --column "stock={heading.text}".'
            break
    what = f"year {year}" + " and its age" * plan.long
    return fail(block, second, None, f"duplicate {what}, also in {grid.row_label(first)}. {remedy}")


def _ages(plan: Plan, options: Options) -> dict[AgeLabel, Age]:
    headings = [*(value.heading for value in plan.values), *plan.headings]
    labels = [heading.age for heading in headings if heading.age]
    if not labels:
        return {}
    notation = options.age_notation
    if plan.european or (
        not notation and all(re.match(r"R\d_", h.text) for h in headings if h.age)
    ):
        notation = "european" if plan.european or max(x.first for x in labels) < 4 else None
    try:
        ages, name = resolve_ages(labels, notation)
    except InputError as error:
        raise fail(plan.block, plan.block.top, None, str(error)) from None
    plan.account.layout += f"; {name} ages {listing(sorted(set(ages.values())), most=20)}"
    if Age(1) in ages.values():
        plan.account.warnings.append(
            "age 1 is read as a total age, counted from the parents' spawning. If these are ocean "
            "ages, the broods are wrong: write them with their freshwater age, as in 1.1."
        )
    if any(label.joint == "date" for label in labels):
        plan.account.note("a spreadsheet had turned ages into dates; check the ages above")
    return ages


def _check_both_years(plan: Plan, ages: dict[AgeLabel, Age]) -> None:
    broods = plan.years_in(plan.other_year)
    for row, year, brood, heading in zip(
        plan.rows.index, plan.rows.years, broods, plan.headings, strict=True
    ):
        if heading.age and brood and year - brood != ages[heading.age].total:
            raise fail(
                plan.block,
                row,
                None,
                f"fish of age {ages[heading.age]} from brood {brood} return in "
                f"{brood + ages[heading.age].total}, not {year}. Correct the row, or leave one "
                "year column out with --ignore.",
            )


def _decimal(plan: Plan, options: Options) -> str:
    block = plan.block
    cells = [c for value in plan.values for c in texts(block, plan.rows.index, value.column)]
    headings = [*(value.heading for value in plan.values), *plan.headings[:20]]
    commas = any(heading.age and re.search(r"\d,\d", heading.text) for heading in headings)
    delimiter = ";" if commas and block.grid.delimiter != "," else block.grid.delimiter
    try:
        counts = plan.account.units == UNSTATED
        mark = options.decimal or decimal_mark(cells, delimiter=delimiter, counts=counts)
    except ValueError as error:
        if not commas:
            raise fail(block, None, None, f"{error}. Add --decimal . or --decimal ,") from None
        mark = ","
    if mark == ",":
        plan.account.form += ", decimal commas"
    return mark
