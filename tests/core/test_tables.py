import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmonlib import BroodTable, InputError, ReturnTable


@pytest.fixture
def brood():
    fish = pd.DataFrame({"2.3": [5, 6, 0, 8], "4_2": [1, 2, np.nan, 4]}, index=range(2004, 2008))
    return ReturnTable("Wood", fish, pd.Series({2000: 0.0, 2001: 5.0})).to_brood()


def test_returns_move_to_their_parents_year(brood):
    assert list(brood.fish.columns) == ["1.2", "2.3"]
    assert brood.fish.loc[2001].tolist() == [2, 8]
    assert brood.recruits.dropna().to_dict() == {2000: 1, 2001: 10}


def test_zero_unobserved_and_unreturned_stay_distinct(brood):
    assert brood.fish.loc[2000, "2.3"] == 0
    assert brood.state.loc[2000, "2.3"] == "observed"
    assert brood.state.loc[1999, "1.2"] == "never observed"
    assert brood.state.loc[2002].tolist() == ["never observed", "not yet returned"]


def test_no_spawners_give_no_ratio(brood):
    assert brood.recruits_per_spawner.dropna().to_dict() == {2001: 2}


def test_through_forgets_later_seasons(brood):
    earlier = brood.to_returns().through(2005)
    assert earlier.fish.index[-1] == earlier.escapement.index[-1] == 2005


@pytest.mark.parametrize(
    ("fish", "message"),
    [
        (pd.DataFrame({"1.2": [1, -2]}, [2000, 2001]), "2001, 1.2: -2 is not a count"),
        (pd.DataFrame({"1.2": [1, 2]}, [2000, 2000]), "year 2000 occurs twice"),
        (pd.DataFrame({"1.2": [1], "4_2": [2]}, [2000]), "age 1.2 has two columns"),
        (pd.DataFrame({"1.2": ["many"]}, [2000]), "must be numbers"),
        (pd.DataFrame({"1.2": [1]}, [2000.5]), "whole years"),
        (pd.DataFrame(), "at least one year"),
    ],
)
@pytest.mark.parametrize("kind", [ReturnTable, BroodTable])
def test_bad_tables_name_the_cause(kind, fish, message):
    with pytest.raises(InputError, match=message):
        kind("Wood", fish)


@given(
    st.integers(0, 2**32 - 1),
    st.integers(2, 30),
    st.sets(st.sampled_from(["0.2", "1.1", "1.2", "1.3", "2.2", "2.3", "3.4"]), min_size=1),
)
def test_conversion_conserves_fish_and_round_trips(seed, years, ages):
    rng = np.random.default_rng(seed)
    fish = pd.DataFrame(rng.poisson(3, (years, len(ages))), range(1990, 1990 + years), sorted(ages))
    holes = rng.random(fish.shape) < 0.2
    holes[[0, -1], 0] = False
    table = ReturnTable("any", fish.mask(holes), pd.Series(rng.poisson(9, years), fish.index))
    brood = table.to_brood()
    assert brood.fish.sum().sum() == table.fish.sum().sum()
    assert (brood.recruits.notna() == (brood.state == "observed").all(axis=1)).all()
    pd.testing.assert_frame_equal(brood.to_returns().fish, table.fish)
    pd.testing.assert_series_equal(brood.to_returns().escapement, table.escapement)
