import numpy as np
import pandas as pd
import pytest

from salmonlib.compat import annual
from salmonlib.core.tables import ReturnTable
from salmonlib.display.exhibit import Lacking
from salmonlib.display.figures import picture
from salmonlib.models.forecast import MEMBERS, METHODS, hindcast
from salmonlib.models.goals import estimate_goals

UNIT = annual.Unit.for_size(5000)


@pytest.fixture(scope="module")
def creek():
    fish = np.random.default_rng(0).lognormal([6, 7, 2], 0.3, (14, 3)).round()
    return ReturnTable("Creek", pd.DataFrame(fish, range(2001, 2015), ["4", "5", "6"]))


@pytest.fixture(scope="module")
def past(creek):
    return hindcast(creek, range(2010, 2016), methods={name: METHODS[name] for name in MEMBERS})


def test_a_lone_stock_has_no_total_and_its_rare_ages_are_pooled(past):
    table = annual.forecast_table(past.forecast(2015), UNIT)
    assert list(table.frame.index) == ["Creek"]
    assert list(table.frame["Age"].columns) == ["4", "5", "Other"]
    assert table.frame["Age"].sum(axis=1).tolist() == table.frame["Run"].tolist()


def test_last_season_is_set_against_its_own_forecast(creek, past):
    row = annual.last_season_table(past, 2014, UNIT).frame.loc["Creek"]
    assert row["Run", ""] == creek.run[2014]
    assert row["Forecast", ""] == past.forecast(2014).totals["forecast"]["Creek"]
    assert isinstance(annual.last_season_table(past, 2015, UNIT), Lacking)


def test_a_lone_stock_can_be_drawn_and_scored(creek, past):
    fans = annual.fan_charts({"Creek": creek.run}, past, past.forecast(2015))
    assert b"<svg" in picture(fans.draw)
    assert "of 5 years" in annual.record_plot(past).alt
    assert annual.scores_table(past, UNIT, by="stock").frame["Years"].to_dict() == {"Creek": 5}


def test_a_stock_without_escapements_lacks_every_goal_exhibit(creek):
    goals = [estimate_goals(creek)]
    tables = (annual.goals_table, annual.goal_models_table, annual.reference_points_table)
    plots = (annual.curves_plot, annual.profiles_plot, annual.productivity_plot)
    for content in [*(table(goals, UNIT) for table in tables), *(plot(goals) for plot in plots)]:
        assert "there are 0" in content.reason
