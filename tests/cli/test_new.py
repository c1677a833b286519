from salmonlib.project import Project
from salmonlib.stock_settings import StockSettings

TABLE = "Yr,Weir,4,5\n2001,2,3,4\n"


def test_the_project_keeps_copies_and_the_options(cli, tmp_path):
    (path := tmp_path / "brood.csv").write_text(TABLE)
    options = ["--column", "escapement=Weir", "--units", "thousands", "--year-kind", "brood"]
    assert cli("new", tmp_path / "kenai", "--stock", path, *options).code == 0
    path.unlink()
    project = Project.open(tmp_path / "kenai")
    assert project.settings["title"] == "Kenai"
    assert StockSettings.load(project).read()["Kenai"].escapement[2001] == 2000


def test_two_files_of_one_name(cli, tmp_path):
    for stock in "AB":
        (tmp_path / stock).mkdir()
        (tmp_path / stock / "t.csv").write_text(f"Stock,Year,4,5\n{stock},2001,300,400\n")
    cli("new", tmp_path / "r", "--stock", tmp_path / "A/t.csv", "--stock", tmp_path / "B")
    assert list(StockSettings.load(Project.open(tmp_path / "r")).read()) == ["A", "B"]


def test_a_bad_file_leaves_nothing(cli, tmp_path):
    (path := tmp_path / "t.csv").write_text(TABLE.replace(",3,", ",-3,"))
    assert cli("new", tmp_path / "r", "--stock", path).code == 2
    assert not (tmp_path / "r").exists()


def test_it_never_overwrites(cli, tmp_path):
    (path := tmp_path / "t.csv").write_text(TABLE)
    for arguments in ([], ["--stock", path]):
        assert "already exists" in cli("new", tmp_path, *arguments).err
    assert list(tmp_path.iterdir()) == [path]


def test_reading_options_need_a_file(cli, tmp_path):
    assert "--stock" in cli("new", tmp_path / "r", "--units", "thousands").err
