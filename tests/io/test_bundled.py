import pandas as pd
import pytest

from salmonlib import InputError
from salmonlib.io import bundled
from salmonlib.io.files import write_files
from salmonlib.resources import resource

FOLDERS = sorted(path.name for path in resource("data").iterdir() if path.is_dir())
HEADER = "table,row,column,printed,corrected,evidence\n"


@pytest.mark.parametrize("source", FOLDERS)
def test_the_manifest_describes_every_table(source):
    manifest = pd.read_csv(resource("data") / source / "manifest.csv")
    tables = {path.stem for path in (resource("data") / source).iterdir()}
    bookkeeping = {"manifest", "corrections", "exhibits"}
    assert set(manifest["table"]) - bookkeeping == tables - bookkeeping
    assert manifest[["origin", "credit"]].notna().all().all()


@pytest.mark.parametrize("source", FOLDERS)
def test_every_correction_applies_and_has_evidence(source):
    corrections = bundled.corrections(source)
    assert (corrections["evidence"] != "").all()
    for table in corrections["table"].unique():
        assert not bundled.load(source, table).equals(bundled.load(source, table, corrected=False))


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr(bundled, "resource", lambda name: tmp_path)
    write_files(tmp_path / "s", {"t.csv": "year,age,fish\n1990,1.2,1O\n1990,1.3,7\n"})
    return lambda line: (tmp_path / "s" / "corrections.csv").write_text(HEADER + line)


def test_a_correction_changes_one_cell_at_load(source):
    source("t,1990|1.2,fish,1O,10,row sum\n")
    assert bundled.load("s", "t").to_numpy().tolist() == [[1990, "1.2", 10], [1990, "1.3", 7]]


@pytest.mark.parametrize(
    ("line", "message"),
    [("t,1990,fish,7,8,sum", "no single cell"), ("t,1990|1.3,fish,9,8,sum", "expects '9'")],
)
def test_a_stale_or_vague_correction_is_refused(source, line, message):
    source(line)
    with pytest.raises(InputError, match=message):
        bundled.load("s", "t")
