import numpy as np
import pytest

from salmonlib.errors import InputError
from salmonlib.io.scales import read_environment, read_scales


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "Yukon.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_a_laboratory_export_is_read(file):
    scales = read_scales(
        file(
            "Scale measurements, mm\n"
            "River;Sample Year;Age;Gender;Length;SW 1;FW1;SW4;SWPL\n"
            "Yukon;2005;13;1;700;1,25;0,31;0;0,1\n"
            "YUKON;2005;1,4;female;850;1,1;NA;0,9;0,1\n"
            "Kusko;2006;6_2;U;850;1,2;0,3;0,8;\n"
        )
    )
    assert list(scales) == ["stock", "brood_year", "age", "sex", "FW1", "SW1", "SW4"]
    assert scales.iloc[:, :4].fillna("").to_numpy().tolist() == [
        ["Yukon", 2000, "1.3", "M"],
        ["Yukon", 1999, "1.4", "F"],
        ["Kusko", 2000, "1.4", ""],
    ]
    np.testing.assert_array_equal(scales.iloc[:2, 4:], [[0.31, 1.25, np.nan], [np.nan, 1.1, 0.9]])


def test_the_file_names_the_stock(file):
    assert read_scales(file("brood_year,age,SW1\n2000,1.3,1.2\n"))["stock"].tolist() == ["Yukon"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,age,SW4\n2005,1.3,0.9", "row 2, column 'SW4': a fish aged 1.3 has no SW4"),
        ("year,age,SW1\n2005,5,0.9", "row 2, column 'age': '5' does not give"),
        ("year,age,SW1\n2005,1.3,-1", "row 2, column 'SW1': -1 is negative"),
        ("year,age,SW1\n05,1.3,1", "5 is not a year"),
        ("year,age,sex,SW1\n2005,1.3,jack,1", "'jack' is not a sex"),
        ("year,brood_year,age,SW1\n2005,2001,1.3,1", "give 2000, not 2001"),
        ("stock,year,age,SW1\n,2005,1.3,1", "the stock is blank"),
        ("age,SW1\n1.3,1", "there is no year"),
        ("year,age,length\n2005,1.3,700", "no growth was found"),
        ("year,SW1\n2005,1", "no column named 'age'"),
    ],
)
def test_bad_scales_are_located(file, text, words):
    with pytest.raises(InputError, match=f"Yukon.csv.*{words}"):
        read_scales(file(text))


def test_an_environment_keeps_its_stocks_and_gaps(file):
    table = read_environment(file("Year,River,SST (sum),Ice\n2000,,7.5,\n2000,Yukon,,128\n"))
    assert table.fillna(0).to_dict("list") == {
        "year": [2000, 2000],
        "stock": ["", "Yukon"],
        "SST (sum)": [7.5, 0],
        "Ice": [0, 128],
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,SST\n2000,7\n2000,8", "row 3, column 'year': this year occurs twice"),
        ("year,SST,SST\n2000,7,8", "two columns are named 'SST'"),
        ("year,SST\n2000,warm", "row 2, column 'SST'"),
        ("year,stock\n2000,Yukon", "no variables"),
    ],
)
def test_a_bad_environment_is_located(file, text, words):
    with pytest.raises(InputError, match=words):
        read_environment(file(text))
