import gzip
import shutil

import numpy as np
import pandas as pd
import pytest

from salmonlib.errors import InputError
from salmonlib.project import Project
from salmonlib.sources.ruggerone2016 import public


@pytest.fixture(scope="module")
def reference(public_data):
    return pd.read_csv(public_data / "chinook/reference/kuskokwim_input.csv", index_col="year")


def test_covariates_equal_the_reference_input(public_project, reference):
    expected = reference.filter(public.LABELS).dropna()
    assert expected.shape[1] == 8
    ours = public.covariates(public_project, "Kuskokwim").loc[expected.index]
    assert ours.isna().sum().loc[lambda gaps: gaps > 0].to_dict() == {"flow": 1}
    ours = ours.fillna(ours.mean())
    np.testing.assert_allclose((ours - ours.mean()) / ours.std(), expected, atol=1e-4)


def test_kuskokwim_series_equal_the_reference_input(public_project, reference):
    table = public.returns(public_project)["Kuskokwim"].through(public.LAST_YEAR)
    precision = public.kuskokwim_precision(public_project).loc[reference.index]
    np.testing.assert_allclose(table.escapement, reference["S_obs"])
    np.testing.assert_allclose(table.run - table.escapement, reference["C_obs"])
    np.testing.assert_allclose(precision["escapement_cv"], reference["S_cv"], atol=1e-4)
    counts = table.fish.mul(precision["age_sample"] / table.run, axis=0)
    assert np.abs(counts.to_numpy() - reference.filter(regex=r"^x\d")).max(axis=None) < 1


def test_yukon_agrees_with_the_other_published_reconstruction(public_project, public_data):
    other = pd.read_csv(public_data / "chinook/yukon/rr-table-2022.csv").groupby("Year").sum()
    table = public.returns(public_project)["Yukon"]
    assert np.abs(np.log(table.run / other["Total run"])).median() < 0.02
    assert np.abs(np.log(table.escapement / other["Escapement"])).median() < 0.03


def test_absent_and_damaged_files_are_named(public_data, tmp_path):
    assert not public.available(Project(tmp_path))
    with pytest.raises(InputError, match=r"Sample_Run_data\.csv.*salmonlib fetch"):
        public.returns(Project(tmp_path))
    for name in public.FILES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(public_data / name, tmp_path / name)
    (tmp_path / "chinook/covariates/usgs_flow_dat.rds").write_bytes(
        gzip.compress(b"\x0e" + bytes(4))
    )
    with pytest.raises(InputError, match=r"usgs_flow_dat\.rds is not the published file"):
        public.covariates(Project(tmp_path, tmp_path), "Yukon")
