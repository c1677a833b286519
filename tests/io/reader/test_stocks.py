"""Several stocks, several files, and the names that tie them together."""

import pandas as pd
import pytest

from salmonlib import read
from salmonlib.core.tables import ReturnTable
from salmonlib.errors import DataWarning, InputError
from salmonlib.io.workbook import workbook

AGES = ["1.2", "1.3", "2.2", "2.3"]
HEAD = ["Year", "Escapement", *AGES]


def without_spawners(truth):
    return [["Year", *AGES], *([y, *fish] for y, _, *fish in truth.by_return())]


def sheets(a, b):
    notes = [["Read me"], ["Compiled in", 2020]]
    return {"Notes": notes, "Kenai": [HEAD, *a.by_brood()], "Kasilof": [HEAD, *b.by_return()]}


def stock_column(a, b):
    rows = [["Cook Inlet", "Kenai", *r] for r in a.by_return()]
    rows += [["Cook Inlet", "Kasilof", *r] for r in b.by_return()]
    return [
        ["System", "River", *HEAD],
        *rows,
        *(["Cook Inlet", "Total", *r] for r in a.by_return()),
    ]


def named_once(a, b):
    pairs = (("Kenai", a), ("Kasilof", b))
    return [
        ["Stock", *HEAD],
        *([n * (not i), *r] for n, t in pairs for i, r in enumerate(t.by_brood())),
    ]


def stacked(a, b):
    return [["Kenai"], HEAD, *a.by_brood(), [], ["Kasilof"], HEAD, *b.by_brood()]


def dividers(a, b):
    return [HEAD, ["Kenai"], *a.by_return(), ["Kasilof"], *b.by_return()]


def side_by_side(a, b):
    rows = ([*x, "", *y] for x, y in zip(a.by_brood(), b.by_brood(), strict=True))
    return [["Kenai", *[""] * 6, "Kasilof"], [*HEAD, "", *HEAD], *rows]


def merged_names(a, b):
    rows = ([*x, *y[1:]] for x, y in zip(a.by_return(), b.by_return(), strict=True))
    return [["", "Kenai", *[""] * 4, "Kasilof"], [*HEAD, *HEAD[1:]], *rows]


def prefixed(a, b):
    head = ["Year", *(f"{name}_{text}" for name in ("Kenai", "Kasilof") for text in HEAD[1:])]
    return [head, *([*x, *y[1:]] for x, y in zip(a.by_return(), b.by_return(), strict=True))]


def column_each(a, b):
    returns = ([*x, y[2]] for x, y in zip(a.long(), b.long(), strict=True))
    spawners = ([y, a.escapement[y], b.escapement[y]] for y in a.escapement.index)
    return {
        "Returns": [["Year", "Age", "Kenai", "Kasilof"], *returns],
        "Escapement": [["Year", "KENAI", "Kasilof River"], *spawners],
        "SST": [["Year", "Kenai", "Kasilof"], [2000, 8.5, 9.5], [2001, 8.0, 9.0]],
    }


def years_across(a, b):
    head = ["Stock", "Age", *a.fish.index]
    tables = (("Kenai", a), ("Kasilof", b))
    columns = ((n, zip(HEAD, *t.by_return(), strict=True)) for n, t in tables)
    return [head, *([name, *row] for name, rows in columns for row in list(rows)[1:])]


@pytest.mark.parametrize(
    "make",
    [
        sheets,
        stock_column,
        named_once,
        stacked,
        dividers,
        side_by_side,
        merged_names,
        prefixed,
        column_each,
        years_across,
    ],
)
def test_two_stocks(make, truth, other, save, tmp_path):
    read(save(make(truth, other), "inlet")).save_reading(tmp_path / "reading.toml")
    stocks = read(reading=tmp_path / "reading.toml")
    assert list(stocks) == ["Kenai", "Kasilof"]
    truth.check(stocks["Kenai"])
    other.check(stocks["Kasilof"])


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("weir", "Escapement"),
        ("kenai_spawners", "Count"),
        ("escapement", "Kenai"),
        ("b", "Weir escapement"),
    ],
)
def test_spawners_in_a_second_file(name, heading, truth, save):
    spawners = save([["Year", heading], *truth.escapement.items()], name)
    for files in (
        [save(without_spawners(truth)), spawners],
        [spawners, save(without_spawners(truth))],
    ):
        truth.check(read(*files)["Kenai"])


