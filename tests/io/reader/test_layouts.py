"""Every layout of the same stock must read back as that stock, with no option and no warning."""

import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from salmonlib import read

AGES = ["1.2", "1.3", "2.2", "2.3"]
HEAD = ["Year", "Escapement", *AGES]
BROOD_HEAD = ["Brood Year", *HEAD[1:]]
LAYOUTS = {}


def layout(make):
    LAYOUTS[make.__name__] = make
    return make


def only(stocks):
    (table,) = stocks.values()
    return table


@layout
def report_table(t):
    return [
        ["Table 3.–Escapement and returns by age, Kenai River sockeye, 1984–2019."],
        ["Brood", "Spawning", "Return by age class", "", "", "", "Total", "Return per"],
        ["Year", "Escapement", *AGES, "Return", "Spawner"],
        *([f"{r[0]} a", *r[1:], "" if "" in r[2:] else sum(r[2:]), 2.5] for r in t.by_brood()),
        [],
        ["1990–2013 Avg.", 1, 2, 3, 4, 5],
        ["Mean", 12, 13, 22, 23, 21],
        ["a Preliminary for 2018", 2019, " and later; the goal is 700 thousand."],
    ]


@layout
def merged_down_header(t):
    return [["Brood year", "Spawners", "Age", "", "", ""], ["", "", *AGES], *t.by_brood("NA")]


@layout
def plain_year_with_a_corner(t):
    return [HEAD, *t.by_brood("-")]


@layout
def zeros_for_unfinished_broods(t):
    return [HEAD, *([y, s, *(v or 0 for v in fish)] for y, s, *fish in t.by_brood())]


@layout
def newest_first(t):
    return [HEAD, *t.by_brood(".")[::-1]]


@layout
def metadata_above(t):
    return [
        ["Stock:", "Kenai"],
        ["Updated", "2020-01-15"],
        ["Years", 1990, 2019],
        HEAD,
        *t.by_return(),
    ]


@layout
def comments(t):
    rows = t.by_return()
    return [["# year", "escapement and ages"], HEAD, *rows[:5], ["#1995", 1, 2, 3], *rows[5:]]


@layout
def r_row_names(t):
    return [["", "Esc", "X1.2", "X1.3", "X2.2", "X2.3"], *t.by_return()]


@layout
def pandas_index_and_junk(t):
    return [["", *range(6)], [0, *HEAD], *([i + 1, *r] for i, r in enumerate(t.by_return()))]


@layout
def header_repeated_on_each_page(t):
    rows = t.by_brood()
    more = [["-continued-"], ["Table 2.–Page 2 of 2."], BROOD_HEAD]
    return [["Table 2.–Kenai"], BROOD_HEAD, *rows[:20], *more, *rows[20:]]


@layout
def units_row(t):
    units = ["", "(fish)", *["(thousands)"] * 4]
    return [HEAD, units, *([y, s, *(v / 1000 for v in fish)] for y, s, *fish in t.by_return())]


@layout
def units_in_the_title(t):
    rows = ([y, *(v / 1000 for v in fish)] for y, *fish in t.by_return())
    return [["Kenai run (thousands of fish)"], HEAD, *rows]


@layout
def units_in_a_footnote(t):
    rows = ([y, s / 1e3, *(v / 1e6 for v in fish)] for y, s, *fish in t.by_return())
    return [HEAD, *rows, ["Note: returns in millions, escapement in thousands."]]


@layout
def units_in_one_heading(t):
    return [["Yr", "Spawners (x1000)", *AGES], *([y, s / 1000, *f] for y, s, *f in t.by_return())]


@layout
def unrelated_columns(t):
    more = ["Escapement goal", "Esc CV", "Female spawners", "x1", "Site 4", "Length 1.2", "Notes"]
    return [
        [*HEAD, *more],
        *([*r, 9000, 0.1, 500, -1.5, 3, 510, "ok, 2 weirs"] for r in t.by_return()),
    ]


@layout
def counts_then_percentages(t):
    rows = ([*r, *(round(100 * v / sum(r[2:]), 1) for v in r[2:])] for r in t.by_return())
    return [[*HEAD, *AGES], *rows]


@layout
def number_and_percent_under_each_age(t):
    top = ["", "", *(x for age in AGES for x in (age, ""))]
    rows = ([y, s, *(x for v in f for x in (v, 100 * v / sum(f)))] for y, s, *f in t.by_return())
    return [top, ["Year", "Escapement", *["No.", "%"] * 4], *rows]


@layout
def percentages_of_a_run(t):
    rows = ([y, s, sum(f), *(100 * v / sum(f) for v in f)] for y, s, *f in t.by_return())
    return [["year", "Esc", "Run", *(f"a{age}" for age in AGES)], *rows]


@layout
def proportions_with_catch(t):
    rows = ([y, s, sum(f) - s - 9, 9, *(v / sum(f) for v in f)] for y, s, *f in t.by_return())
    return [["Year", "Spawners", "Commercial harvest", "Sport harvest", *AGES], *rows]


