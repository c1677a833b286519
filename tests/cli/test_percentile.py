import io

import numpy as np
import pandas as pd
import pytest

from salmonlib import ReturnTable
from salmonlib.models.goals.percentile import percentile_goal


def limits(outcome):
    assert outcome.code == 0, outcome.err
    rows = pd.read_csv(io.StringIO(outcome.out))
    assert list(rows["quantity"]) == ["lower", "upper"]
    return list(rows["estimate"])


def counts(folder, fish, years=None):
    rows = pd.DataFrame({"year": years or range(1990, 1990 + len(fish)), "escapement": fish})
    rows.to_csv(folder / "Creek.csv", index=False)
    return folder / "Creek.csv"


@pytest.mark.parametrize(
    ("first", "options", "expected"),
    [
        (1000, [], [3000, 7000]),  # a contrast of 11: tier 1
        (1000, ["--precise"], [2500, 7500]),
        (5000, [], [5500, 11500]),  # a contrast of 3: tier 3
        (1000, ["--percentiles", "25-75"], [3500, 8500]),
    ],
)
def test_the_tier_follows_the_contrast_and_the_counts(cli, tmp_path, first, options, expected):
    file = counts(tmp_path, first + 1000 * np.arange(11))
    assert limits(cli("goals", file, *options)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("years", "span", "published"),
    [(range(1982, 2015, 2), "20-60", [203, 328]), (range(1981, 2016, 2), "25-75", [346, 863])],
)
def test_adfgs_goals_for_pink_salmon_in_prince_william_sound(
    cli, tmp_path, public_data, years, span, published
):
    path = public_data.with_name("test-data") / "goals" / "PWS_Pink_Chum_EG.csv"
    if not path.is_file():
        pytest.skip("needs test-data beside the public data")
    rows = pd.read_csv(path).rename(columns=str.lower).query("district == 221")
    fish = (rows["sum_p_auc"] / rows["pink_strm_life"]).groupby(rows["year"]).sum()
    file = counts(tmp_path, fish[list(years)].round().to_numpy(), years)
    found = limits(cli("goals", file, "--model", "percentile", "--percentiles", span))
    assert [round(value / 1000) for value in found] == published


def test_a_high_harvest_rate_gets_a_caution():
    spawners = pd.Series(1000.0 * np.arange(1, 12), range(1990, 2001))
    for run, doubted in ((1.5, False), (2, True)):
        goal = percentile_goal(ReturnTable("Creek", (run * spawners).to_frame("4"), spawners))
        assert goal.cautions == doubted * (
            "The mean harvest rate is 50%; the method is not advised at 40% or more.",
        )


@pytest.mark.parametrize(
    ("fish", "options", "message"),
    [
        (range(1000, 6000, 1000), [], "needs 10 years"),
        ([4000] * 12, [], "the same every year"),
        (range(1000, 13000, 1000), ["--percentiles", "60-20"], "must rise"),
        (range(1000, 13000, 1000), ["--percentiles", "low"], "such as 20-60"),
        (
            range(1000, 13000, 1000),
            ["--model", "ricker", "--precise"],
            "go with --model percentile",
        ),
    ],
)
def test_no_number_without_grounds(cli, tmp_path, fish, options, message):
    outcome = cli("goals", counts(tmp_path, list(fish)), *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