def test_spawners_find_their_stock(truth, other, save):
    returns = [save(without_spawners(truth)), save(without_spawners(other), "Kasilof")]
    rows = [
        [n, *r] for n, t in (("kasilof", other), ("Kenai R.", truth)) for r in t.escapement.items()
    ]
    stocks = read(*returns, save([["River", "Year", "Spawners"], *rows], "esc"))
    truth.check(stocks["Kenai"])
    other.check(stocks["Kasilof"])
    with pytest.raises(InputError, match="'weir' matches no stock"):
        read(*returns, save([HEAD[:2], *truth.escapement.items()], "weir"))


def test_another_rivers_spawners_are_not_borrowed(truth, other, save):
    book = save(
        {"Kenai": without_spawners(truth), "Kasilof": [HEAD[:2], *other.escapement.items()]}
    )
    with pytest.warns(DataWarning, match="'Kasilof' matches no stock"):
        truth.check(read(book)["Kenai"], escapement=False)


def test_two_views_of_one_stock_must_agree(truth, other, save):
    both = {"Brood table": [HEAD, *truth.by_brood()], "Returns": [HEAD, *truth.by_return()]}
    truth.check(read(save(both))["Kenai"])
    both["Returns"] = [HEAD, *other.by_return()]
    with pytest.raises(InputError, match=r"disagrees with .* sheet 'Brood table'.*--sheet"):
        read(save(both))
    other.check(read(save(both), sheet="returns")["Kenai"])


def test_sheets_that_are_not_counts(truth, save):
    shares = [["Year", *AGES], *([y, 25, 25, 30, 20] for y in range(2000, 2005))]
    lengths = [["Year", *AGES], [2000, 510, 560, 515, 570]]
    book = save({"Kenai": [HEAD, *truth.by_return()], "Age comp": shares, "Lengths": lengths}, "x")
    stocks = read(book)
    assert list(stocks) == ["Kenai"]
    truth.check(stocks["Kenai"])


def test_choosing_and_naming(truth, other, save):
    path = save(sheets(truth, other))
    other.check(read(path, only="kasilof", name="Tustumena")["Tustumena"])
    with pytest.raises(InputError, match="The stocks are 'Kenai', 'Kasilof'"):
        read(path, only="Wood")
    assert list(read(path.parent)) == ["Kenai", "Kasilof"]


def test_names_that_look_like_something_else(save):
    rows = [["Stock", "Year", 4], ["# 2 Creek", 2001, 5], ["Kenai", 2001, 6], ["#Kenai", 2002, 7]]
    stocks = read(save([*rows, ["KENAI.", 2002, 8]]))
    assert {name: list(table.run) for name, table in stocks.items()} == {
        "# 2 Creek": [5],
        "Kenai": [6, 8],
    }
    rivers = {name: [["Year", "Age 4"], [2001, 5]] for name in ("Salmon River", "Fish River")}
    assert list(read(save(rivers))) == list(rivers)
    assert list(read(save("Year,Age,A,B,C\n2001,4,1,2,3\n2001,5,4,5,6\n"))) == ["A", "B", "C"]


def test_units_on_a_sheet_of_notes(truth, save):
    book = save({"Notes": [["All counts are in thousands."]], "Kenai": [HEAD, *truth.by_return()]})
    with pytest.warns(DataWarning, match="--units thousands"):
        read(book)


def test_a_reports_workbook_reads_back(truth, other, tmp_path):
    tables = [ReturnTable(n, t.fish, t.escapement) for n, t in (("A/B", truth), ("=C", other))]
    ahead = {
        "stock": "A/B",
        "year": 2020,
        "age": AGES,
        "forecast": 5,
        "low": [1, 2, 3, 4],
        "high": 9,
    }
    (path := tmp_path / "report.xlsx").write_bytes(workbook(tables, {"Next": pd.DataFrame(ahead)}))
    stocks = read(path)
    assert list(stocks) == ["A/B", "=C"]
    other.check(stocks["=C"])
