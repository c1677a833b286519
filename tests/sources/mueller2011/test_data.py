"""The transcribed tables add up, as the thesis's own subtotals say they must."""

import pandas as pd
import pytest

from salmonlib.io import bundled
from salmonlib.sources.cunningham2012.printed import return_tables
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
    gap = data.spawner_table("Kvichak").escapement - return_tables()["Kvichak"].escapement
    assert gap.count() > 40
    assert gap.abs().max() <= 1000


def test_lost_rows_stay_unknown():
    assert data.spawner_table("Kvichak").fish.loc[1994:1998].isna().all(axis=None)
    assert data.spawner_table("Igushik").fish.loc[1983:1998].isna().all(axis=None)
    assert data.monthly_pdo().loc[1926:1942].isna().all(axis=None)


def test_returns_come_from_the_right_broods():
    assert data.return_table("Ugashik").fish.loc[2005].tolist() == [382e3, 2186e3, 92e3, 399e3]


def test_climate_is_complete_and_plausible():
    temperature, pdo = data.monthly_temperature().loc[1956:], data.monthly_pdo().loc[1943:]
    assert ((temperature > -5) & (temperature < 62)).all(axis=None)
    assert (pdo.abs() < 4).all(axis=None)


def test_every_repair_has_evidence():
    assert (bundled.corrections(data.SOURCE)["evidence"].str.len() > 10).all()
