from functools import partial

import numpy as np
import pandas as pd
import pytest

from salmonlib.compat.ruggerone2016 import productivity
from salmonlib.compat.ruggerone2016 import productivity_data as data
from salmonlib.compat.ruggerone2016 import productivity_figures as drawings
from salmonlib.compat.ruggerone2016 import productivity_tables as tables
from salmonlib.errors import InputError
from salmonlib.io.observations import read_observations
from salmonlib.models.state_space import fit_state_space, fitting, simulate_stock
from salmonlib.project import Project
from salmonlib.sources.mueller2011.data import monthly_pdo, monthly_temperature


def test_the_kuskokwim_is_the_reference_input_without_its_fillers(public_project, public_data):
    reference = read_observations(public_data / "chinook/reference/kuskokwim_input.csv")
    ours = data.public_stocks(public_project)["Kuskokwim"]
    np.testing.assert_allclose(ours.harvest, reference.harvest)
    np.testing.assert_allclose(ours.aged, reference.aged, atol=1)
    assert list(ours.covariates) == [name for name in reference.covariates if "filler" not in name]


def test_sockeye_covariates_are_on_the_row_of_their_brood():
    brood = data.sockeye_stock().covariates.loc[1980]
    air, pdo = monthly_temperature(), monthly_pdo()
    assert brood["smolt_spring"] == pytest.approx(air.loc[1982].iloc[3:6].mean())
    winter = [*pdo.loc[1982].iloc[10:], *pdo.loc[1983].iloc[:3]]
    assert brood["pdo_first_winter"] == pytest.approx(np.mean(winter))


def test_growth_leads_the_covariates_and_limits_the_broods():
    observed = simulate_stock(effects={"pinks": 0}).observations
    growth = pd.DataFrame({"SW1": np.arange(21.0)}, range(1985, 2006))
    joined = data.with_growth(observed, growth)
    assert list(joined.brood_years) == list(growth.index)
    assert list(joined.covariates) == ["SW1", "pinks"]
    with pytest.raises(InputError, match="no brood has both"):
        data.with_growth(observed, growth.set_axis(growth.index - 100))


@pytest.mark.parametrize("broods", [range(1990, 1996), range(2030, 2050)])
def test_scales_that_span_too_few_broods_are_left_out_with_a_note(monkeypatch, broods):
    monkeypatch.setattr(fitting, "_EXTENSIONS", 0)
    monkeypatch.setattr(productivity, "_fit", partial(fit_state_space, draws=20, warn=False))
    observed = simulate_stock(effects={"pinks": 0}).observations
    fit = productivity._fit_with_growth(observed, pd.DataFrame({"SW1": np.sin(broods)}, broods))
    assert list(fit.covariates) == ["pinks"]
    assert fit.notes[0].endswith("So it omits growth.")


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


def test_every_exhibit_says_when_a_fit_has_not_converged(monkeypatch):
    monkeypatch.setattr(fitting, "_EXTENSIONS", 0)
    observed = simulate_stock(stock="Nushagak", effects={"pinks": 0.5}).observations
    fit = fit_state_space(observed, draws=20, warn=False)
    fits = {"Nushagak": fit}
    exhibits = [
        *(make(fits) for make in (drawings.effects, drawings.relations, drawings.states)),
        *(make(fits) for make in (tables.parameters, tables.best_models)),
        tables.precision({("stated", 1): fit, ("harvest_cv", 2): fit}),
        tables.challenges({"Nushagak": {"As specified": fit}}),
        drawings.nushagak(fit, fit),
    ]
    assert all("has not converged" in exhibit.note for exhibit in exhibits)
    assert exhibits[-1].content.draw().axes[0].get_title() == "Nushagak (not converged)"
