import json
import math

import pandas as pd
import pypandoc
import pytest

from salmonlib import ReturnTable, fmt
from salmonlib.display import escape
from salmonlib.display.tables import Table
from salmonlib.tables.fish import broods as brood_table


def test_ages_and_years_are_not_read_as_numbers():
    frame = pd.DataFrame({"Year": [2011], "Age": ["4_2"], "Other": ["1.10"], "Fish": [2011]})
    assert Table(frame).cells() == [["2011", "4_2", "1.10", "2,011"]]


def test_a_brood_table_marks_its_three_kinds_of_nothing():
    fish = pd.DataFrame({"1.2": [0.0], "1.3": [7.0]}, index=[2005])
    rows = brood_table(ReturnTable("Wood", fish).to_brood()).cells()
    assert rows[0][:3] == ["2000", "–", "7"]
    assert rows[1] == ["2001", "0", "·", "–", "·", "·"]


def test_the_download_is_unrounded_under_one_header_line():
    frame = pd.DataFrame({("Run", "low"): [1.2345]}, pd.Index(["Wood"], name="River"))
    assert Table(frame, default=1).data().to_dict("records") == [
        {"River": "Wood", "Run low": 1.2345}
    ]


@pytest.mark.parametrize("style", [fmt.number, fmt.fish, fmt.percent, fmt.significant, fmt.p_value])
def test_no_format_lets_nan_into_prose(style):
    with pytest.raises(ValueError, match="Cannot show"):
        style(math.nan)


def test_escaped_text_is_only_words_to_pandoc():
    text = "1. *a* _b_ [c](d) <i> `e` $f$ @g #h |j| ~k~ ^l^ {{< m >}} \\n &amp; -- :::"
    blocks = json.loads(pypandoc.convert_text(escape.markdown(text), "json", "markdown"))["blocks"]
    assert [block["t"] for block in blocks] == ["Para"]
    assert "".join(inline.get("c", " ") for inline in blocks[0]["c"]) == text
