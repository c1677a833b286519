"""Tables read from other libraries' HTML, and from our own."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonlib.book.html_tables import house_markdown, read_html
from salmonlib.display.markup import Grid

WORDS = st.text("ab <>&?*`{}\"'1-", max_size=6).map(lambda text: " ".join(text.split()))


def test_a_frame_keeps_its_spans_and_index_names():
    frame = pd.DataFrame(
        [[1.5, np.nan, "x"], [-2.0, 3.0, "<y>"]],
        pd.MultiIndex.from_product([["Wood"], [2001, 2002]], names=["River", "Year"]),
        pd.MultiIndex.from_tuples([("Catch", "Low"), ("Catch", "High"), ("Gear", "Kind")]),
    )
    (grid,) = read_html(frame._repr_html_())
    assert grid.spans == [[("", 1), ("", 1), ("Catch", 2), ("Gear", 1)]]
    assert grid.names == ["River", "Year", "Low", "High", "Kind"]
    assert grid.rows == [["Wood", "2001", "1.5", "–", "x"], ["", "2002", "−2.0", "3.0", "<y>"]]
    assert grid.numeric == [False, False, True, True, False]


def test_a_long_pivot_table_names_its_columns_and_says_that_it_is_cut():
    frame = pd.DataFrame(1, pd.RangeIndex(100, name="Year"), pd.Index(["1.2", "1.3"], name="Age"))
    grid, note = read_html(frame._repr_html_())
    assert (grid.spans, grid.names) == ([[("", 1), ("Age", 2)]], ["Year", "1.2", "1.3"])
    assert note == "100 rows × 2 columns"


def test_a_statsmodels_summary_gives_three_tables_and_its_notes():
    from statsmodels.regression.linear_model import OLS

    x = np.arange(30.0)
    fit = OLS(2 * x + np.sin(x), pd.DataFrame({"const": 1, "spawners": x})).fit()
    about, terms, _, *notes = read_html(fit.summary()._repr_html_())
    assert (about.title, about.names) == ("OLS Regression Results", [])
    assert terms.names[:3] == ["", "coef", "std err"]
    assert terms.rows[1][:2] == ["spawners", f"{fit.params['spawners']:.4f}"]
    assert notes[1].startswith("[1] Standard Errors")


def test_a_header_that_spans_rows_stands_beside_the_names():
    html = """<style>td {color: red}</style><table><caption>Runs</caption><thead>
        <tr><th rowspan=2>Year<th colspan=2>Age<tr><th>1.2<th>1.3</thead>
        <tr><td>2001<td colspan=2>not<br>counted</table>"""
    (grid,) = read_html(html)
    assert (grid.title, grid.spans) == ("Runs", [[("", 1), ("Age", 2)]])
    assert [grid.names, *grid.rows] == [["Year", "1.2", "1.3"], ["2001", "not counted", ""]]


@pytest.mark.parametrize(
    "html",
    [
        "<b>No table</b>",
        "<table><tr><td>1</td></tr></table><svg></svg>",
        "<table><tr><td><table><tr><td>1</td></tr></table></td></tr></table>",
    ],
)
def test_what_would_lose_something_is_left_alone(html):
    assert house_markdown(html) is None


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.lists(WORDS, min_size=2, max_size=2), min_size=1, max_size=4), WORDS)
def test_our_own_table_is_read_back_as_it_was_written(lines, title):
    names, *rows = lines
    bold = frozenset(range(1, len(rows)))
    grid = Grid(rows, [not rows, True], names, [[("Both", 2)]], bold, title)
    assert read_html(grid.markdown().split("```")[1].removeprefix("{=html}")) == [grid]
