import pytest

from salmonlib.errors import InputError
from salmonlib.sources import rogers1977 as rogers
from salmonlib.sources.rogers1977 import ledger, replay


def test_age_percentages_add_to_a_hundred():
    percent = rogers.table(1)["Percent of the return"].dropna()
    assert percent.sum(axis=1).between(99, 101).all()


def test_the_lakes_add_up_to_the_system_in_the_same_years():
    four, five = rogers.table(6), rogers.table(7)
    lakes = sum(four[area] for area in four.columns.unique(0)) + five["Aleknagik"]
    gaps = (lakes / 1e3 - rogers.runs())[["1.2", "1.3"]].abs().dropna()
    assert len(gaps) > 20
    assert gaps.median().max() < 0.02


def test_limits_for_a_run_enclose_those_for_the_mean():
    for forecasts in replay.system_forecasts().values():
        for forecast in forecasts:
            of_mean, of_run = forecast.mean_limits(df="longest"), forecast.prediction_limits()
            assert of_run.low < of_mean.low < of_mean.high < of_run.high


def test_an_unknown_area_table_or_column_is_refused():
    with pytest.raises(InputError, match="Choose from Upper lakes"):
        rogers.runs("Nerka")
    with pytest.raises(InputError, match="no Table 5"):
        rogers.table(5)
    with pytest.raises(InputError, match="no column 'river', only year"):
        rogers.printed("nushagak", "river")


def test_a_figure_printed_twice_is_in_the_ledger_only_if_it_differs(bundled_project):
    repeats = [check for check in ledger.checks(bundled_project) if "as in" in check.quantity]
    assert {check.status for check in repeats} == {"explained"}
