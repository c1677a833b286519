"""What is wrong is named by row; what is ambiguous names the option that settles it."""

import datetime

import numpy as np
import pytest

from salmonlib import read
from salmonlib.errors import DataWarning, InputError

HEAD = "Return year,Escapement,1.2,1.3\n"
AGES = ["1.2", "1.3", "2.2", "2.3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            HEAD + "2001,50,200,300\n2002,50,-200,300\n",
            r"row 3, column C \('1.2'\): -200 is negative",
        ),
        (
            HEAD + "2001,50,200,300\n\n2001,50,200,300\n",
            "row 4: duplicate year 2001, also in row 2",
        ),
        (HEAD + "2001,50,about 200,300\n", "row 2, column C.*'about 200' is not a number"),
        (HEAD + "2001,50,inf,300\n", "not a number"),
        (HEAD + "2001,50,1,200,300\n2002,50,200,300\n", "row 2: 5 cells under a header of 4"),
        (HEAD + "2001,50,1,200,\n2002,50,200,300\n", "row 2: 5 cells under a header of 4"),
        (HEAD + "2001,50,200,300\n,50,200,300\n2003,50,200,300\n", "row 3.*year is missing"),
        (HEAD + "2001,50,200,300\n2OO2,50,200,300\n", "row 3.*'2OO2' is not a year"),
        (HEAD + "2001,50,200,300\n2002,50,200,300\n2903,5,2,3\n", "row 4.*2903 is far from"),
        (HEAD + '2001,50,200.5,300.25\n2002,50,"200,5",300\n', "row 3.*'200,5' is not a number"),
        ("Year,1.2,1.3,1.2\n2001,500,600,700\n", "column D.*duplicate column, after column B"),
        ("Year,1.2,1.3,1.2.1\n2001,500,600,700\n", "age 1.2 has a duplicate column"),
        ("Year,1.2,1.3,Age 5\n2001,500,600,700\n", "total age 5 stands among"),
        ("Year,Ocean 2,Ocean 3\n2001,500,600\n", "ocean or freshwater age alone"),
        (",Ocean age\nYear,2,3\n2001,500,600\n", "ocean or freshwater age alone"),
        ("Year,Ocean age,Fish\n2001,2,600\n2001,3,700\n", "ocean age alone"),
        ("Year,Age,Fish\n2001,1.2,600\n2001,old,700\n", "row 3.*'old' is not an age"),
        ("Year,Age,Fish\n2001,1.2,600\n2001,1.3,5\n2001,1.2,700\n", "row 4: duplicate year 2001"),
        ("BY,RY,Age,Fish\n1997,2001,4,600\n1997,2001,5,700\n", "row 3.*return in 2002, not 2001"),
        (
            "Year,Run,4,5\n2001,900,40,60\n2002,900,40,40\n2003,800,50,50\n2004,700,45,55\n",
            r"80 in row 3",
        ),
        ("Smolt year,1.2,1.3\n2001,500,600\n", "--column brood_year="),
        ("Return year,Parent escapement,4\n2001,50,200\n", "an earlier year's spawners"),
        ("RY,Age,Fish,Spawners\n2001,4,60,900\n2001,5,70,800\n", "escapement changes with age"),
        (HEAD, "no table of fish"),
        ("Dear all,\nsee attached.\n", "no table of fish"),
    ],
    ids=lambda text: text[-25:],
)
def test_errors(text, message, save):
    with pytest.raises(InputError, match=f"Kenai.csv.*{message}"):
        read(save(text))


def test_dates_that_read_both_ways(save):
    path = save(
        {"Coho": [["Year", *(datetime.date(2024, 1, day) for day in (1, 2))], [2001, 5, 6]]}
    )
    with pytest.raises(InputError, match=r"--age-notation day\.month"):
        read(path)
    assert list(read(path, age_notation="day.month")["Coho"].fish) == ["1.1", "2.1"]


@pytest.mark.parametrize("with_spawners", [True, False])
def test_finished_broods_are_never_taken_for_return_years(with_spawners, truth, save):
    rows = [["Year", "Escapement", *AGES], *(row for row in truth.by_brood() if "" not in row)]
    path = save([row if with_spawners else [row[0], *row[2:]] for row in rows])
    if not with_spawners:
        with pytest.raises(InputError, match=r"rise and fall together.*--year-kind brood"):
            read(path)
    table = read(path, **({} if with_spawners else {"year_kind": "brood"}))["Kenai"]
    assert table.fish.loc[2005].equals(truth.fish.loc[2005])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Return year,4,5,Total\n2001,200,300,500\n2002,200,300,550\n",
            r"row 3 \(2002\): 550 against 500",
        ),
        (HEAD + "2001,50,200,300\n2002,50,,300\n2003,50,200,300\n", r"age 1.2 in row 3 \(2002\)"),
        (HEAD + "2001,50,200,300\n2003,50,200,300\n", "no count for return year 2002"),
        (HEAD + "2001,900,200,300\n", r"exceeds its run in row 2 \(2001\)"),
        (
            HEAD + "2001,0,200,300\n" + "".join(f"{y},9,200,300\n" for y in range(2002, 2007)),
            "escapement of 0 in 2001",
        ),
        (HEAD + "2001,.2,200,300\n2002,.3,200,300\n2003,.2,200,300\n", "Check the units"),
        (HEAD + "2001,50.1,200.25,300.5\n", "no units are stated.*--units thousands"),
        ("Year,1,2,3\n2001,200,300,40\n", "If these are ocean ages"),
        ("RY,4,5,Total\n2001,2,3,5\n2002,3,5\n2003,2,4,6\n", "row 3 has 3 cells"),
        ("Year,1.2,1.3,Other\n2001,200,300,40\n", "fish under 'Other' are left out"),
        ("Year,1.2,1..3,2.2\n2001,200,300,40\n", "fish under '1..3' are left out"),
        ("Year,4,5,Note\n2001,200,300,\n2002,200,300,forecast\n", "row 3 is marked as a forecast"),
    ],
    ids=lambda text: text[-25:],
)
def test_warnings(text, message, save):
    with pytest.warns(DataWarning, match=message):
        read(save(text))


