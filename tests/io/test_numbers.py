import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmonlib.io.numbers import Stored, decimal_mark, parse_number


@pytest.mark.parametrize(
    "text",
    [
        "1234",
        "1,234",
        "1 234",
        "1'234",
        "1234.0",
        "1.234e3",
        "1234²",
        "1,234 a",
        "1234*",
        "１２３４",
    ],
)
def test_spellings_of_a_number(text):
    assert parse_number(text) == 1234


@pytest.mark.parametrize("text", ["", "NA", "#N/A", ".", "—", "n/a", "NaN", "ᵃ"])
def test_missing_marks(text):
    assert math.isnan(parse_number(text))


@pytest.mark.parametrize("text", ["4_2", "inf", "1e999", "12,34", "1.2.3", "12k", "<5", "(12)"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@given(
    st.lists(st.integers(0, 10**10), min_size=1, max_size=8), st.sampled_from([",.", ".,", " ,"])
)
def test_any_convention_is_detected_and_read_back(cents, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)) for n in cents]
    decimal = decimal_mark(cells, delimiter=";")
    assert [parse_number(cell, decimal=decimal) for cell in cells] == [n / 100 for n in cents]


def test_three_digits_after_a_mark_need_evidence():
    with pytest.raises(ValueError, match="decimal mark or a thousands"):
        decimal_mark(["1.234", "12.500"], delimiter=";")
    assert decimal_mark(["1.234"] + ["7"] * 8, delimiter="\t") == "."
    assert decimal_mark(["1.234"] * 8 + ["850"], delimiter=";") == ","
    assert parse_number(Stored("1.234"), decimal=",") == 1.234
