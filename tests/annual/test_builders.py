"""The tables, figures and verdicts of forecasts, harvests, goals and ages."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import salmonlib as sl
from salmonlib.display.exhibit import Lacking
from salmonlib.display.series import numbered
from salmonlib.models.age_trend import mean_age
from salmonlib.models.forecast import MEMBERS

QUICK = {name: sl.METHODS[name] for name in MEMBERS}


@pytest.fixture(scope="module")
def creek():
    fish = np.random.default_rng(0).lognormal([6, 7, 2], 0.3, (14, 3)).round()
    return sl.ReturnTable("Creek", pd.DataFrame(fish, range(2001, 2015), ["4", "5", "6"]))


@pytest.fixture(scope="module")
def past(creek):
    return sl.hindcast(creek, range(2010, 2016), methods=QUICK)


@pytest.fixture(scope="module")
def rivers():
    return {name: sl.example_returns()[name] for name in ("Wood", "Egegik")}


@pytest.fixture(scope="module")
def both(rivers):
    return sl.hindcast(rivers, range(2005, 2013), methods=QUICK, groups={"West": ["Wood"]})


@pytest.fixture(scope="module")
def review(rivers):
    return sl.review_goals(rivers, compare=["ricker"], in_force={"Wood": (7e5, 18e5)})


def test_the_run_comes_first_and_a_lone_stocks_rare_ages_are_pooled(past):
    table = sl.tables.forecast(past.forecast(2015))
    names = [name for _, name in table.header()]
    assert names == ["Stock", "Run", "Low", "High", "4", "5", "Other"]
    assert list(table.frame.index) == ["Creek"]
    assert table.frame["Age"].sum(axis=1).tolist() == table.frame["Run"].tolist()


def test_a_table_names_only_the_unit_that_it_chose(both):
    now = both.forecast(2012)
    chosen, given = sl.tables.forecast(now), sl.tables.forecast(now, unit=1e3)
    assert (chosen.note, given.note) == ("Counts are millions of fish.", "")
    assert given.frame["Run"]["Wood"] == now.totals["forecast"]["Wood"] / 1e3
    assert chosen.frame["Run"]["Wood"] == now.totals["forecast"]["Wood"] / 1e6
    with pytest.raises(sl.InputError, match="unit must be"):
        sl.tables.forecast(now, unit=50)


def test_the_summary_sets_the_forecast_beside_the_ten_years_before_it(creek, past):
    now = past.forecast(2013)
    row, mean = now.summary().data().iloc[0], creek.run.loc[2003:2012].mean()
    assert row[["last_season", "recent_mean"]].tolist() == [creek.run[2012], mean]
    assert row["change"] == pytest.approx(row["forecast"] / mean - 1)
    assert now.runs.index[-1] == 2012


@pytest.mark.parametrize(
    ("run", "words"), [(2, "smallest run in this record"), (8, "largest run since 1"), (5.5, "")]
)
def test_only_a_notable_run_is_ranked(past, run, words):
    now = past.forecast(2015)
    runs = pd.DataFrame({"Creek": [9, 3, 7, 6, 5]}, range(1, 6))
    now = replace(now, year=6, runs=runs, table=now.table.assign(forecast=run))
    assert now.standing == (f"It would be the {words}." if words else "")


def test_the_total_of_a_few_stocks_rows_is_still_that_of_all(both, rivers):
    now = both.forecast(2012)
    part = now.only(["Wood"])
    assert part.stocks == ("Wood",)
    assert part.recent()["total"].equals(now.recent()["total"])
    assert (part.subject, part.against_recent) == (now.subject, now.against_recent)
    with pytest.raises(sl.InputError, match="whole forecast"):
        sl.forecast_harvest(part, rivers)


def test_last_season_is_set_against_its_own_forecast(creek, past):
    row = sl.tables.last_season(past, 2014).frame.loc["Creek"]
    assert row["Run", ""] == creek.run[2014]
    assert row["Forecast", ""] == past.forecast(2014).totals["forecast"]["Creek"]
    assert isinstance(sl.tables.last_season(past, 2015), Lacking)
    assert past.verdict(2015) == ""


def test_the_track_record_agrees_with_the_scores(both):
    record = sl.track_record(both)
    scores = sl.score_forecasts(both).set_index(["stock", "method"]).loc["mean of stocks"]
    assert 100 * record.miss == pytest.approx(scores["mape"]["ensemble"])
    assert 100 * record.naive_miss == pytest.approx(scores["mape"]["last_year"])
    assert 100 * record.held / record.scored == pytest.approx(scores["coverage"]["ensemble"])
    assert sl.track_record(both, before=2007) is None


def test_a_rival_is_scored_only_in_the_years_that_it_forecast_in_full(both, rivers):
    high = pd.DataFrame({name: 1.5 * table.run for name, table in rivers.items()})
    high.loc[2006, "Wood"] = np.nan
    contest = sl.against_rival(both, "Agency", high)
    assert contest.years == [2005, *range(2007, 2012)]
    assert (contest.total.theirs, contest.stocks.theirs) == pytest.approx((0.5, 0.5), abs=1e-4)
    assert sl.against_rival(both, "Agency", high, years=range(2005, 2010)) is None
    with pytest.raises(sl.InputError, match="no method 'Agency'"):
        sl.against_rival(both, "Agency")


def test_the_harvest_takes_the_usual_escapement_within_the_goal(both, rivers):
    now, egegik = both.forecast(2012), rivers["Egegik"]
    harvest = sl.forecast_harvest(now, rivers, goals={"Wood": (1e3, 2e3)}, offshore_share=0.1)
    years = egegik.escapement.dropna().index[-10:]
    usual = egegik.escapement[years].sum() / egegik.run[years].sum()
    fish = harvest.table
    assert fish["escapement"]["Egegik"] == pytest.approx(usual * fish["run"]["Egegik"])
    assert fish["harvest"]["Wood"] == pytest.approx(0.9 * fish["run"]["Wood"] - 2e3)
    assert harvest.groups["harvest"]["West"] == fish["harvest"]["Wood"]
    parts = harvest.summary().data().set_index("quantity")["forecast"]
    assert parts.drop("Run").sum() == pytest.approx(parts["Run"])


def test_smsy_is_compared_with_a_goal_by_its_interval(review):
    (wood,) = review.supported
    estimate, low, high = wood.estimates.loc["Smsy"]
    assert wood.against((estimate + 1, high + 9)) == wood.against((0, low + 1)) == "overlaps"
    assert wood.against((0, low - 1)) == "lies above"
    assert wood.against((high + 1, high + 9)) == "lies below"
    assert review.without_goal == {"no density dependence": ["Egegik"]}


def test_every_result_prints_briefly_and_has_a_table_and_a_figure(past, both, rivers, review):
    now = both.forecast(2012)
    results = [past, past.forecast(2015), now, review, *review.chosen, sl.fit_age_trends(rivers)]
    results += [sl.track_record(both), sl.against_rival(both, "last_year")]
    for result in [*results, sl.forecast_harvest(now, rivers)]:
        assert 2 <= len(repr(result).splitlines()) <= 6
        assert result.summary().cells()
        assert result.plot().figure().axes and result.plot().alt


def test_a_stock_without_escapements_lacks_every_goal_exhibit(creek):
    goals = sl.estimate_goals(creek)
    tables = (sl.tables.goals, sl.tables.goal_models, sl.tables.reference_points)
    for builder in (*tables, sl.plots.goals, sl.plots.profiles, sl.plots.productivity):
        assert "there are 0" in builder(goals).reason


def test_the_wrong_kind_of_result_is_named(past, review):
    builders = [sl.tables.forecast, sl.tables.goals, sl.tables.ages, sl.tables.harvest]
    for builder in [*builders, sl.plots.forecast, sl.plots.goals, sl.plots.mean_age]:
        with pytest.raises(sl.InputError, match="not a Hindcast"):
            builder(past)
    with pytest.raises(sl.InputError, match="one fit of each stock"):
        sl.tables.goals(review.fits)


def test_a_known_trend_in_age_is_recovered(simulated):
    head, *rows = simulated(40, drift=-0.01)
    fish = pd.DataFrame(rows[:-1], columns=head).set_index("Brood year")[["1.2", "1.3"]]
    trends = sl.fit_age_trends({"Kenai": sl.BroodTable("Kenai", fish).to_returns()})
    assert trends.change["Kenai"].low < -0.1 < trends.change["Kenai"].high < 0
    assert trends.verdict == "Fish now return younger, by 1.2 months a decade."


def test_mean_age_needs_a_complete_brood():
    fish = pd.DataFrame({"1.2": [300, 100], "2.3": [100, None]}, [2000, 2001])
    assert mean_age(sl.BroodTable("Kenai", fish)).to_dict() == {2000: 4.5}


@pytest.mark.parametrize("count", [0, 1, 8, 9, 20, 57, 80])
def test_every_stock_is_in_one_batch(count):
    parts = sl.batches(range(count))
    assert [stock for part in parts for stock in part] == list(range(count))
    assert all(0 < len(part) <= 8 for part in parts)
    assert not numbered([Lacking("no data") for _ in parts], "fig", "")


def test_only_the_packages_own_warnings_are_collected():
    with pytest.warns(RuntimeWarning, match="other"), sl.collect_doubts() as doubts:
        for kind in (sl.DataWarning, sl.FitWarning):
            warnings.warn("ours", kind, stacklevel=1)
        warnings.warn("other", RuntimeWarning, stacklevel=1)
    assert doubts == ["ours"]
