from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonlib.core.ages import Age
from salmonlib.errors import DataWarning, InputError, NonPositiveError
from salmonlib.memo import remembering
from salmonlib.models.reconstruction import (
    District,
    Fishery,
    FisheryObservations,
    Side,
    Sigmas,
    reconstruct,
    season_age_composition,
)
from salmonlib.models.reconstruction.observations import seasons

pytestmark = pytest.mark.filterwarnings("ignore:These fits have no unique optimum")

AGES = ["1.2", "1.3", "2.2"]
YEARS = [2001, 2002, 2003]
NORTH = Side("north", ("A", "B"), (District("X", (1.5, 0.5)), District("Y", (0.3, 1.7))))
SOUTH = Side("south", ("C",), (District("Z"),))
FISHERY = Fishery(sides=(NORTH, SOUTH), ages=tuple(map(Age.parse, AGES)))


def arbitrary(seed):
    """Data that follow no model, with some samples missing and some districts closed."""
    rng = np.random.default_rng(seed)

    def shares(places, classes, kept):
        index = pd.MultiIndex.from_product([list(places), YEARS])
        table = pd.DataFrame(rng.dirichlet([3] * len(classes), len(index)), index, classes)
        return table[rng.random(len(table)) < kept]

    return FisheryObservations(
        catch=pd.DataFrame(rng.uniform(-1e5, 1e6, (3, 3)).clip(0), YEARS, list("XYZ")),
        escapement=pd.DataFrame(rng.uniform(2e5, 1e6, (3, 3)), YEARS, list("ABC")),
        catch_ages=shares("XYZ", AGES, 1),
        escapement_ages=shares("ABC", AGES, 0.8),
        genetics=shares("XY", list("ABC"), 0.6),
        subdistrict_catch=pd.DataFrame(
            {"year": [2001, 2002], "subdistrict": "S", "stock": ["A", "C"], "fish": [700.0, 900.0]}
        ),
        subdistrict_ages=shares("S", AGES, 0.5),
        offshore_catch=pd.Series(rng.uniform(0, 1e5, 3), YEARS),
    )


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_every_fish_counted_is_in_the_tables_once(seed):
    data = arbitrary(seed)
    result = reconstruct(data, FISHERY)
    counted = data.catch.sum(axis=1) + data.escapement.sum(axis=1) + data.offshore_catch
    runs = pd.DataFrame({stock: table.run for stock, table in result.returns.items()})
    assert result.fits["converged"].all()
    assert runs.sum(axis=1).tolist() == pytest.approx(counted + np.array([700, 900, 0]), abs=1e-3)
    assert (runs >= data.escapement - 1e-3).all(axis=None)
    assert result.totals().eval("low < run < high").all()


def test_other_stocks_take_their_share_of_the_offshore_catch():
    data = arbitrary(1)
    alone = reconstruct(data, FISHERY, years=[2003])
    inshore = sum(fit.parameters.run.sum() for fit in alone.seasons.values())
    data = replace(data, other_inshore_run=pd.Series({2003: 3 * inshore}))
    totals = reconstruct(data, FISHERY, years=[2003]).totals()
    assert totals["offshore_catch"].sum() == pytest.approx(data.offshore_catch[2003] / 4)


def test_separate_sides_keep_the_years_that_another_side_lacks():
    whole = replace(arbitrary(1), offshore_catch=pd.Series(dtype=float))
    ragged = replace(whole, escapement=whole.escapement.assign(C=[5e5, np.nan, 5e5]))
    separate = replace(FISHERY, separate_sides=True)
    assert reconstruct(ragged, FISHERY).years == {"north": [2001, 2003], "south": [2001, 2003]}
    result = reconstruct(ragged, separate)
    assert result.years == {"north": YEARS, "south": [2001, 2003]}
    pd.testing.assert_frame_equal(
        result.returns["A"].fish, reconstruct(whole, FISHERY).returns["A"].fish
    )
    with pytest.raises(InputError, match="offshore catch of 2002 cannot be shared"):
        reconstruct(replace(ragged, offshore_catch=arbitrary(1).offshore_catch), separate)


