"""One Excel workbook of a report's forecast, return tables and brood tables."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
import xlsxwriter

from salmonlib.core.tables import ReturnTable
from salmonlib.memo import remembered

__all__ = ["workbook"]

_LONGEST_NAME = 31  # Excel's limit for a sheet


@remembered
def workbook(
    tables: Iterable[ReturnTable],
    sheets: Mapping[str, pd.DataFrame] | None = None,
    *,
    notes: Sequence[str] = (),
) -> bytes:
    """Return an .xlsx file: any ``notes``, the ``sheets``, then each stock's returns and broods.

    Counts are single fish, unrounded. Unknown values are empty. Text is stored as text, so an
    age such as 1.2 stays a label and a name such as ``=A1`` is never run.

    >>> table = ReturnTable("Wood", pd.DataFrame({"1.2": [500]}, index=[2011]))
    >>> list(pd.read_excel(io.BytesIO(workbook([table])), None, engine="calamine"))
    ['Wood returns', 'Wood broods']
    """
    stocks = list(tables)
    parts = [("About", "", pd.DataFrame({"About this workbook": notes}))] if notes else []
    parts += [(name, "", frame) for name, frame in (sheets or {}).items()]
    parts += [(table.stock, " returns", _returns(table)) for table in stocks]
    parts += [(table.stock, " broods", _broods(table)) for table in stocks]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, ending, frame in parts:
            _write(book, _sheet_name(name, ending, book.sheetnames), frame, counts=bool(ending))
    return file.getvalue()


def _returns(table: ReturnTable) -> pd.DataFrame:
    fish = table.fish.reindex(table.escapement.index).rename_axis("return_year")
    known = table.yearly.drop(columns=["run", "recruits"], errors="ignore")
    fish = fish.assign(total=table.run, escapement=table.escapement, **known)
    return _with_stock(table.stock, fish)


def _broods(table: ReturnTable) -> pd.DataFrame:
    brood = table.to_brood()
    totals = [brood.escapement, brood.recruits, brood.recruits_per_spawner]
    return _with_stock(table.stock, pd.concat([brood.fish, *totals], axis=1))


def _with_stock(stock: str, frame: pd.DataFrame) -> pd.DataFrame:
    return pd.concat({stock: frame}, names=["stock"]).reset_index()


def _sheet_name(name: str, ending: str, taken: Iterable[str]) -> str:
    """Fit a name to Excel's rules, numbering it if another sheet has it."""
    plain = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name).strip("' ") or "Sheet"
    used = {other.casefold() for other in taken} | {"history"}
    endings = [ending, *(f" ({number}){ending}" for number in range(2, len(used) + 2))]
    choices = (plain[: _LONGEST_NAME - len(end)].rstrip("' ") + end for end in endings)
    return next(choice for choice in choices if choice.casefold() not in used)


def _write(book: xlsxwriter.Workbook, name: str, frame: pd.DataFrame, *, counts: bool) -> None:
    """Fill a sheet. In a table of ``counts`` even a fraction of a fish shows as a whole number."""
    sheet = book.add_worksheet(name)
    whole, small = (book.add_format({"num_format": code}) for code in ("#,##0", "General"))
    for column, (heading, values) in enumerate(frame.items()):
        align = "right" if pd.api.types.is_numeric_dtype(values) else "left"
        style = book.add_format({"bold": True, "bottom": 1, "align": align})
        sheet.write_string(0, column, str(heading), style)
        sheet.set_column(column, column, _width(values))
        rounded_from = 0 if counts and not str(heading).endswith(("_per_spawner", "_cv")) else 100
        for row, value in enumerate(values.tolist(), start=1):
            if isinstance(value, int | float) and math.isfinite(value):
                rounded = abs(value) >= rounded_from and not str(heading).endswith("year")
                sheet.write_number(row, column, value, whole if rounded else small)
            elif isinstance(value, str) and value:
                sheet.write_string(row, column, value)
    sheet.freeze_panes(1, 2 if counts else 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _width(values: pd.Series) -> int:
    texts = [str(values.name), *(value for value in values if isinstance(value, str))]
    return min(max(10, *map(len, texts)) + 2, 120)
