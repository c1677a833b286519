"""Files as their users keep them, against pandas told exactly how each is laid out."""

import numpy as np
import pandas as pd
import pytest

from salmonlib.io.reader import read_quietly


def test_workbook_with_a_sheet_for_each_stock(public_data):
    path = public_data / "bristol-bay/workbooks/2019_BBay_Brood_Tables.xlsx"
    stocks = read_quietly(path)
    theirs = pd.read_excel(path, "WOOD", skiprows=1, index_col=0, engine="calamine")
    brood = stocks["WOOD"].to_brood()
    assert len(stocks) == 9
    np.testing.assert_array_equal(brood.fish, theirs.iloc[:, :18])
    np.testing.assert_array_equal(brood.escapement, theirs["Escapement"])
    assert stocks["TOGIAK"].escapement.first_valid_index() == 1956


def test_fraser_returns_and_spawners(public_data):
    files = sorted((public_data / "other-stocks").glob("*FRASER*"))
    returns, spawners = (pd.read_csv(path, comment="#") for path in files)
    stocks = read_quietly(*files)
    assert list(stocks) == list(returns["River"].unique())
    for name, rows in returns.groupby("River"):
        ages = [f"AgeClass_{age}" for age in stocks[name].fish]
        np.testing.assert_array_equal(stocks[name].fish, rows[ages])
        np.testing.assert_array_equal(stocks[name].escapement, spawners[name])
    assert any("Raft's 'Total_Returns' disagrees" in text for text in stocks.warnings)


def test_forecastr_long_file(public_data):
    path = public_data / "other-stocks/FinalSampleFile_WithAge_exclTotal.csv"
    theirs = pd.read_csv(path).pivot(
        index="Run_Year", columns="Age_Class", values="Average_Escapement"
    )
    np.testing.assert_array_equal(read_quietly(path)["Atnarko"].fish, theirs)


def test_run_with_age_percentages(public_data):
    path = public_data / "chinook/kuskokwim/Sample_Run_data.csv"
    theirs, (table,) = pd.read_csv(path), read_quietly(path).values()
    np.testing.assert_allclose(table.run, theirs["Run"])
    np.testing.assert_allclose(table.fish["1.3"], theirs["Run"] * theirs["a1.3"] / 100, rtol=0.005)
    np.testing.assert_array_equal(table.escapement, theirs["Esc"])


def test_zeros_for_fish_that_are_still_at_sea(public_data):
    (table,) = read_quietly(public_data / "chinook/kuskokwim/Kusko-BroodTable-2020.csv").values()
    assert table.fish.index[-1] == 2020
    assert table.to_brood().recruits.last_valid_index() == 2012


def test_yukon_ages_are_by_return_year_beside_recruits_by_brood(public_data):
    path = public_data / "chinook/yukon/ayk-agg-RperS.csv"
    theirs = (
        pd.read_csv(path).query("stock == 'Upper_Yukon'").set_index("year")["recruits"].dropna()
    )
    ours = read_quietly(path)["Upper_Yukon"].to_brood().recruits[theirs.index]
    np.testing.assert_allclose(ours, theirs, atol=3)


@pytest.mark.parametrize("folder", ["return_tables", "brood_tables"])
def test_the_kind_of_year_without_its_heading(folder, public_data, tmp_path):
    text = (public_data / f"bristol-bay/reference/{folder}/Wood.csv").read_text()
    (path := tmp_path / "Wood.csv").write_text(
        text.replace("Brood Y", "Y").replace("Return Y", "Y")
    )
    assert read_quietly(path)["Wood"].fish.index[[0, -1]].tolist() == [1963, 2025]
