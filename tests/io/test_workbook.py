import io

import openpyxl
import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.io.workbook import workbook


def table(name):
    fish = pd.DataFrame({"1.2": [10, 0], "1.3": [None, 40.5]}, index=[2004, 2005])
    return ReturnTable(name, fish, pd.Series({2000: 25}))


def opened(*arguments, **options):
    return openpyxl.load_workbook(io.BytesIO(workbook(*arguments, **options)))


def test_zero_and_unknown_stay_distinct():
    book = opened([table("Wood")])
    returns, broods = (list(book[name].values) for name in ("Wood returns", "Wood broods"))
    assert returns[0] == ("stock", "return_year", "1.2", "1.3", "total", "escapement")
    assert returns[-2:] == [
        ("Wood", 2004, 10, None, None, None),
        ("Wood", 2005, 0, 40.5, 40.5, None),
    ]
    assert ("Wood", 2000, 10, 40.5, 25, 50.5, 2.02) in broods


def test_users_text_stays_text():
    names = ["=1+1", "{=A1}", "https://example.org", "007"]
    sheets = {"Forecast": pd.DataFrame({"=B2": names})}
    book = opened(map(table, names), sheets, notes=["=SUM(A:A)"])
    assert [cell.value for cell in book["Forecast"]["A"]] == ["=B2", *names]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_any_stock_name_gets_a_sheet_of_its_own():
    names = ["A/B", "a:b", "'quoted'", "x" * 40 + "1", "x" * 40 + "2", "[]"]
    book = opened(map(table, names))
    assert [sheet["A2"].value for sheet in book] == names * 2
    assert max(map(len, book.sheetnames)) <= 31
