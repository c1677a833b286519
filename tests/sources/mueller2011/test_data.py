"""The transcribed tables add up, as the thesis's own subtotals say they must."""

import pandas as pd
import pytest

import salmonlib as sl
from salmonlib.io import bundled
from salmonlib.sources.mueller2011 import data

TABLES = [f"{kind}_{stock.lower()}" for stock in data.STOCKS for kind in ("spawners", "returns")]


@pytest.mark.parametrize("name", TABLES)
def test_rows_add_up(name):
    table = data.printed(name).dropna()
    assert len(table) >= 19
    assert (table[data.AGES].sum(axis=1) - table["major"]).abs().max() <= 2
    assert (table["major"] + table["other"] - table["total"]).abs().max() <= 1


@pytest.mark.parametrize(("kind", "years", "slack"), [("returns", 1956, 0), ("spawners", 1999, 2)])
def test_the_bay_is_the_sum_of_its_rivers(kind, years, slack):
    rivers = pd.concat([data.printed(f"{kind}_{river.lower()}") for river in data.RIVERS])
    gap = data.printed(f"{kind}_baywide") - rivers.groupby(level=0).sum()
    assert gap.loc[years:2002, data.AGES].abs().max().max() <= slack


def test_the_repaired_ugashik_returns_agree_with_the_1967_report():
    theirs = bundled.load("ossiander1967", "escapement_return").query("river == 'Ugashik'")
    ratio = data.printed("returns_ugashik")["total"] / theirs.set_index("brood_year")["return"]
    assert ratio.loc[1956:1960].between(850, 1050).all()


def test_kvichak_totals_agree_with_another_report():
    gap = data.spawners("Kvichak").escapement - sl.example_returns()["Kvichak"].escapement
    assert gap.count() > 40
    assert gap.abs().max() <= 1000


def test_lost_rows_stay_unknown():
    assert data.spawners("Kvichak").fish.loc[1994:1998].isna().all(axis=None)
    assert data.spawners("Igushik").fish.loc[1983:1998].isna().all(axis=None)
    assert data.pdo().loc[1926:1942].isna().all(axis=None)


def test_returns_come_from_the_right_broods():
    assert data.returns("Ugashik").fish.loc[2005].tolist() == [382e3, 2186e3, 92e3, 399e3]


def test_climate_is_complete_and_plausible():
    temperature, pdo = data.temperature().loc[1956:], data.pdo().loc[1943:]
    assert ((temperature > -5) & (temperature < 62)).all(axis=None)
    assert (pdo.abs() < 4).all(axis=None)


def test_every_repair_has_evidence():
    assert (bundled.corrections(data.SOURCE)["evidence"].str.len() > 10).all()


def test_a_predictor_is_the_mean_of_the_years_that_the_run_felt():
    air, fish = data.temperature(), data.spawners("Wood").fish.loc[1984:1986]
    winters = [[*air.loc[y, "nov":], *air.loc[y + 1, :"mar"]] for y in (1985, 1986, 1987)]
    felt = sl.sources.mueller2011.predictors("Wood", spring=[4], spring_lags=[2]).loc[1990]
    assert felt["AT"] == pytest.approx(pd.DataFrame(winters).mean(axis=None))
    assert felt["M"] == pytest.approx(((fish["1.3"] + fish["2.3"]) / fish.sum(axis=1)).mean())
    assert felt["ATS"] == air.at[1988, "apr"]


@pytest.mark.parametrize(
    ("name", "argument", "message"),
    [
        ("broods", "Yukon", "no stock 'Yukon'. Choose from Baywide, Ugashik"),
        ("table", 6, "Tables 1 to 5"),
        ("show", "fig-mueller-mop", "Did you mean 'fig-mueller-map'"),
    ],
)
def test_what_the_thesis_lacks_is_named(name, argument, message):
    with pytest.raises(sl.InputError, match=message):
        getattr(sl.sources.mueller2011, name)(argument)