def split(row):
    """A row's fish at age as catch and escapement."""
    _, spawners, *fish = row
    escaped = [v * spawners / sum(fish) for v in fish]
    return [v - e for v, e in zip(fish, escaped, strict=True)], escaped


@layout
def catch_and_escapement_side_by_side(t):
    top = ["", "Catch", "", "", "", "", "Escapement"]
    rows = ([r[0], *(x for part in split(r) for x in (*part, sum(part)))] for r in t.by_return())
    return [top, ["Year", *[*AGES, "Total"] * 2], *rows]


@layout
def catch_and_escapement_rows(t):
    rows = [
        row
        for r in t.by_return()
        for row in (
            [r[0], "Catch", *split(r)[0]],
            ["", "Escapement", *split(r)[1]],
            ["", "Total", *r[2:]],
        )
    ]
    return [["Year", "Component", *AGES], *rows]


@layout
def catch_table_over_escapement_table(t):
    tables = (
        [[name], ["Year", *AGES], *([r[0], *split(r)[i]] for r in t.by_return()), []]
        for i, name in enumerate(["Catch", "Escapement"])
    )
    return [row for table in tables for row in table]


@layout
def spawners_beside_the_table(t):
    rows = ([y, *f, "", y, s] for y, s, *f in t.by_return())
    return [["Return year", *AGES, "", "Year", "Escapement"], *rows]


@layout
def spawners_below_the_table(t):
    rows = t.by_return()
    return [["Year", *AGES], *([r[0], *r[2:]] for r in rows), [], HEAD[:2], *(r[:2] for r in rows)]


@layout
def years_across(t):
    return [["Kenai"], *map(list, zip(BROOD_HEAD, *t.by_brood(), strict=True)), ["Source: weir"]]


@layout
def years_across_under_age(t):
    return list(map(list, zip(["Age", *HEAD[1:]], *t.by_return(), strict=True)))


@layout
def long_with_repeated_spawners(t):
    return [["year", "age", "fish", "escapement"], *([*r, t.escapement[r[0]]] for r in t.long())]


@layout
def long_with_merged_years(t):
    rows = [[y, a, n, t.escapement[y]] if a == "1.2" else ["", a, n, ""] for y, a, n in t.long()]
    return [["Run year", "Age class", "N", "Spawners"], *rows]


@layout
def long_melted(t):
    rows = ([r[0], name, v] for r in t.by_return() for name, v in zip(HEAD[1:], r[1:], strict=True))
    return [["year", "variable", "value"], *rows]


@layout
def long_with_total_rows(t):
    rows = sorted([*t.long(), *([y, "Total", n] for y, n in t.run.items())])
    return [["Year", "Age", "Return", "Esc"], *([*r, t.escapement[r[0]]] for r in rows)]


@layout
def long_freshwater_and_ocean(t):
    rows = (
        [y, int(a[0]), int(a[2]), int(a[0]) + int(a[2]) + 1, n, t.escapement[y]]
        for y, a, n in t.long()
    )
    return [["retYr", "fw_age", "ocean_age", "total_age", "ret", "esc"], *rows]


@layout
def long_by_type(t):
    rows = (
        [r[0], age, name, v]
        for r in t.by_return()
        for name, part in zip(["catch", "escapement"], split(r), strict=True)
        for age, v in zip(AGES, part, strict=True)
    )
    return [["year", "age", "type", "count"], *rows]


@layout
def long_catch_and_escapement_columns(t):
    rows = ([r[0], *cells] for r in t.by_return() for cells in zip(AGES, *split(r), strict=True))
    return [["Year", "Age", "Catch", "Escapement"], *rows]


@layout
def long_by_sex(t):
    rows = ([y, a, sex, n / 2, t.escapement[y]] for y, a, n in t.long() for sex in "FM")
    return [["Year", "Age", "Sex", "Number", "Escapement"], *rows]


@layout
def long_proportions(t):
    rows = ([y, a, n / t.run[y], t.run[y], t.escapement[y]] for y, a, n in t.long())
    return [["year", "age", "proportion", "run", "escapement"], *rows]


@layout
def long_with_both_years(t):
    rows = (
        [y, y + total, age, v, s]
        for y, s, *fish in t.by_brood()
        for age, total, v in zip(AGES, (4, 5, 5, 6), fish, strict=True)
    )
    return [["BY", "RY", "age", "recruits", "spawners"], *rows]


@layout
def escapement_by_age_and_brood(t):
    rows = (
        [r[0] - total, *cells]
        for r in t.by_return()
        for total, *cells in zip((4, 5, 5, 6), AGES, *split(r), strict=True)
    )
    return [["Brood year", "Age", "Harvest", "Spawners"], *rows]


@layout
def thousands_in_prose(t):
    notes = [["Thousands of fish died in 2019."], ["Counted at the Million Dollar Bridge."]]
    return [["Rounded to the nearest thousand"], HEAD, *t.by_return(), *notes]


@layout
def returns_in_thousands_and_spawners_in_fish(t):
    rows = ([y, s, *(v / 1000 for v in fish)] for y, s, *fish in t.by_return())
    return [["", "", "Returns (thousands)"], HEAD, *rows]


