import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from salmonlib.errors import InputError
from salmonlib.models.spawner_measures import fit_spawner_measures, spawner_measures

EGGS = {2: 1000, 3: 5000}
random = np.random.default_rng(2)
SPAWNERS = pd.DataFrame(random.uniform(1e4, 1e6, (40, 3)), range(1960, 2000), ["1.2", "1.3", "2.2"])
MEASURES = spawner_measures(SPAWNERS, EGGS)
RECRUITS = MEASURES["S"] * np.exp(2 - 3e-10 * MEASURES["E"] + random.normal(0, 0.1, 40))


def test_finds_that_eggs_made_the_recruits():
    result = fit_spawner_measures(MEASURES, RECRUITS)
    assert result.comparison.best == "E"
    assert result.fits["E"].coefficients["E"] == pytest.approx(-3e-10, rel=0.1)


def test_criteria_agree_with_statsmodels_plus_the_variance():
    table = fit_spawner_measures(MEASURES, RECRUITS, criterion="aic").comparison.table
    for name, criterion in table["criterion"].items():
        design = sm.add_constant((MEASURES / MEASURES.mean())[name.split(", ")])
        other = sm.OLS(np.log(RECRUITS / MEASURES["S"]), design).fit()
        assert criterion == pytest.approx(other.aic + 2)


def test_a_year_without_ages_is_left_out_of_every_fit():
    measures = MEASURES.assign(M=MEASURES["M"].drop(1970))
    fits = fit_spawner_measures(measures, RECRUITS).fits
    assert {len(fit.spawners) for fit in fits.values()} == {39}


def test_one_unknown_age_makes_every_measure_unknown():
    assert spawner_measures(SPAWNERS.assign(**{"2.2": np.nan}), EGGS).isna().all(axis=None)


@pytest.mark.parametrize(("age", "message"), [("5", "winters at sea"), ("1.4", "ocean age 4")])
def test_ages_need_an_ocean_age_and_a_fecundity(age, message):
    with pytest.raises(InputError, match=message):
        spawner_measures(SPAWNERS.assign(**{age: 1}), EGGS)


def test_the_effect_of_older_spawners_agrees_with_statsmodels():
    design = sm.add_constant(MEASURES[["M"]].assign(S=MEASURES["S"] / 1e6))
    other = sm.OLS(np.log(RECRUITS / MEASURES["S"]), design).fit()
    result = fit_spawner_measures(MEASURES, RECRUITS)
    slopes = np.array([other.params["M"], *other.conf_int(0.2).loc["M"]])
    assert result.older_effect(0.3, level=0.8) == pytest.approx(np.expm1(0.3 * slopes))
    assert result.summary().frame.set_index("Model").at["M, S", "R²"] == pytest.approx(
        other.rsquared
    )
    assert repr(result).splitlines()[1].startswith("  E       ΔAICc 0.0, R² ")
    assert result.plot().alt.endswith("which is E.")
