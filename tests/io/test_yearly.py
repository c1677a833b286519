import pytest

from salmonlib.errors import InputError
from salmonlib.io.yearly import read_yearly


def test_titles_notes_and_decimal_commas_are_understood(tmp_path):
    text = "Sea conditions\nYear;PDO;Ice\n2002;-0,5;\n2001;1,25;130\nMean;0,4;130\nFrom NOAA\n"
    (tmp_path / "sea.csv").write_text(text)
    table = read_yearly(tmp_path / "sea.csv").fillna(0)
    assert table.index.tolist() == [2001, 2002]
    assert table.to_dict("list") == {"PDO": [1.25, -0.5], "Ice": [130, 0]}


def test_the_year_column_can_have_another_name(tmp_path):
    (tmp_path / "sea.csv").write_text("Brood year,PDO\n2001,1\n")
    assert read_yearly(tmp_path / "sea.csv", year="brood_year")["PDO"].to_dict() == {2001: 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,PDO\n2001,1\n,2\n", "row 3, column 'year': the value is missing"),
        ("year,PDO\n20011,1\n", "row 2, column 'year': 20011 is not a year"),
        ("year\n2001\n", "no variables"),
    ],
)
def test_a_fault_is_located(tmp_path, text, message):
    (tmp_path / "sea.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yearly(tmp_path / "sea.csv")
