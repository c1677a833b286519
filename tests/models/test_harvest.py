import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmonlib.errors import InputError
from salmonlib.models.harvest import divide_run, mean_weight

GOALS = {"A": (200.0, 600.0)}


@given(st.floats(0, 1e4), st.floats(0, 1e3), st.floats(0, 1), st.floats(0, 0.5))
def test_fish_are_conserved_and_more_fish_never_mean_less_harvest(run, more, usual, offshore):
    small, large = (
        divide_run(
            pd.Series({"A": fish}),
            goals=GOALS,
            usual_share=pd.Series({"A": usual}),
            offshore_share=offshore,
        ).loc["A"]
        for fish in (run, run + more)
    )
    assert small.offshore + small.escapement + small.harvest == pytest.approx(run)
    assert 0 <= small.harvest <= large.harvest + 1e-9
    assert small.escapement <= 600
    assert small.escapement >= 200 or small.harvest == 0


def test_escapement_falls_back_on_the_goal_or_the_usual_share():
    run = pd.Series(1000.0, ["A", "B", "C"])
    parts = divide_run(run, goals=GOALS, usual_share=pd.Series({"B": 0.7}))
    assert parts["escapement"].tolist()[:2] == [400, 700]
    assert parts.loc["C", ["escapement", "harvest"]].isna().all()


def test_weights_go_by_ocean_age():
    fish = pd.DataFrame({"1.1": [1], "2.2": [1], "0.3": [2]})
    assert mean_weight(fish, {2: 4.0, 3: 6.0})[0] == 5
    assert mean_weight(fish, {}).isna().all()
    with pytest.raises(InputError, match="total age"):
        mean_weight(pd.DataFrame({"5": [1]}), {2: 4.0})
