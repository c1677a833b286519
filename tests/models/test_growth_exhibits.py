import numpy as np
import pandas as pd
import pytest

import salmonlib as sl
from salmonlib.display.exhibit import Lacking

SEA = pd.DataFrame(
    np.random.default_rng(1).normal(size=(40, 2)), range(1975, 2015), ["SST", "Wind"]
)
ENVIRONMENT = SEA.rename_axis("year").reset_index()


@pytest.fixture(scope="module")
def scales():
    """Warm summers widen SW1, and females have a wider SW2."""
    random, broods = np.random.default_rng(2), np.tile(np.repeat(range(1980, 2010), 10), 2)
    fish = pd.DataFrame({"stock": np.repeat(["Yukon", "Kenai"], 300), "brood_year": broods})
    fish = fish.assign(age="1.3", sex=["M", "F"] * 300)
    return fish.assign(
        SW1=random.normal(1.2 + 0.05 * SEA["SST"][broods + 2], 0.1),
        SW2=random.normal(1.1 + 0.05 * (fish["sex"] == "F"), 0.1),
    )


@pytest.fixture(scope="module")
def fits(scales):
    return sl.fit_growth_zones(scales, environment=ENVIRONMENT, variables={"SW2": []})


def exhibits(fits, scales):
    return [
        *(each for fit in (fits, fits["SW1"]) for each in (fit.summary(), fit.plot())),
        fits.plot(traits=True),
        *(make(fits) for make in (sl.plots.relations, sl.tables.effects)),
        sl.tables.best_models(fits, "SW1"),
        sl.plots.scale_growth(scales),
        sl.plots.scale_growth(scales, spread=True),
        sl.tables.growth_index(sl.growth_index(scales)),
    ]


def test_each_zone_is_the_fit_that_it_would_be_alone(scales, fits):
    alone = sl.fit_growth(scales, "SW1", environment=ENVIRONMENT)
    pd.testing.assert_frame_equal(fits["SW1"].effects, alone.effects)
    assert (fits.model_count, fits.verdict()) == (2**3 + 2, "SST in SW1 (more growth)")
    assert repr(fits).splitlines()[1:] == ["  SW1  SST (+)", "  SW2  Sex (+)"]
    assert len(repr(alone).splitlines()) <= 5


def test_tables_show_the_fits_own_numbers(scales, fits):
    assert [row[:4] for row in fits.summary().cells()] == [
        ["SW1", "600", "none", "8"],
        ["SW2", "600", "none", "2"],
    ]
    strong = sl.tables.effects(fits, above=0.5)
    assert list(strong.frame.index) == [("SW1", "SST"), ("SW2", "Sex")]
    assert strong.frame["Estimate"].iloc[0] == fits["SW1"].effects.at["SST", "estimate"]
    assert len(strong.data()) == 4
    assert sl.tables.best_models(fits, "SW1", best=3).frame["Variables"].iloc[0] == "SST"
    index = sl.growth_index(scales)
    decade = sl.tables.growth_index(index).frame.loc["Yukon", "1990s"]
    np.testing.assert_allclose(decade, index.loc["Yukon"].loc[1990:1999].mean())


def test_figures_draw_the_estimates_and_slopes(fits):
    sst = fits["SW1"].effects.loc["SST"]
    (panel,) = fits.plot().figure().axes
    (low, _), (high, _) = panel.collections[0].get_segments()[0]
    assert panel.get_yticklabels()[0].get_text() == "SST"
    assert (low, high) == pytest.approx(sst["estimate"] + np.array([-2, 2]) * sst["standard_error"])
    (panel,) = sl.plots.relations(fits).figure().axes
    assert np.polyfit(*panel.lines[-1].get_data(), 1)[0] == pytest.approx(sst["estimate"])


def test_exhibits_are_simulated_only_if_their_data_are(scales, fits):
    assert {each.status for each in exhibits(fits, scales)} == {"computed"}
    made = sl.mark_simulated(scales.copy(), {"SW1": {"SST": 0.05}, "SW2": {"Sex": 0.05}})
    test = sl.fit_growth_zones(made, environment=ENVIRONMENT, variables={"SW2": []})
    assert {each.status for each in exhibits(test, made)} == {"simulated"}
    assert test.recovery().to_dict() == {
        "planted": 2,
        "found": 2,
        "covered": 2,
        "idle": 2,
        "false": 0,
    }
    sea = sl.mark_simulated(ENVIRONMENT.copy())
    assert sl.fit_growth(scales, "SW1", environment=sea).simulated
    with pytest.raises(sl.InputError, match="only for simulated"):
        fits.recovery()


def test_a_zone_that_few_fish_have_is_reported_and_skipped(scales):
    some = scales.drop(columns="SW2").assign(SW5=np.nan)
    some.loc[:1, ["age", "SW5"]] = [["1.5", 0.7], ["1.5", 0.8]]
    fits = sl.fit_growth_zones(some)
    assert "SW5 was not fitted. SW5 needs fish from three" in fits.summary().note
    assert sl.tables.best_models(fits, "SW5").reason == fits.unfitted["SW5"]
    assert isinstance(sl.tables.best_models(fits, "FW1"), Lacking)
    with pytest.raises(sl.TooFewPointsError, match="SW1 was not fitted"):
        sl.fit_growth_zones(some.head(2))


def test_a_stock_that_the_environment_misses_is_named(scales):
    sea = ENVIRONMENT.assign(stock="Kenai")
    fits = sl.fit_growth_zones(scales.drop(columns="SW2"), environment=sea)
    assert (fits.stocks, fits.left_out) == (("Kenai",), ("Yukon",))
    assert sl.fit_growth_zones(scales, stocks=["Yukon"])["SW1"].fish == 300


@pytest.mark.parametrize("options", [{"stocks": ["Taku"]}, {"variables": {"Taku": []}}])
def test_unknown_stocks_and_zones_are_refused(scales, options):
    with pytest.raises(sl.InputError, match="names 'Taku'"):
        sl.fit_growth_zones(scales, **options)


def test_a_long_heading_leaves_room_for_the_panels(scales):
    name = "Mean wind speed at St. Paul Island from May to September, in metres a second"
    fits = sl.fit_growth_zones(scales, environment=ENVIRONMENT.rename(columns={"Wind": name}))
    assert "…" in "".join(t.get_text() for t in fits.plot().figure().axes[0].get_yticklabels())
