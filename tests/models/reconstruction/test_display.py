"""A fit's tables, figures and summaries, on a fishery that is not Bristol Bay."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import salmonlib as sl

AGES = ["1.2", "1.3", "2.2"]
YEARS = [2001, 2002, 2003]
SIDE = sl.Side("inlet", ("Alder", "Birch"), (sl.District("Narrows", (1.0, 1.0)),))
FISHERY = sl.Fishery(sides=(SIDE,), ages=tuple(map(sl.Age.parse, AGES)))
# Each stock has its own ages, so the catch's ages say exactly whose fish were caught.
ALDER_SHARE = {2001: 0.3, 2002: 0.4, 2003: 0.8}


def samples(rows, columns):
    return pd.DataFrame(rows, columns).T


@pytest.fixture(scope="module")
def fit():
    ages = {"Alder": [1, 0, 0], "Birch": [0, 0.5, 0.5]}
    caught = {("Narrows", y): [a, (1 - a) / 2, (1 - a) / 2] for y, a in ALDER_SHARE.items()}
    genetics = {("Narrows", y): [ALDER_SHARE[y], 1 - ALDER_SHARE[y], y - 1800] for y in YEARS[1:]}
    observations = sl.FisheryObservations(
        catch=pd.DataFrame({"Narrows": [1000, 2000, 3000]}, YEARS),
        escapement=pd.DataFrame({"Alder": 500, "Birch": [700, 800, 900]}, YEARS),
        catch_ages=samples(caught, AGES),
        escapement_ages=samples({(s, y): row for s, row in ages.items() for y in YEARS}, AGES),
        genetics=samples(genetics, ["Alder", "Birch", "sample_size"]),
    )
    return sl.reconstruct(observations, FISHERY)


def test_the_catch_by_stock_is_the_known_one(fit):
    assert fit.catch.loc[("Narrows", 2003)].tolist() == pytest.approx([2400, 600], abs=1)
    alder = fit.catch["Alder"].sum() / 6000
    assert fit.catch_shares.loc["Narrows"].tolist() == pytest.approx([alder, 1 - alder])


def test_each_observation_is_beside_its_own_fitted_value(fit):
    counts = fit.fitted_counts.set_index(["kind", "place", "year"])
    assert counts.loc["catch", "Narrows", 2002].tolist() == pytest.approx([2000, 2000])
    assert counts.loc["escapement", "Birch", 2003].tolist() == pytest.approx([900, 900], abs=1)
    ages = fit.fitted_ages.set_index(["kind", "place", "year", "age"])
    assert ages.loc["catch", "Narrows", 2003, "1.3"].tolist() == pytest.approx([0.1, 0.1], abs=1e-3)
    genetics = fit.fitted_genetics.set_index(["year", "stock"]).drop(columns="district")
    assert list(genetics.index.unique("year")) == [2002, 2003]
    assert genetics.loc[2003, "Birch"].tolist() == pytest.approx([203, 0.2, 0.2], abs=1e-3)


def test_misfit_measures_a_planted_gap(fit):
    def shifted(season_fit):
        season = replace(
            season_fit.season, escapement=season_fit.prediction.escapement.sum(1) / 1.1
        )
        return replace(season_fit, season=season)

    worse = replace(fit, seasons={key: shifted(each) for key, each in fit.seasons.items()})
    assert worse.misfit["escapement"] == pytest.approx(0.1)
    assert worse.misfit["genetics"] < 1e-3


def test_the_summary_is_the_last_season(fit):
    table = fit.summary()
    assert [name for _, name in table.header()][:4] == [
        "River",
        "Escapement",
        "Districts",
        "Estimate",
    ]
    assert table.cells()[0][:4] == ["Alder", "500", "2,400", "2,900"]
    earlier = sl.tables.reconstruction(fit, 2002, unit=1000, digits=1)
    assert earlier.cells()[1][:4] == ["Birch", "0.8", "1.2", "2.0"]
    assert earlier.data()["Escapement"].tolist() == pytest.approx([500, 800])


def test_the_plot_draws_the_runs_and_another_estimate(fit):
    other = pd.Series({("Alder", 2002): 1000.0})
    alder = sl.plots.reconstruction(fit, against=other, label="Old").figure().axes[0]
    drawn = {line.get_label(): line.get_ydata() for line in alder.lines}
    assert drawn["Our fit"] == pytest.approx(fit.returns["Alder"].run.to_numpy())
    (old,) = (line for line in alder.lines if line.get_label() == "Old")
    assert old.get_xydata().tolist() == [[2002, 1000]]


def test_the_ages_figure_has_observed_across_and_fitted_up(fit):
    rows = fit.fitted_ages.query("kind == 'catch' and age == '1.2'")
    points = sl.plots.fitted_ages(fit, district="Narrows").figure().axes[0].lines[-1]
    assert points.get_xdata() == pytest.approx([30, 40, 80])
    assert points.get_ydata() == pytest.approx(100 * rows["fitted"].to_numpy())


@pytest.mark.parametrize(
    ("draw", "titles"),
    [
        (sl.Reconstruction.plot, ["Alder", "Birch"]),
        (sl.plots.catch_by_stock, ["Narrows District"]),
        (sl.plots.availability, ["Alder", "Birch"]),
        (
            sl.plots.fitted_counts,
            ["Narrows District catch", "Alder escapement", "Birch escapement"],
        ),
        (
            lambda fit: sl.plots.fitted_genetics(fit, "Narrows"),
            ["Fish sampled", "Observed", "Fitted"],
        ),
        (lambda fit: sl.withhold_genetics(fit).plot(), ["Alder", "Birch"]),
    ],
)
def test_each_figure_has_the_fisherys_own_panels(fit, draw, titles):
    plot = draw(fit)
    assert [panel.get_title("left") for panel in plot.figure().axes] == titles
    assert plot.alt and plot.status == "computed"


def test_a_wrong_name_or_year_is_explained(fit):
    with pytest.raises(sl.InputError, match=r"no stock 'Elm'\. Choose from Alder, Birch"):
        sl.plots.fitted_counts(fit, stocks=["Elm"])
    with pytest.raises(sl.InputError, match="either a district or a stock"):
        sl.plots.fitted_ages(fit)
    with pytest.raises(sl.InputError, match="1999 is not among the years fitted"):
        sl.tables.reconstruction(fit, 1999)


def test_a_fit_without_genetics_says_so(fit):
    early = sl.reconstruct(fit.observations, FISHERY, years=[2001])
    assert "no genetic sample" in repr(sl.plots.fitted_genetics(early, "Narrows"))
    assert np.isnan(early.misfit["genetics"])
    assert not sl.withhold_genetics(early)


def test_withholding_genetics_is_fitting_the_year_as_a_new_season(fit):
    data = replace(fit.observations, genetics=fit.observations.genetics.iloc[:1])
    blind = sl.reconstruct(data, FISHERY, years=[2003], availability="fitted").totals()
    errors = blind["run"].to_numpy() / fit.totals().query("year == 2003")["run"].to_numpy() - 1
    result = sl.withhold_genetics(fit)
    assert result.trials["year"].tolist() == [2003, 2003]
    assert result.trials["error"].tolist() == pytest.approx(errors, abs=1e-6)
    assert result.summary().cells()[0][-1] == "1"
    assert not sl.withhold_genetics(fit, after=2003)


def test_simulated_genetics_mark_all_that_is_made_of_them(fit):
    simulated = sl.simulate_genetics(fit, last=3, seed=1)
    assert list(simulated.fitted_genetics["year"].unique()) == YEARS
    made = [
        simulated.summary(),
        simulated.plot(),
        sl.plots.fitted_genetics(simulated, "Narrows").cite("A report", status="updated"),
        sl.withhold_genetics(simulated).summary(),
        sl.withhold_genetics(simulated).plot(),
        sl.tables.broods(simulated.returns["Alder"]),
    ]
    assert {exhibit.status for exhibit in made} == {"simulated"}
    assert "simulated" in repr(simulated)


def test_results_print_in_a_few_lines(fit):
    assert "2001–2003: Alder, Birch" in repr(fit)
    for value in (fit, fit.observations, sl.withhold_genetics(fit)):
        assert len(repr(value).splitlines()) <= 7
