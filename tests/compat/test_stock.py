"""The report on a user's own stocks, from `salmonlib new` to the text of its chapters."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest

from salmonlib import fmt
from salmonlib.compat.chapter import Chapter
from salmonlib.compat.stock import ages, build
from salmonlib.compat.stock.record import in_series, read_record
from salmonlib.core.tables import BroodTable
from salmonlib.display.exhibit import Lacking
from salmonlib.errors import InputError
from salmonlib.project import Project

AWKWARD = '*Río* <b>"#1"</b> $x$ @a \\ `y`'


def simulated(years=24, drift=0.0, seed=0):
    """Brood rows of a Ricker stock whose share of five-year-olds changes by ``drift`` a year."""
    rng = np.random.default_rng(seed)
    spawners = rng.uniform(5e3, 6e4, years)
    recruits = spawners * np.exp(1.6 - spawners / 3e4 + rng.normal(0, 0.2, years))
    old = 0.6 + drift * np.arange(years) + rng.normal(0, 0.02, years)
    table = np.column_stack(
        [1990 + np.arange(years), spawners, recruits * (1 - old), recruits * old]
    )
    rows = table.round().astype(int).tolist()
    rows[-1][3] = ""
    return [["Brood year", "Spawners", "1.2", "1.3"], *rows]


@pytest.fixture
def start(cli, tmp_path):
    def new(rows, *options):
        with (path := tmp_path / "brood.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        assert cli("new", tmp_path / "kenai", "--stock", path, *options).code == 0
        return Project.open(tmp_path / "kenai")

    return new


def chapters(project):
    """Evaluate every cell and inline expression of the project's chapters."""
    names = {"report": Chapter(project, "stock")}
    texts = [path.read_text(encoding="utf-8") for path in project.root.rglob("*.qmd")]
    code = [
        c for t in texts for c in re.findall(r"```\{python\}\n((?:#\||report\.).*?)```", t, re.S)
    ]
    code += [c for t in texts for c in re.findall(r"`\{python\} (.*?)`", t)]
    return "\n".join([*texts, *(eval(cell, names).text for cell in code)])


def test_a_full_report_agrees_with_the_commands(start, cli):
    project = start(simulated(), "--name", AWKWARD)
    text = chapters(project)
    file = project.root / "data/brood.csv"
    forecast = pd.read_csv(io.StringIO(cli("forecast", file).out)).iloc[-1]
    goals = pd.read_csv(io.StringIO(cli("goals", file, "--model", "ricker_ar1").out))
    assert f"**{fmt.fish(forecast['forecast'])} fish**" in text
    assert f"About {fmt.fish(goals.set_index('quantity')['estimate']['Smsy'])} spawners" in text
    assert ".lacking" not in text
    assert not re.search("Bristol|Kvichak|Cunningham|Ossiander|Rogers|Mueller", text)
    assert project.settings["title"] == AWKWARD
    assert "&lt;b&gt;" in text
    assert r"\*Río\* \<b\>" in text


def test_a_shortcode_in_a_name_stays_out_of_the_title(start):
    assert start(simulated(3), "--name", "{{< meta title >}}").settings["title"] == "Kenai"


def test_sections_say_what_they_lack(start):
    text = chapters(start([["Return year", "Age 4", "Age 5"], [2020, 500, 700]]))
    for need in ("have no escapement", "needs 3 earlier runs", "needs 10 complete broods"):
        assert need in text


def test_odd_year_pinks_are_forecast_for_an_odd_year(start, cli):
    rows = [[year, 9000 + year % 7 * 500] for year in range(2011, 2024, 2)]
    project = start([["Return year", "Age 2"], *rows])
    text = chapters(project)
    assert "fish** in 2025" in text
    assert "up 100%" not in text
    result = cli("forecast", project.root / "data/brood.csv", "--year", "2024")
    assert result.code == 2
    assert "only in odd years" in result.err


def test_escapement_by_age_is_not_passed_off_as_the_run(start):
    text = chapters(start([["Year", "Esc 1.2", "Esc 1.3"], [2020, 500, 700]]))
    assert "are of the escapement alone" in text
    assert "add the catch by age" in text


def test_several_stocks_with_goals_in_force(start):
    head, *rows = simulated(14)
    project = start([["Stock", *head], *(["Big", *r] for r in rows), ["New", 2003, "", 900, ""]])
    project.settings["stocks"] |= {"goals": {"Big": [1, 2]}, "scored_years": 3}
    study = build(project)
    assert study.facts["goals_in_force"] == "above the goal in force for Big"
    assert study.facts["goals_lacking"] == "New (no escapement)"
    assert study.facts["left_out"].startswith("New: ")
    assert study.facts["forecast_of"] == "Big"


def test_a_known_trend_in_age_is_recovered(start):
    (slope,) = ages.trends(read_record(start(simulated(40, drift=-0.01)))).values()
    assert slope.low < -0.1 < slope.high < 0


def test_mean_age_needs_a_complete_brood():
    fish = pd.DataFrame({"1.2": [300, 100], "2.3": [100, None]}, [2000, 2001])
    assert ages.mean_age(BroodTable("Kenai", fish)).to_dict() == {2000: 4.5}


@pytest.mark.parametrize("count", [0, 1, 8, 9, 20, 57])
def test_every_stock_is_in_one_exhibit_of_a_series(count):
    parts = [each.content for each in in_series("fig", range(count), list, "")]
    assert [stock for part in parts for stock in part] == list(range(count))
    assert all(0 < len(part) <= 8 for part in parts)
    assert not in_series("fig", range(count), lambda _: Lacking("no data"), "")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"goals": {"Kenia": [1, 2]}}, "goal for 'Kenia'"),
        ({"goals": {"Kenai": [2, 1]}}, "lower and upper"),
        ({"goal_model": "rickers"}, "one of ricker"),
        ({"yaer": 2020}, "unknown setting 'yaer'"),
        ({"files": ["gone.csv"]}, "gone.csv: cannot be read"),
        ({"reading": {"units": "kg"}}, r"\[stocks.reading\]"),
    ],
)
def test_wrong_settings_are_named(start, change, message):
    project = start(simulated(3))
    project.settings["stocks"] |= change
    with pytest.raises(InputError, match=message):
        read_record(project)
