from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from salmonlib.errors import InputError
from salmonlib.io.observations import read_observations
from salmonlib.models.state_space import fit_state_space, fitting, simulate_stock
from salmonlib.project import Project
from salmonlib.studies.mueller2011.data import monthly_pdo, monthly_temperature
from salmonlib.studies.ruggerone2016 import productivity_data as data
from salmonlib.studies.ruggerone2016 import productivity_figures as drawings
from salmonlib.studies.ruggerone2016 import productivity_tables as tables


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


def test_a_users_nushagak_without_covariates_takes_the_public_ones(public_data, tmp_path):
    (tmp_path / "run.csv").write_text("year,S_obs,S_cv,C_obs,C_cv,x4,x5\n2001,9,0.3,4,0.1,20,30\n")
    project = Project(tmp_path, public_data, {"chinook": {"nushagak": "run.csv"}})
    assert data.user_nushagak(project).stock == "Nushagak"
    assert "pinks" in data.user_nushagak(project).covariates
    assert data.user_nushagak(replace(project, data=None)).covariates.empty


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
