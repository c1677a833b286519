"""Put together how a table is to be read: its rows, years, stocks, ages and columns."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from salmonlib.io.numbers import is_missing, is_number
from salmonlib.io.reader import layout
from salmonlib.io.reader.age_labels import AgeLabel
from salmonlib.io.reader.blocks import Block
from salmonlib.io.reader.cells import SUMMARY, parse_year
from salmonlib.io.reader.headings import COUNTS, Heading, classify
from salmonlib.io.reader.layout import WHOLE_RUN, Value, texts
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.report import Account
from salmonlib.io.reader.rows import Rows, data_rows, fail, year_columns

__all__ = ["Plan", "make_plan"]

_NOTHING = Heading("")


@dataclass(frozen=True, eq=False)
class Plan:
    """A table, understood. ``stocks`` and ``headings`` say what each data row is about."""

    block: Block
    account: Account
    rows: Rows
    stocks: list[str]
    headings: list[Heading]
    values: list[Value]
    year_column: int
    year_kind: str | None
    """What the header says the years are: "brood", "return" or nothing."""
    other_year: int | None
    """The brood year column of a long table that has both."""
    long: bool
    european: bool

    def years_in(self, column: int | None) -> list[int | None]:
        """The year of each data row by one of the year columns."""
        if column is None or column == self.year_column:
            return list(self.rows.years)
        return [parse_year(text) for text in texts(self.block, self.rows.index, column, fill=True)]

    def years_of(self, value: Value) -> list[int | None]:
        """The year that each of a column's cells belongs to."""
        return self.years_in(value.yearly)


def make_plan(block: Block, account: Account, options: Options) -> Plan | None:
    """Understand a table. None if it has no ages and no totals of fish."""
    years = year_columns(block, options)
    _check_header(block, years)
    if not years:
        return None
    ages, measure = layout.age_columns(block), layout.measure_column(block)
    wide = not ages and any(heading.age for heading in block.headings.values())
    year_column, kind, other_year = _choose_years(block, years, long=bool(ages), wide=wide)
    rows = data_rows(block, year_column, account, repeats=bool(ages) or measure is not None)
    taken = {*years.values(), *ages, *([] if measure is None else [measure])}
    headings = _row_headings(block, rows, ages, measure, account)
    keys = list(zip(rows.years, headings, strict=True))
    names = layout.stock_columns(block, rows, keys, taken, options)
    stocks = _stock_names(block, rows, names)
    if not names:
        stocks, headings = _by_caption(rows, headings)
    headings = _without_commented(stocks, headings)
    taken |= set(names)
    if ages:
        order = [year_column] if other_year is None else [other_year, year_column]
        values = layout.long_values(block, rows, stocks, order, taken, options)
        forecasts = any("forecast" in h.text.lower() for h in block.headings.values())
        if not values and not forecasts:
            raise fail(block, block.top, None, "no column of counts. Add --column fish=HEADING.")
    elif wide:
        values = layout.wide_values(block, rows, account, options)
    else:
        values = layout.series_values(block, rows, taken, options)
    if not values:
        return None
    _describe(block, account, values, taken, "long" if ages else "wide" if wide else "")
    european = len(ages) == 2
    return Plan(
        block, account, rows, stocks, headings, values, year_column, kind, other_year,
        bool(ages), european,
    )  # fmt: skip


def _check_header(block: Block, years: dict[str, int]) -> None:
    if not years and block.has_ages():
        raise fail(
            block,
            block.top,
            None,
            "no column of four-digit years. Name it with --column brood_year=HEADING or "
            "--column return_year=HEADING.",
        )
    parts = [column for column, h in block.headings.items() if h.role == "part_age"]
    if parts := _under_ocean_title(block) if block.has_ages() else parts:
        problem = "ocean or freshwater age alone gives no brood. Head it with both, as in 1.3."
        raise fail(block, block.top, parts[0], problem)


def _under_ocean_title(block: Block) -> list[int]:
    """Columns headed by bare numbers that a line above calls ocean ages."""
    ages = {column: heading.age for column, heading in block.headings.items() if heading.age}
    title = " ".join(block.titles).lower()
    said = re.search(r"(ocean|salt ?water|sea|marine).age", title) and "total age" not in title
    return list(ages) if said and all(age.second is None for age in ages.values()) else []


def _choose_years(
    block: Block, years: dict[str, int], *, long: bool, wide: bool
) -> tuple[int, str | None, int | None]:
    """The column to go by, its kind, and a brood year column to check it against."""
    distinct: dict[tuple[str, ...], str] = {}
    for role in ("brood_year", "return_year", "year"):
        if role in years:
            cells = tuple(texts(block, block.body, years[role]))
            if cells in distinct and role == "return_year":  # both kinds, yet the same years
                distinct[cells], years = "year", {**years, "year": years[role]}
            distinct.setdefault(cells, role)
    roles = list(distinct.values())
    if len(roles) == 1:
        return years[roles[0]], None if roles[0] == "year" else roles[0].split("_")[0], None
    if long:
        brood = "brood_year" if "brood_year" in roles else "year"
        return years[next(role for role in roles if role != brood)], "return", years[brood]
    if not wide and "brood_year" in roles:
        return years["brood_year"], "brood", None
    first = block.headings[years[roles[0]]].text
    raise fail(
        block,
        block.top,
        None,
        f'two columns hold years. Say which the ages go by, as in --column "{roles[0]}={first}".',
    )