def test_a_result_keeps_the_warnings_that_it_gave():
    shares = pd.DataFrame({("X", 2001): [0.7, 0.3], ("Y", 2001): [0.2, 0.8]}, ["A", "B"]).T
    with pytest.warns(DataWarning, match="200[23] has no genetics for") as given:
        fishery = replace(FISHERY, availability_through=2001)
        result = reconstruct(replace(arbitrary(1), genetics=shares), fishery)
    assert list(map(str, result.warnings)) == [str(each.message) for each in given]


def test_calls_that_mean_the_same_share_one_stored_fit(tmp_path):
    with remembering(tmp_path):
        reconstruct(arbitrary(1), FISHERY)
        reconstruct(arbitrary(1), fishery=FISHERY, years=range(2001, 2004), weights="equal")
        assert len(stored_fits(tmp_path)) == 1
        reconstruct(arbitrary(1), FISHERY, weights="sample-size")
        reconstruct(arbitrary(2), FISHERY)
    assert len(stored_fits(tmp_path)) == 3


def stored_fits(root):
    return [path for path in root.rglob("*reconstruct-*") if not path.suffix]


def test_a_missing_sample_has_a_stand_in_and_no_weight_unless_trusted():
    index = pd.MultiIndex.from_tuples([("A", 2001), ("A", 2003), ("B", 2002)])
    data = replace(arbitrary(1), escapement_ages=pd.DataFrame(np.eye(3), index, AGES))
    side = replace(NORTH, trusted_stand_ins=(("B", 2001),))
    by_year = seasons(data, FISHERY, side)
    assert by_year[2002].escapement_ages.tolist() == [[0.5, 0.5, 0], [0, 0, 1]]
    weights = [season.escapement_weight.tolist() for season in by_year.values()]
    assert weights == [[100, 100], [0, 100], [100, 0]]


def test_later_sigmas_win_and_carry_into_new_years():
    side = replace(
        NORTH, sigmas=(Sigmas(since=2002, escapement=0.05), Sigmas(years=(2002,), catch=1))
    )
    sigmas = [FISHERY.sigmas(side, year) for year in (2001, 2002, 2050)]
    assert sigmas == [(0.5, 0.1), (1, 0.05), (0.5, 0.05)]


def test_what_cannot_be_fitted_is_explained():
    data = arbitrary(1)
    with pytest.raises(InputError, match="Cannot reconstruct 1999"):
        reconstruct(data, FISHERY, years=[1999])
    with pytest.raises(InputError, match="weights is 'equal' or 'sample-size'"):
        reconstruct(data, FISHERY, weights="size")
    with pytest.raises(InputError, match="no year has them for every district"):
        reconstruct(replace(data, genetics=pd.DataFrame()), FISHERY, availability="fitted")
    with pytest.raises(NonPositiveError, match="B escapement of 2001"):
        reconstruct(replace(data, escapement=data.escapement.assign(B=0)), FISHERY)


def test_days_between_sampling_periods_go_to_the_nearest_that_aged_fish():
    days = pd.date_range("2020-07-01", periods=7)
    samples = pd.DataFrame({"start": days[[6, 1, 3]], "end": days[[6, 2, 3]]})
    samples[["1.2", "1.3"]] = [[0, 500], [5, 0], [0, 0]]
    fish = season_age_composition(pd.Series([1, 2, 4, 8, 16, 32, 64], days), samples)
    assert fish.to_dict() == {"1.2": 31, "1.3": 96}


def test_overlapping_periods_are_refused():
    samples = pd.DataFrame({"start": [1, 2], "end": [2, 3], "1.2": [5, 5]})
    with pytest.raises(InputError, match="must not overlap"):
        season_age_composition(pd.Series({1: 10}), samples)
