import pytest

from salmonlib import InputError
from salmonlib.project import Project


def test_public_data_come_from_the_first_place_that_names_them(tmp_path, monkeypatch):
    assert Project.open(tmp_path).data is None
    for name in ("public-data", "setting", "variable", "option"):
        (tmp_path / name).mkdir()
    assert Project.open(tmp_path).data.name == "public-data"
    (tmp_path / "report.toml").write_text('data = "setting"')
    assert Project.open(tmp_path).data.name == "setting"
    monkeypatch.setenv("SALMONLIB_DATA", str(tmp_path / "variable"))
    assert Project.open(tmp_path).data.name == "variable"
    assert Project.open(tmp_path, data=tmp_path / "option").data.name == "option"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title = Kenai", "not valid TOML.*line 1"),
        ("format = 2", "Upgrade"),
        ("title = 2026", "title must be text"),
        ('titel = "x"', "unknown setting 'titel'"),
        ("outlook = 3", "must be a table"),
        ('data = "nowhere"', "nowhere, which is not a folder"),
    ],
)
def test_bad_settings_name_the_cause(tmp_path, text, message):
    (tmp_path / "report.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        Project.open(tmp_path)


def test_settings_saved_by_notepad_open(tmp_path):
    (tmp_path / "report.toml").write_bytes('title = "Tôt"\r\n'.encode("utf-8-sig"))
    assert Project.open(tmp_path).settings == {"title": "Tôt"}
