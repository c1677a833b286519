import numpy as np
import pandas as pd
import pytest

from salmonlib.compat.ruggerone2016 import broods, effects, growth, maturity, printed, simulated
from salmonlib.compat.ruggerone2016.inputs import Sample, growth_indices, user_sample
from salmonlib.compat.ruggerone2016.stocks import real_or_all, three_stocks
from salmonlib.display.exhibit import Lacking
from salmonlib.display.figures import picture
from salmonlib.errors import InputError
from salmonlib.models.growth import fit_growth, growth_index
from salmonlib.project import Project

FILES = {"scales": "scales.csv", "environment": "sea.csv"}


@pytest.fixture(scope="module")
def sample():
    return simulated.sample()


@pytest.fixture(scope="module")
def folder(tmp_path_factory, sample):
    """A user's files: two zones of some Nushagak scales, their ocean, and that river's runs."""
    folder = tmp_path_factory.mktemp("chinook")
    scales = sample.scales.query("stock == 'Nushagak'").iloc[::3].assign(stock="NUSHAGAK RIVER")
    scales.drop(columns=["FW1", "SW2", "SW4"]).to_csv(folder / "scales.csv", index=False)
    sea = sample.environment.query("stock == 'Nushagak'")[["year", "Pinks", "PDO"]]
    sea.to_csv(folder / "sea.csv", index=False)
    table, _ = simulated.broods("Nushagak", pd.DataFrame())
    fish = table.to_returns().fish.dropna().set_axis(["x5", "x6"], axis=1)
    run = fish.sum(axis=1)
    counts = (100 * fish.div(run, axis=0)).round()
    counts.assign(S_obs=0.6 * run, C_obs=0.4 * run, S_cv=0.3, C_cv=0.1).to_csv(folder / "runs.csv")
    return folder


def project(folder, data=None, **settings):
    return Project(folder, data, {"chinook": settings})


def by_label(study):
    return {exhibit.label: exhibit for exhibit in study.exhibits}


def test_the_simulation_has_the_fish_of_table_2(sample):
    counts = sample.scales.value_counts(["stock", "age", "sex", "brood_year"])
    design = printed.design().set_index(counts.index.names)["fish"]
    assert counts.to_dict() == design.to_dict()
    assert len(sample.scales) == printed.stated()["scales_measured"]
    assert (sample.scales["SW4"].notna() == (sample.scales["age"] == "1.4")).all()


def test_planted_growth_effects_are_recovered_and_the_decoy_dropped(sample):
    fit = fit_growth(
        sample.scales[sample.scales["stock"].isin(sample.stocks)],
        "SW3",
        environment=sample.environment,
        variables=["AOI", "Pollock", "Wind", "Pinks", simulated.DECOY],
    )
    truth = pd.Series(simulated.GROWTH_EFFECTS["SW3"])
    effects = fit.effects.loc[truth.index] * fit.units["SW3"]
    miss = effects["estimate"] - truth * fit.units[truth.index]
    assert (np.abs(miss) < 2.5 * effects["standard_error"]).all()
    assert set(fit.models.best.split(", ")) == set(truth.index)
    assert list(fit.screen.dropped.index) == [simulated.DECOY]


def test_a_users_scales_replace_the_simulation(folder):
    study = growth.build(user_sample(project(folder, **FILES, variables={"SW1": ["PDO"]})))
    exhibits = by_label(study)
    assert {exhibit.status for exhibit in study.exhibits} == {"updated"}
    assert "Pinks in SW3 (less growth)" in study.facts["growth_supported"]
    assert study.facts["growth_models"] == str(2**3 + 2**4)
    assert isinstance(exhibits["tbl-ruggerone-models-fw1"].content, Lacking)
    assert b"simulated" not in picture(exhibits["fig-ruggerone-growth-effects"].content.draw)


def test_scales_alone_still_give_age_and_sex(folder):
    exhibits = by_label(growth.build(user_sample(project(folder, scales="scales.csv"))))
    assert isinstance(exhibits["fig-ruggerone-growth-effects"].content, Lacking)
    assert not isinstance(exhibits["fig-ruggerone-age-sex"].content, Lacking)


