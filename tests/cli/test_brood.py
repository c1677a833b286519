import io

import numpy as np
import pandas as pd
import pytest

TABLE = "year,1.2,1.3,escapement\n2004,100,0,40\n2005,300,400,50\n"


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype={"age": str})


def test_long_output_and_the_report(cli, tmp_path):
    (path := tmp_path / "Kenai.csv").write_text(TABLE)
    result = cli("brood", path)
    lines = result.out.splitlines()
    assert lines[0] == "stock,brood_year,age,fish,spawners"
    assert {"Kenai,1999,1.3,0,", "Kenai,2000,1.3,400,", "Kenai,2005,1.2,,50"} <= set(lines)
    assert "years: return years" in result.err


@pytest.mark.parametrize("shape", [[], ["--wide"]])
def test_its_own_output_reads_back(shape, cli, tmp_path):
    (path := tmp_path / "t.csv").write_text(TABLE)
    first = cli("brood", path, "--name", "=SUM(A1)", *shape).out
    assert "\n'=SUM(A1)," in first
    path.write_text(first)
    assert cli("brood", path, *shape).out == first


def test_options_reach_the_reader(cli, tmp_path):
    (path := tmp_path / "t.csv").write_text("Yr,Weir,4\n2001,2,3\n")
    options = ["--column", "escapement=Weir", "--units", "thousands", "--year-kind", "brood"]
    assert "t,2001,4,3000,2000" in cli("brood", path, *options).out


def test_bad_input_exits_2_with_one_message(cli, tmp_path):
    (path := tmp_path / "t.csv").write_text(TABLE.replace("300", "-300"))
    result = cli("brood", path)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert "t.csv, row 3" in result.err


def test_the_authors_brood_tables_cell_for_cell(cli, public_data):
    reference = public_data / "bristol-bay/reference"
    ours = frame(cli("brood", reference / "return_tables", "--wide").out)
    assert ours["stock"].nunique() == 8
    for stock, table in ours.groupby("stock"):
        theirs = pd.read_csv(reference / f"brood_tables/{stock}.csv", skiprows=1)
        assert list(table["brood_year"]) == list(theirs["Brood Year"])
        ages = theirs.columns[1:19]
        np.testing.assert_allclose(table[ages], theirs[ages], rtol=1e-14)
        # The authors total only the broods whose escapement they know.
        counted = theirs["Escapement"].notna().to_numpy()
        np.testing.assert_allclose(table["recruits"][counted], theirs["Recruits"][counted], 1e-12)
