import numpy as np
import pandas as pd
import pytest

from salmonlib.errors import InputError
from salmonlib.models.growth import fit_growth, growth_index, standardise_growth


@pytest.fixture(scope="module")
def world():
    """Second-year ocean growth follows that summer's warmth, and each river's own ice."""
    random, n = np.random.default_rng(1), 3000
    years = pd.RangeIndex(1975, 2020, name="year")
    sea = pd.DataFrame(random.normal(8, 2, (45, 2)), years, ["SST", "wind"])
    ice = {stock: pd.DataFrame({"ice": random.normal(130, 5, 45)}, years) for stock in "AB"}
    scales = pd.DataFrame(
        {
            "stock": random.choice(["A", "B"], n),
            "brood_year": random.integers(1975, 2010, n),
            "age": random.choice(["1.3", "2.3"], n),
            "sex": random.choice(["M", "F"], n),
        }
    )
    older = scales["age"] == "2.3"
    year = scales["brood_year"] + 3 + older
    met = pd.concat(ice).loc[list(zip(scales["stock"], year, strict=True)), "ice"].to_numpy()
    mean = (
        2 + 0.02 * year.map(sea["SST"]) - 0.008 * met - 0.05 * older + 0.03 * (scales["sex"] == "F")
    )
    environment = pd.concat({"": sea, "a": ice["A"], "B": ice["B"]}, names=["stock"]).reset_index()
    return scales.assign(SW2=random.normal(mean, 0.1)), environment


def test_effects_are_recovered_in_the_year_each_fish_grew(world):
    scales, environment = world
    fit = fit_growth(scales, "SW2", environment=environment)
    truth = pd.Series({"Age": -0.05, "Sex": 0.03, "SST": 0.02, "wind": 0, "ice": -0.008})
    effects = fit.effects.loc[truth.index]
    miss = effects["estimate"] - truth * fit.units[truth.index] / fit.units["SW2"]
    assert (miss.abs() < 3 * effects["standard_error"]).all()
    assert fit.models.best == "Age, Sex, SST, ice"
    assert (fit.fish, fit.left_out, len(fit.models.table)) == (3000, 0, 31)


def test_a_collinear_variable_goes_and_takes_its_interaction(world):
    scales, environment = world
    fit = fit_growth(
        scales,
        "SW2",
        environment=environment.eval("fahrenheit = 32 + 1.8 * SST"),
        variables=["SST", "wind", "fahrenheit"],
        interactions=[("SST", "wind"), ("fahrenheit", "wind")],
    )
    assert list(fit.screen.dropped.index) == ["fahrenheit"]
    assert list(fit.effects.index) == ["Age", "Sex", "SST", "wind", "SST:wind"]


def test_fish_without_a_sex_are_counted_unless_none_has_one(world):
    scales, _ = world
    some = fit_growth(scales.assign(sex=scales["sex"].mask(scales.index < 10)), "SW2")
    none = fit_growth(scales.assign(sex=None), "SW2")
    assert (some.left_out, list(some.effects.index)) == (10, ["Age", "Sex"])
    assert (none.left_out, list(none.effects.index)) == (0, ["Age"])


def test_the_index_is_equation_4(world):
    scales, _ = world
    river = scales[scales["stock"] == "A"]
    z = (river["SW2"] - river["SW2"].mean()) / river["SW2"].std()
    groups = z[river["brood_year"] == 1990].groupby([river["age"], river["sex"]])
    n, mean = groups.size(), groups.mean()
    by_age = [
        (n[a, "M"] * mean[a, "M"] + n[a, "F"] * mean[a, "F"]) / n[a].sum() for a in ("1.3", "2.3")
    ]
    assert growth_index(scales).at[("A", 1990), "SW2"] == pytest.approx(sum(by_age) / 2)


def test_only_the_balanced_index_ignores_a_difference_between_sexes(world):
    scales, _ = world
    shifted = scales.assign(SW2=scales["SW2"] + (scales["sex"] == "F"))
    pd.testing.assert_frame_equal(*(growth_index(s, balanced=True) for s in (scales, shifted)))
    assert not np.allclose(growth_index(scales), growth_index(shifted), atol=0.1)


def test_growth_that_never_varies_is_unknown(world):
    assert standardise_growth(world[0].assign(SW2=0.1))["SW2"].isna().all()


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({}, {"zone": "SW1"}, "no zone 'SW1', only SW2"),
        ({}, {"variables": ["PDO"]}, "no 'PDO'"),
        ({}, {"interactions": [("SST", "PDO")]}, "interaction names 'PDO'"),
        ({"stock": "C"}, {}, "ice has no value"),
        ({"age": "1.1"}, {}, "aged 1.1 has no SW2"),
        ({"age": "5"}, {}, "Write it as 1.3"),
        ({"sex": "male"}, {}, "'male' is not a sex"),
        ({"SW2": 1.0}, {}, "must vary"),
    ],
)
def test_bad_input_is_named(world, change, options, words):
    scales, environment = world
    with pytest.raises(InputError, match=words):
        fit_growth(
            scales.assign(**change), **{"zone": "SW2", "environment": environment, **options}
        )