def test_a_full_table_that_leans_neither_way_is_read_with_a_warning(save):
    rows = [[2000 + i, 400 + 10 * i, 600 + 15 * i] for i in range(12)]
    with pytest.warns(DataWarning, match="taken as return years.*--year-kind"):
        assert read(save([["year", "1.2", "1.3"], *rows]))["Kenai"].run[2000] == 1000


def test_recruits_beside_a_return_table_do_not_make_it_a_brood_table(truth, save):
    brood = truth.brood
    extra = {
        y: [r, round(r / brood.escapement[y], 1)] for y, r in brood.recruits.loc[1990:].items()
    }
    rows = [[*row, *extra[row[0]]] for row in truth.by_return()]
    truth.check(read(save([["Year", "Esc", *AGES, "Recruits", "R/S"], *rows]))["Kenai"])
    rows = [[*row[:-2], row[-1]] for row in rows]
    truth.check(read(save([["Year", "Esc", *AGES, "R/S"], *rows]))["Kenai"])


def test_a_ratio_that_fits_its_rows_shows_broods(save):
    path = save("Year,Esc,4,5,R/S\n2001,100,200,310,5.1\n2002,200,300,400,3.5\n")
    assert read(path)["Kenai"].to_brood().recruits[2001] == 510


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Age.4,Age.5\n2001,5,6\n", {"4": 5, "5": 6}),
        ("Year,4's,5's\n2001,5,6\n", {"4": 5, "5": 6}),
        ("Year,4(2),5(2)\n2001,5,6\n", {"1.2": 5, "1.3": 6}),
        ("Year,River age,Sea age,Fish\n2001,1,2,5\n2001,1,3,6\n", {"1.2": 5, "1.3": 6}),
        ("Fish '000\nYear,4,5\n2001,5,6\n", {"4": 5000, "5": 6000}),
        ("Year\t4\t5\n1\t2001\t5\t6\n2\t2002\t7\t8\n", {"4": 5, "5": 6}),
        ("Year,Weir count,4,5\n2001,3,5,6\n2002,2,7,8\n", {"4": 5, "5": 6}),
        ("Year,S,N,A4,A5\n2001,500,900,40,60\n", {"4": 360, "5": 540}),
        ("Year,Escapement,Jack escapement,4,5\n2001,9,2,5,6\n", {"4": 5, "5": 6}),
        ("BY,4,5,Total\n1996,4,6,10\n1997,5,,0\n", {"4": 5, "5": 6}),
        ("RY;4;5\n" + "".join(f"200{y};1.500;2.250\n" for y in "1234"), {"4": 1500, "5": 2250}),
        ("RY\t4\t5\n2001\t1.500\t6\n2002\t7\t8\n2003\t7\t8\n2004\t7\t8", {"4": 1500, "5": 6}),
    ],
    ids=range(12),
)
def test_what_only_looks_doubtful_is_read_without_a_warning(text, expected, save):
    assert read(save(text))["Kenai"].fish.loc[2001].to_dict() == expected


def test_a_total_column_does_not_hide_the_stocks(save):
    stocks = read(save("Year,Age,Wood,Snake,Total\n2001,4,50,7,57\n2001,5,60,9,69\n"))
    assert {name: table.run[2001] for name, table in stocks.items()} == {"Wood": 110, "Snake": 16}


def test_zero_and_unknown_stay_apart(save):
    path = save("Brood year,4,5\n2000,0,300\n2001,,300\n2002,200,0\n2003,100,\n")
    with pytest.warns(DataWarning, match="--blank-as-zero"):
        fish = read(path)["Kenai"].to_brood().fish.loc[2001:2003]
    np.testing.assert_equal(fish.to_numpy(), [[np.nan, 300], [200, 0], [100, np.nan]])
    fish = read(path, blank_as_zero=True)["Kenai"].to_brood().fish.loc[2001:2003]
    np.testing.assert_equal(fish.to_numpy(), [[0, 300], [200, 0], [100, np.nan]])


@pytest.mark.parametrize(
    "options",
    [{"units": "kg"}, {"sheet": "x"}, {"ignore": "x"}, {"column": {"x": "Year"}}, {"age": "x"}],
    ids=str,
)
def test_a_mistyped_option_is_not_passed_over(options, save):
    with pytest.raises(InputError, match=r"'?(kg|x)'?|--column"):
        read(save(HEAD + "2001,50,200,300\n"), **options)


def test_the_report(save):
    report = read(save("In thousands\nBY;Esc;4_2;5_2;SST\n2001;0,5;2;3;9\n")).report()
    for text in (
        "semicolons, decimal commas",
        "wide; Gilbert-Rich",
        "brood years",
        "thousands",
        "ignored columns: SST",
    ):
        assert text in report
