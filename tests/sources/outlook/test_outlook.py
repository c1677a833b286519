import io
import re

import pandas as pd
import pytest
from salmonlib.compat.outlook.bay import Bay, _with_togiak
from salmonlib.compat.outlook.headline import _standing
from salmonlib.compat.outlook.settings import Settings

from salmonlib.compat.built import built
from salmonlib.compat.outlook import public
from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError
from salmonlib.models.forecast import MEMBERS, METHODS, forecast, hindcast
from salmonlib.models.goals import estimate_goals
from salmonlib.project import Project
from salmonlib.resources import resource
from salmonlib.sources.cunningham2012 import printed_returns

QUICK = {name: METHODS[name] for name in MEMBERS}


def sheets(study):
    file = io.BytesIO(study.downloads["outlook.xlsx"])
    return pd.read_excel(file, None, engine="calamine", dtype={"age": str})


@pytest.fixture(scope="module")
def study(bundled_project):
    return built(bundled_project, "outlook")


def test_the_printed_tables_give_the_next_year_and_say_so(study):
    assert (study.facts["year"], study.facts["last_year"]) == ("2012", "2011")
    assert not study.facts["reconstructed"] and not study.facts["togiak"]
    assert "32.3 million" in study.facts["agencies_say"]


def test_the_chapter_has_the_numbers_of_the_commands(study):
    book, tables = sheets(study), printed_returns()
    shown = book["Forecast"].set_index(["stock", "age"]).sort_index()
    ours = forecast(tables, methods=QUICK).table.set_index(["stock", "age"]).sort_index()
    pd.testing.assert_frame_equal(shown, ours, check_dtype=False, check_index_type=False, atol=1)
    goals = book["Goals"].query("stock == 'Wood' and model == 'ricker_ar1'")
    wood = estimate_goals(tables["Wood"], model="ricker_ar1").estimates
    assert goals[wood.columns].to_numpy() == pytest.approx(wood.to_numpy())


def test_rivers_districts_and_the_harvest_add_up(study):
    book = sheets(study)
    runs = book["Forecast"].query("age == 'total'").set_index("stock")["forecast"]
    assert runs.drop("total").sum() == runs["total"]
    assert book["Districts"].query("age == 'total'")["forecast"].sum() == runs["total"]
    harvest = book["Harvest"].set_index("stock")
    parts = harvest[["offshore", "escapement", "harvest"]].sum(axis=1)
    assert parts.tolist() == pytest.approx(runs.tolist(), abs=2)
    assert harvest["harvest"].drop("total").sum() == pytest.approx(
        harvest["harvest"]["total"], abs=5
    )
    assert (harvest["pounds"] / harvest["harvest"]).between(4.9, 6.6).all()


def test_the_summary_adds_up_and_the_latest_broods_can_be_downloaded_whole(study):
    def download(label):
        return pd.read_csv(io.BytesIO(study.exhibits[label].files[f"{label}.csv"]), index_col=0)

    summary = download("tbl-outlook-summary")["forecast"]
    assert summary.drop("Run").sum() == pytest.approx(summary["Run"])
    recruits = printed_returns()["Wood"].to_brood().recruits.dropna()
    assert download("tbl-outlook-brood-wood")["Recruits"].dropna().to_dict() == recruits.to_dict()


@pytest.mark.parametrize(
    ("run", "words"), [(2, "smallest run in this record"), (8, "largest run since 1"), (5.5, "")]
)
def test_the_lead_ranks_only_a_notable_run(run, words):
    said = _standing(run, pd.Series([9, 3, 7, 6, 5], range(1, 6)))
    assert said == (f"It would be the {words}." if words else "")


def test_togiak_joins_every_sum_and_changes_no_other_river():
    wood, igushik = (printed_returns()[river] for river in ("Wood", "Igushik"))
    settings = Settings(districts={"West": ["Wood", "Togiak"]})
    main = hindcast(wood, [2011, 2012], methods=QUICK, groups={"West": ["Wood"]})
    alone = Bay(settings, 2012, {"Wood": wood}, wood.run.to_frame("Wood"), None, main, main)
    togiak = ReturnTable("Togiak", igushik.fish.loc[:2010])
    bay = _with_togiak(alone, togiak, pd.Series({2011: 5e5}))
    totals = bay.now.totals
    assert totals.loc["Wood"].equals(alone.now.totals.loc["Wood"])
    assert totals.loc["total"].tolist() == totals.loc[["Wood", "Togiak"]].sum().tolist()
    assert bay.now.groups.query("age == 'total'")["high"].tolist() == [totals["high"]["total"]]
    last = bay.whole.table.query("stock == 'total' and year == 2011")["observed"]
    assert set(last) == {bay.total_run[2011]} == {wood.run[2011] + 5e5}
    assert (alone.name, bay.name) == ("Bay without Togiak", "Bay with Togiak")


def test_the_published_forecasts_have_their_known_score(public_project, public_data):
    paths = (public_data / "bristol-bay/reference/return_tables").glob("*.csv")
    run = sum(
        pd.read_csv(path, skiprows=1, index_col=0).filter(like=".").sum(axis=1) for path in paths
    )
    theirs = public.river_forecasts(public_project).query(
        "method == 'UW-FRI' and stock != 'Togiak'"
    )
    errors = (theirs.groupby("year")["forecast"].sum() / run - 1).loc[2005:2023]
    assert errors.abs().mean(skipna=False) == pytest.approx(0.154, abs=0.0005)


def test_no_year_is_typed_in_the_chapter_or_its_code():
    paths = [
        *resource("chapters").glob("outlook*.qmd"),
        *resource("salmonlib").glob("studies/outlook/*.py"),
        *resource("salmonlib").glob("studies/annual/*.py"),
    ]
    assert len(paths) > 10
    for path in paths:
        assert not re.findall(r"(?<!\w)(?:19[5-9]|20\d)\d(?!\w)", path.read_text("utf-8")), path


def test_a_forecast_in_the_settings_overrides_the_quoted_one(bundled_project):
    settings = Settings.read({"published": {"ADF&G": {"2012": 3e7}, "Us": {"2030": 4e7}}})
    found = public.bay_forecasts(public.river_forecasts(bundled_project), settings)
    assert (found["ADF&G"][2012], found["ADF&G"][2009], found["Us"][2030]) == (3e7, 33.78e6, 4e7)


def togiak_from(folder, rows):
    path = folder / public.FILES[0]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("YEAR,fwAge,oAge,return,System\n" + rows)
    return public.togiak_returns(Project(folder, folder), pd.Index([2001]))


def test_togiak_is_read_in_thousands_and_damage_is_named(tmp_path):
    table = togiak_from(tmp_path, "2001,1,3,2.5,Togiak\n2001,1,3,9,Wood\n1999,1,3,1,Togiak\n")
    assert isinstance(table, ReturnTable) and table.run.to_dict() == {2001: 2500}
    with pytest.raises(InputError, match="row 3: return"):
        togiak_from(tmp_path, "2001,1,3,2.5,Togiak\n2001,1,2,many,Togiak\n")
