from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import salmonlib as sl
from salmonlib.models.state_space import fitting


@pytest.fixture(scope="module")
def fit():
    stock = sl.simulate_stock(stock="Yukon", effects={"pinks": -0.5, "wind": 0}, seed=1)
    return sl.fit_state_space(stock.observations, draws=500, warn=False)


def exhibits(fit):
    runs = sl.compare_assumptions({"Yukon": {"As stated": fit, ("harvest_cv", 2): fit}})
    plots = (sl.plots.state_space, sl.plots.effects, sl.plots.relations)
    tables = (sl.tables.state_space, sl.tables.model_probabilities)
    return [*(make(fit) for make in (*plots, *tables)), runs.summary()]


def with_inclusion(fit, **probabilities):
    """Rewrite a fit's indicators, so that their means are known exactly."""
    rank = np.arange(len(fit.draws)) / len(fit.draws)
    columns = {f"w[{name}]": 1.0 * (rank < p) for name, p in probabilities.items()}
    return replace(fit, draws=fit.draws.assign(**columns))


def test_a_fit_prints_in_a_few_lines_and_words_its_findings(fit):
    assert len(repr(fit).splitlines()) <= 6
    assert isinstance(fit.summary, pd.DataFrame)
    fewer = 1 - np.exp(fit.draws["effect[pinks]"].mean())
    assert fit.verdict().startswith(f"“pinks” (probability 1.00; {fewer:.0%} fewer recruits")
    assert with_inclusion(fit, pinks=0.5).verdict() == "no covariate"
    assert fit.recovery().to_dict() == {
        "planted": 1,
        "found": 1,
        "covered": 1,
        "idle": 1,
        "false": 0,
    }


def test_tables_and_figures_hold_the_posteriors_numbers(fit):
    rows = {name: median for name, median, _ in sl.tables.state_space(fit).cells()}
    assert rows["Spawners at MSY (thousands)"] == f"{fit.draws['S_msy'].median() / 1000:.0f}"
    best = sl.tables.model_probabilities(with_inclusion(fit, wind=0, rho=0.7), best=1).cells()
    assert best == [["Yukon", "pinks + Autocorrelation", "0.70"]]
    printed = pd.DataFrame({"Yukon": [0.66]}, ["pinks"])
    (panel,) = sl.plots.effects(fit, printed=printed).figure().axes
    ends = [segment[:, 0] for segment in panel.collections[0].get_segments()]
    np.testing.assert_allclose(ends, fit.effects[["low", "high"]])
    assert {"Report", "0.66", "simulated"} <= {text.get_text() for text in panel.texts}
    assert len(fit.plot().figure().axes) == 3


def test_exhibits_are_simulated_only_if_their_data_are(fit):
    assert {each.status for each in exhibits(fit)} == {"simulated"}
    real = replace(fit, observations=replace(fit.observations, truth=None))
    assert {each.status for each in exhibits(real)} == {"computed"}


def test_every_exhibit_says_when_a_fit_has_not_converged(monkeypatch, fit):
    monkeypatch.setattr(fitting, "_EXTENSIONS", 0)
    short = sl.fit_state_space(fit.observations, draws=20, warn=False)
    assert all("has not converged" in exhibit.note for exhibit in exhibits(short))
    assert sl.plots.effects(short).figure().axes[0].get_title("left") == "Yukon (not converged)"


def test_assumptions_are_compared_with_the_first(fit):
    base, other = with_inclusion(fit, pinks=0.9, wind=0.4), with_inclusion(fit, pinks=0.6, wind=0.6)
    runs = sl.compare_assumptions(
        {"Yukon": {"Base": base, "Other": other}, "Kenai": {"Base": base, "Other": None}}
    )
    assert runs.largest_shift == pytest.approx(0.3)
    assert runs.verdict() == "“wind” on the Yukon"
    assert sl.tables.inclusion(runs, above=0.7).cells() == [
        ["Yukon", "pinks", "0.90", "0.60"],
        ["Kenai", "pinks", "0.90", "–"],
    ]
    printed = pd.DataFrame({"Yukon": [0.66]}, ["pinks"])
    assert sl.tables.inclusion(runs, "Yukon", printed=printed).cells()[0] == [
        "pinks",
        "0.66",
        "0.90",
        "0.60",
    ]
    assert len(repr(runs).splitlines()) == 4
    assert len(runs.plot().figure().axes) == 2


def test_what_is_not_a_fit_is_refused(fit):
    with pytest.raises(sl.InputError, match="fit_state_space"):
        sl.tables.state_space(fit.observations)
    with pytest.raises(sl.InputError, match="by stock and assumption"):
        sl.compare_assumptions({"Yukon": fit})
