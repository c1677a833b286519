import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from salmonlib.errors import InputError
from salmonlib.models.proration import prorate

AGES = ["1.2", "1.3", "2.2"]
ESCAPEMENT = pd.DataFrame([[30, 5, 0], [10, 15, 0]], index=["Wood", "Igushik"], columns=AGES)


@given(
    arrays(float, (4, 3), elements=st.floats(1, 1e7)), arrays(float, 3, elements=st.floats(0, 0.95))
)
def test_true_runs_come_back_when_each_age_is_fished_alike(runs, rates):
    runs = pd.DataFrame(runs, columns=AGES)
    result = prorate((runs * rates).sum(), runs * (1 - rates))
    np.testing.assert_allclose(result.run, runs)
    np.testing.assert_allclose(result.catch, runs * rates, atol=1e-6)


def test_a_catch_without_ages_takes_the_survivors_mix():
    pd.testing.assert_frame_equal(prorate(120, ESCAPEMENT).catch, ESCAPEMENT * 2.0)


def test_ages_missing_from_the_catch_get_none():
    catch = prorate(pd.Series({"1.3": 8}), ESCAPEMENT).catch
    assert catch.to_numpy().tolist() == [[0, 2, 0], [0, 6, 0]]


@pytest.mark.parametrize(
    ("catch", "survivors", "words"),
    [
        (pd.Series({"2.2": 5}), ESCAPEMENT, r"Age '2\.2' was caught"),
        (pd.Series({"2.3": 5}), ESCAPEMENT, r"Age '2\.3' was caught"),
        (pd.Series({"1.2": -5}), ESCAPEMENT, r"catch has -5 .* 1\.2"),
        (10, ESCAPEMENT.replace(15, np.nan), r"age 1\.3 for Igushik"),
        (10, ESCAPEMENT * 0, "No river"),
    ],
)
def test_fish_that_cannot_be_placed_are_named(catch, survivors, words):
    with pytest.raises(InputError, match=words):
        prorate(catch, survivors)
