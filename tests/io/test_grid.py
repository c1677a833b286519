import openpyxl
import pytest

from salmonlib.errors import InputError
from salmonlib.io import grid
from salmonlib.io.columns import read_columns
from salmonlib.io.grid import read_grids

ROWS = [["Río", "4_2", "1.2", "1.2"], ["2001", "1,5", "20", "30"], ["2002", "2,5", "21", "31"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("delimiter", "end"), [(";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_cells_arrive_as_typed(tmp_path, encoding, delimiter, end):
    path = tmp_path / "t.csv"
    path.write_bytes(end.join(delimiter.join(row) for row in ROWS).encode(encoding))
    assert read_grids(path)[0].rows == ROWS


def test_rows_keep_their_line_numbers(tmp_path):
    (path := tmp_path / "t.csv").write_text('"Brood\nyear",fish\n\n2001,5\n')
    (table,) = read_grids(path)
    assert table.rows[0] == ["Brood year", "fish"]
    assert table.row_label(2) == "row 4"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"%PDF-1.7 ...", "not a text table"),
        (b"PK\x03\x04 cut short", "not a workbook"),
        (b'year,note,fish\n2001,"high water,5\n2002,,6\n2003,,7\n', "row 2: a quotation"),
        (b"1," * grid.MAX_CELLS + b"1\n1,1\n", "too large"),
    ],
    ids=range(5),
)
def test_unreadable_files(tmp_path, content, message):
    (path := tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_grids(path)


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="too large"):
        read_grids(tmp_path / "t.xlsx")


def test_named_columns_under_a_title(tmp_path):
    (path := tmp_path / "t.csv").write_text("Weir\n\nYr;N fish\n2001;1.200,5\n2002;-3\nTotal;9\n")
    table = read_columns(path, {"year": ["yr"], "fish": ["n_fish"]})
    assert list(table.numbers("fish")) == [1200.5, -3]
    with pytest.raises(InputError, match="row 5, column 'N fish': -3 is negative"):
        table.numbers("fish", negative=False)
    with pytest.raises(InputError, match="no column named 'age'"):
        read_columns(path, {"year": ["yr"], "age": []})