def test_a_zone_that_few_fish_have_is_reported_and_skipped(tmp_path, folder):
    scales = pd.read_csv(folder / "scales.csv", dtype=str)
    scales.loc[:1, ["age", "SW5"]] = [["1.5", "0.7"], ["1.5", "0.8"]]
    scales.to_csv(tmp_path / "some.csv", index=False)
    scales.head(2).to_csv(tmp_path / "two.csv", index=False)
    study = growth.build(own := user_sample(project(tmp_path, scales="some.csv")))
    assert "SW5" not in growth_indices(own)["Nushagak"]
    pd.testing.assert_frame_equal(own.index, growth_index(own.scales[2:]))
    assert (
        "SW5 was not fitted. SW5 needs fish from three"
        in by_label(study)["tbl-ruggerone-growth-fits"].note
    )
    with pytest.raises(InputError, match=r"\[chinook\].*SW1 was not fitted"):
        growth.build(user_sample(project(tmp_path, scales="two.csv")))


def test_a_users_nushagak_is_fitted_to_their_growth_and_never_to_simulated(folder):
    own = project(folder, nushagak="runs.csv", **FILES)
    indices = growth_indices(user_sample(own))
    stocks = three_stocks(own, indices)
    assert [stock.name for stock in real_or_all(stocks)] == ["Nushagak"]
    pd.testing.assert_frame_equal(
        stocks["Nushagak"].growth.dropna(how="all"),
        indices["Nushagak"],
        check_names=False,
    )
    exhibits = by_label(maturity.build(stocks) + broods.build(real_or_all(stocks)))
    assert exhibits["fig-ruggerone-maturity-nushagak"].status == "updated"
    assert exhibits["fig-ruggerone-maturity"].status == "simulated"
    bare = by_label(maturity.build(three_stocks(project(folder, nushagak="runs.csv"), {})))
    assert isinstance(bare["fig-ruggerone-maturity-nushagak"].content, Lacking)


def test_a_nushagak_with_few_whole_broods_is_left_out_of_the_brood_figure(tmp_path, folder):
    runs = pd.read_csv(folder / "runs.csv")
    runs.loc[::2, ["x5", "x6"]] = None
    runs.to_csv(tmp_path / "runs.csv", index=False)
    shown = real_or_all(three_stocks(project(tmp_path, nushagak="runs.csv"), {}))
    assert broods.build(shown).facts["broods_stocks"] == "Kuskokwim and Yukon"


def test_a_long_heading_leaves_room_for_the_panels():
    name = "Mean wind speed at St. Paul Island from May to September, in metres a second"
    table = pd.DataFrame({"estimate": 1, "standard_error": 1, "importance": 1}, [name])
    panels = dict.fromkeys(["SW1", "SW2", "SW3"], table)
    assert "…".encode() in picture(lambda: effects.effect_panels(panels, x="", columns=3))


def test_a_stock_that_the_environment_misses_is_named(sample):
    scales = sample.scales.drop(columns=["SW1", "SW2", "SW3", "SW4"])
    sea = sample.environment.query("stock != 'Yukon'")
    facts = growth.build(Sample(scales, sea, sample.stocks, {"FW1": ["Flow"]})).facts
    assert (facts["growth_stocks"], facts["growth_lost"]) == ("Kuskokwim and Nushagak", "Yukon")
    assert list(growth_indices(sample)) == sample.stocks  # the catch is only drawn


def test_the_public_yukon_has_fewer_old_fish_with_more_pinks(tmp_path, public_data):
    few = pd.DataFrame({"SW1": np.sin(np.arange(10))}, range(1990, 2000))
    stocks = three_stocks(project(tmp_path, public_data), {"Kuskokwim": few})
    facts = maturity.build(stocks).facts
    assert [stock.name for stock in real_or_all(stocks)] == ["Kuskokwim", "Yukon"]
    assert facts["maturity_kuskokwim_broods"] == "1976–2007"  # whatever the user's scales span
    assert facts["maturity_yukon_pinks_side"] == "lower"
    assert float(facts["maturity_yukon_pinks_trend"]) > 0.9  # the chapter's opening rests on this


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"scale": "scales.csv"}, "unknown setting 'scale'"),
        ({"scales": "absent.csv"}, "absent.csv, which is not a file"),
        ({"scales": ["scales.csv"]}, "one file in quotes"),
        ({"environment": "sea.csv"}, "Add scales"),
        ({**FILES, "stocks": "Yukon"}, "list of names"),
        ({**FILES, "stocks": ["Yukon"]}, "names 'Yukon', but .* has NUSHAGAK RIVER"),
        ({**FILES, "variables": ["PDO"]}, "by zone"),
        ({**FILES, "variables": {"SW2": ["PDO"]}}, "names 'SW2', but .* has SW1, SW3"),
        ({**FILES, "variables": {"SW1": ["SST"]}}, "names 'SST', but .* has Pinks, PDO"),
    ],
)
def test_bad_settings_are_named(folder, settings, words):
    with pytest.raises(InputError, match=rf"report.toml, \[chinook\]: .*{words}"):
        user_sample(project(folder, **settings))