def _row_headings(
    block: Block, rows: Rows, ages: list[int], measure: int | None, account: Account
) -> list[Heading]:
    """What each row's own cells say it is: an age, catch or escapement, or a total."""
    if len(ages) == 2:
        headings = [_two_part_age(block, row, *ages) for row in rows.index]
    elif ages:
        headings = [_one_part_age(block, row, ages[0], account) for row in rows.index]
    else:
        headings = [_NOTHING] * len(rows.index)
    if measure is None:
        return headings
    measures = map(classify, texts(block, rows.index, measure, fill=True))
    return [_qualified(heading, by) for heading, by in zip(headings, measures, strict=True)]


def _qualified(heading: Heading, by: Heading) -> Heading:
    if heading.role not in ("", *WHOLE_RUN):
        return heading
    return replace(heading, role=by.role, detail=by.detail)


def _one_part_age(block: Block, row: int, column: int, account: Account) -> Heading:
    text = block.grid.cell(row, column)
    heading = classify(text)
    if heading.role in COUNTS and (heading.age or not heading.label):
        return heading
    if heading.role in ("ratio", "unused") or SUMMARY.search(text):
        return Heading(text, "unused")
    if is_missing(text) or re.fullmatch(r"(?i)others?|unaged", text):
        if text.lower() not in ("", "na") or _has_fish(block, row):
            account.warnings.append(f"{block.grid.row_label(row)} has no age, and was left out.")
        return Heading(text, "unused")
    raise fail(block, row, column, f"{text!r} is not an age. Write it as 1.3, 5_2 or 5.")


def _has_fish(block: Block, row: int) -> bool:
    columns = (column for column, h in block.headings.items() if h.role in WHOLE_RUN)
    return any(is_number(block.grid.cell(row, column)) for column in columns)


def _two_part_age(block: Block, row: int, first: int, second: int) -> Heading:
    cells = [re.sub(r"[.,]0+$", "", block.grid.cell(row, column)) for column in (first, second)]
    if any(SUMMARY.search(text) for text in cells):
        return Heading("", "fish")
    for column, text in zip((first, second), cells, strict=True):
        if not re.fullmatch("[0-9]", text):
            raise fail(block, row, column, f"{text!r} is not a number of winters. Correct it.")
    freshwater, ocean = map(int, cells)
    if block.headings[first].role == "age":
        freshwater -= ocean + 1
    if not 0 <= freshwater <= 4:
        raise fail(block, row, first, f"{freshwater} winters in fresh water is no age. Correct it.")
    return Heading("", "fish", AgeLabel(freshwater, ocean, "."))


def _stock_names(block: Block, rows: Rows, columns: list[int]) -> list[str]:
    if not columns:
        return [""] * len(rows.index)
    cells = [texts(block, rows.index, column, fill=True) for column in columns]
    # The apostrophe is what keeps a spreadsheet from running a name as a formula.
    names = [re.sub(r"^'(?=[=+@-])", "", " ".join(own).strip()) for own in zip(*cells, strict=True)]
    if not names[0]:
        raise fail(block, rows.index[0], columns[0], "the stock's name is missing. Fill it in.")
    usual: dict[str, str] = {}
    for name, _ in Counter(names).most_common():
        usual.setdefault(_spelling(name), name)
    same = {name: usual[_spelling(name)] for name in set(names)}
    return [same[name] for name in names]


def _spelling(name: str) -> str:
    """What is left of a name without the differences that are slips of typing."""
    return unicodedata.normalize("NFKC", name).casefold().replace("_", " ").rstrip(".")


def _without_commented(stocks: list[str], headings: list[Heading]) -> list[Heading]:
    """Switch off a row of "#Kenai" among the rows of Kenai."""
    off = {name for name in set(stocks) if name.startswith("#") and name.lstrip("# ") in stocks}
    return [Heading("", "unused") if s in off else h for s, h in zip(stocks, headings, strict=True)]


def _by_caption(rows: Rows, headings: list[Heading]) -> tuple[list[str], list[Heading]]:
    """Where the same years recur under several captions, each names a stock or a measure."""
    years = defaultdict(set)
    for text, year in zip(rows.captions, rows.years, strict=True):
        years[text].add(year)
    repeated = sum(map(len, years.values())) - len(set(rows.years))
    if "" in years or repeated < max(2, min(map(len, years.values())) / 2):
        return [""] * len(headings), headings
    if any(classify(text).label or classify(text).role not in COUNTS for text in years):
        return rows.captions, headings
    measures = map(classify, rows.captions)
    return [""] * len(headings), [
        _qualified(*pair) for pair in zip(headings, measures, strict=True)
    ]


def _describe(
    block: Block, account: Account, values: list[Value], taken: set[int], shape: str
) -> None:
    account.layout = {
        "long": "long, a row for each age",
        "wide": "years across, a row for each age" if block.grid.turned else "wide",
        "": "yearly totals",
    }[shape]
    if any(value.stock for value in values):
        account.layout += ", columns for each stock"
    used = taken | {value.column for value in values}
    account.ignored = [
        heading.text or block.grid.column_label(column)
        for column, heading in block.headings.items()
        if column not in used and any(texts(block, block.body, column))
    ]
    spawners = [v.heading.text for v in values if _is_yearly_escapement(v, shape)]
    if len(spawners) == 1 and spawners[0].lower() not in ("escapement", "spawners"):
        account.note(f"escapement is from {spawners[0]!r}")


def _is_yearly_escapement(value: Value, shape: str) -> bool:
    by_age = value.heading.age or (shape == "long" and value.yearly is None)
    return value.heading.role == "escapement" and not by_age