@layout
def long_with_units_and_a_covariate(t):
    rows = ([y, a, n / 1e3, "thousands", y % 7, t.escapement[y] / 1e3] for y, a, n in t.long())
    return [["Year", "Age", "Sockeye returns", "Units", "SST", "Escapement"], *rows]


@layout
def nameless_columns_from_r(t):
    return [[*HEAD, "X", "X.1", "X.2"], *([*row, "NA", "NA", "NA"] for row in t.by_return())]


@layout
def stock_as_a_number_of_fish(t):
    return [[*HEAD, "Stock"], *([*row, row[1]] for row in t.by_return())]


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name, truth, save, tmp_path):
    rows = LAYOUTS[name](truth)
    for stocks in (read(save(rows)), read(save({"Sheet1": rows}))):
        assert list(stocks) == ["Kenai"]
        truth.check(stocks["Kenai"])
    stocks.save_reading(tmp_path / "reading.toml")
    assert read(reading=tmp_path / "reading.toml").report() == stocks.report()


@pytest.mark.parametrize(
    "labels",
    [
        *(
            [form.format(*age.split(".")) for age in AGES]
            for form in (
                *("{},{}", "a{}.{}", "R{}.{}", "R{}_{}", "X{}{}", "AgeClass_{}.{}", "{}-{}"),
                *(
                    "Age {}.{}",
                    "age{}{}",
                    "{}.{}0",
                    "{}.{}ᵃ",
                    "Age-{}.{} returns",
                    "{}{}",
                    "'{}.{}",
                ),
            )
        ),
        ["4_2", "5_2", "5_3", "6_3"],
        ["4₂", "5₂", "5₃", "6₃"],
        ["Age 42", "Age 52", "Age 53", "Age 63"],
        ["4.2", "5.2", "5.3", "6.3"],
        ["1.2 (4_2)", "1.3 (5_2)", "2.2 (5_3)", "2.3 (6_3)"],
        ["01. Feb", "01. Mrz", "02. Feb", "02. Mrz"],
        ["2-Jan", "3-Jan", "2-Feb", "3-Feb"],
    ],
    ids=lambda labels: labels[1],
)
def test_age_labels(labels, truth, save):
    truth.check(only(read(save([[*HEAD[:2], *labels], *truth.by_return()]))))
    names = dict(zip(AGES, labels, strict=True))
    rows = [["Year", "Age", "Fish"], *([y, names[age], n] for y, age, n in truth.long())]
    truth.check(only(read(save(rows))), escapement=False)


@pytest.mark.parametrize("form", ["A{}", "Age {}", "{}", "age_{}_returns", "{}-year-olds", "X{}"])
def test_total_ages(form, save):
    table = only(read(save([["Year", form.format(4), form.format(5)], [2001, 700, 900]])))
    assert table.fish.loc[2001].to_dict() == {"4": 700, "5": 900}


def test_ages_that_a_spreadsheet_made_numbers_or_dates(truth, save):
    dates = [datetime.date(2024, int(age[2]), int(age[0])) for age in AGES]
    for labels in (dates, map(float, AGES)):
        truth.check(only(read(save({"Kenai": [[*HEAD[:2], *labels], *truth.by_return()]}))))


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    year=st.sampled_from(
        ["Brood Year", "BY", "broodYr", "BROOD_YEAR", "Brood", "Parent year", "yr"]
    ),
    spawners=st.sampled_from(["Esc.", "S", "Spawners", "Total Escapement", "spwn", "Escapementᵃ"]),
    missing=st.sampled_from(["", "NA", "#N/A", ".", "–", "n/a"]),
    style=st.sampled_from([(",", ",."), (";", ".,"), (";", " ,"), ("\t", ",."), (";", "'.")]),
    decimals=st.sampled_from([1, 2]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    order=st.permutations(range(6)),
)
def test_spellings_and_conventions(
    truth, save, year, spawners, missing, style, decimals, encoding, order
):
    delimiter, marks = style
    swap = str.maketrans(",.", marks)
    body = (
        [y, *(missing if v == "" else f"{v:,.{decimals}f}".translate(swap) for v in values)]
        for y, *values in truth.by_brood()
    )
    rows = [[row[i] for i in order] for row in ([year, spawners, *AGES], *body)]
    truth.check(only(read(save(rows, delimiter=delimiter, encoding=encoding))))


def test_text_pasted_from_a_page(truth, save):
    rows = [HEAD, *([y, *(f"{v:,}" for v in values)] for y, *values in truth.by_return())]
    aligned = "\n".join("".join(f"{cell:>12}" for cell in row) for row in rows)
    truth.check(only(read(save(aligned))))
    markdown = ["| " + " | ".join(map(str, row)) + " |" for row in [HEAD, ["---"] * 6, *rows[1:]]]
    truth.check(only(read(save("\n".join(["```", *markdown, "```"])))))


def test_total_ages_written_as_floats(save):
    table = only(read(save("year,age,fish\n2001.0,2.0,50\n2001.0,3.0,60\n2001.0,4.0,70\n")))
    assert table.fish.loc[2001].to_dict() == {"2": 50, "3": 60, "4": 70}
