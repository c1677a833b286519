import numpy as np
import pandas as pd
import pytest

from salmonlib.errors import InputError
from salmonlib.io.observations import read_observations
from salmonlib.memo import remembering
from salmonlib.models.state_space import fit_state_space, simulate_stock
from salmonlib.project import Project
from salmonlib.sources import mueller2011
from salmonlib.sources import ruggerone2016 as report
from salmonlib.sources.ruggerone2016 import productivity as data
from salmonlib.sources.ruggerone2016.public import LABELS


def test_the_kuskokwim_is_the_reference_input_without_its_fillers(public_project, public_data):
    reference = read_observations(public_data / "chinook/reference/kuskokwim_input.csv")
    ours = report.observations(public_project)["Kuskokwim"]
    np.testing.assert_allclose(ours.harvest, reference.harvest)
    np.testing.assert_allclose(ours.aged, reference.aged, atol=1)
    assert list(ours.covariates) == [
        LABELS[name] for name in reference.covariates if "filler" not in name
    ]


def test_sockeye_covariates_are_on_the_row_of_their_brood(bundled_project):
    brood = report.observations(bundled_project)["Wood"].covariates.loc[1980]
    air, pdo = mueller2011.temperature(), mueller2011.pdo()
    assert brood["Spring air, smolt year"] == pytest.approx(air.loc[1982].iloc[3:6].mean())
    winter = [*pdo.loc[1982].iloc[10:], *pdo.loc[1983].iloc[:3]]
    assert brood["PDO, first sea winter"] == pytest.approx(np.mean(winter))


def test_growth_leads_the_covariates_and_limits_the_broods():
    observed = simulate_stock(effects={"pinks": 0}).observations
    growth = pd.DataFrame({"SW1": np.arange(21.0)}, range(1985, 2006))
    joined = data._joined(observed, growth)
    assert list(joined.brood_years) == list(growth.index)
    assert list(joined.covariates) == ["SW1", "pinks"]
    with pytest.raises(InputError, match="no brood has both"):
        data._joined(observed, growth.set_axis(growth.index - 100))


@pytest.mark.parametrize("broods", [range(1990, 1996), range(2030, 2050)])
def test_scales_that_span_too_few_broods_are_left_out_with_a_note(broods):
    observed = simulate_stock(effects={"pinks": 0}).observations
    kept = data._with_growth(observed, pd.DataFrame({"SW1": np.sin(broods)}, broods))
    assert list(kept.covariates) == ["pinks"]
    assert kept.notes[0].endswith("So it omits growth.")


def test_a_record_with_no_room_for_a_trend_is_left_out():
    short = simulate_stock(years=range(2000, 2010), effects={"pinks": 0}).observations
    trended = report.with_trend({"short": short, "long": simulate_stock().observations})
    assert list(trended) == ["long"]
    assert trended["long"].simulated


def test_without_data_the_nushagak_is_simulated_and_keeps_its_truth(bundled_project):
    (stock,) = report.nushagak(bundled_project).values()
    assert stock.simulated
    assert set(stock.truth) == {*stock.covariates, "rho"}
    assert stock.truth["Growth, SW1"] == 0.3
    assert not report.observations(bundled_project)["Wood"].simulated


def test_the_account_of_pink_salmon_is_given_only_while_it_holds(public_project):
    with remembering(public_project.root):
        observed = report.observations(public_project)
        fits = {r: fit_state_space(each, draws=1250, warn=False) for r, each in observed.items()}
        trended = {
            "Yukon": fit_state_space(report.with_trend(observed)["Yukon"], draws=500, warn=False)
        }
    assert report.pink_salmon_link(fits, trended)["yukon"] > 0.9
    assert report.pink_salmon_link(fits, {}) is None
    assert report.pink_salmon_link({**fits, "Kuskokwim": fits["Yukon"]}, trended) is None


def nushagak(folder, public_data, years, heading="year,S_obs,C_obs,x4,x5,S_cv,C_cv", end=",.3,.1"):
    rows = [f"{year},9000,{4000 + year},20000,{30000 - year}{end}" for year in years]
    (folder / "run.csv").write_text("\n".join([heading, *rows]))
    return data.user_nushagak(Project(folder, public_data, {"chinook": {"nushagak": "run.csv"}}))


def test_a_users_nushagak_borrows_the_public_covariates_that_cover_it(public_data, tmp_path):
    assert nushagak(tmp_path, public_data, range(1980, 2010)).covariates.shape[1] == 8
    recent = nushagak(tmp_path, public_data, range(2003, 2024)).covariates
    assert "npgo" in recent
    assert "pinks" not in recent
    assert nushagak(tmp_path, public_data, range(2000, 2012)).covariates.empty
    assert nushagak(tmp_path, None, range(1980, 2010)).covariates.empty


def test_a_users_nushagak_may_be_a_return_table(tmp_path):
    observed = nushagak(tmp_path, None, range(1990, 2010), "return_year,escapement,1.2,1.3,1.4", "")
    assert (observed.stock, observed.ages) == ("Nushagak", [4, 5, 6])
    assert (observed.harvest[2000], observed.escapement_cv[2000]) == (45_000, 0.33)
