"""Model comparisons as tables and figures."""

import numpy as np
import pandas as pd
import pytest

import salmonlib as sl

YEARS = range(20)
# By AIC these score 30, 27 and 36.
SCORES = {
    "S": sl.Score(-12.0, 3, YEARS, terms=["S"]),
    "M, S": sl.Score(-9.5, 4, YEARS, terms=["M", "S"]),
    "M": sl.Score(-15.0, 3, YEARS, terms=["M"]),
}
AIC, AICC = (sl.compare_scores(SCORES, criterion=kind) for kind in ("aic", "aicc"))
PRINTED = pd.Series({"M": 9.1, "M, S": 0.0})


def test_a_comparison_prints_briefly_however_many_models():
    x = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 7)), columns=[*"yabcdef"])
    ranked = sl.all_subsets(x.pop("y"), x)
    assert repr(ranked).splitlines()[::6] == [
        "Comparison of 64 models by AICc",
        f"  {'…':{max(map(len, ranked.table.index[:5]))}}  and 59 more",
    ]
    assert (len(ranked.summary().cells()), len(ranked.summary().data())) == (10, 64)


def test_differences_keep_the_order_given():
    assert list(AIC.delta.items()) == [("S", 3), ("M, S", 0), ("M", 9)]
    assert list(AIC.within(5).delta.items()) == [("S", 3), ("M, S", 0)]
    assert (AIC.without("M"), AIC.without("S")) == (3, 9)


def test_one_comparison_shows_the_best_and_any_that_were_printed():
    table = sl.tables.comparison(AIC, best=1, printed=PRINTED)
    assert [name for _, name in table.header()][4:6] == ["ΔAIC", "Printed"]
    assert table.cells() == [
        ["1", "M, S", "4", "−9.50", "0.00", "0.00", "0.81"],
        ["3", "M", "3", "−15.00", "9.00", "9.10", "0.01"],
    ]


def test_groups_side_by_side_match_models_by_name():
    models = {("Wood", "AIC"): AIC, ("Wood", "AICc"): AICC, ("Egegik", "AIC"): AIC}
    table = sl.tables.comparison(models, printed=PRINTED.to_frame("Wood"))
    assert table.header()[1::3] == [("Wood", "Printed"), ("Egegik", "AIC")]
    assert table.cells()[::2] == [
        ["M", "9.1", "9.0", "7.8", "9.0"],
        ["S", "–", "3.0", "1.8", "3.0"],
    ]


def test_stacked_groups_name_the_criterion_only_if_they_share_it():
    for other, name in ((AIC, "AIC"), (AICC, "criterion")):
        table = sl.tables.comparison({("Wood", "a"): AIC, ("Egegik", "a"): other}, rows=["Stock"])
        assert table.header() == [("", "Stock"), ("", "Model"), (f"Difference in {name}", "a")]
        assert table.cells()[3][:2] == ["Egegik", "S"]


def test_figures_draw_each_difference_beside_its_model():
    panel = AIC.plot().figure().axes[0]
    assert [bar.get_width() for bar in panel.patches] == [0, 3, 9]
    assert [name.get_text() for name in panel.get_yticklabels()] == ["M, S", "S", "M"]
    grid = sl.plots.comparison({"a": AIC, "b": AICC.within(1)}, best=2).figure().axes[0]
    assert [cell.get_text() for cell in grid.texts] == ["3.0", "best", "best"]
    assert [name.get_text() for name in grid.get_yticklabels()] == ["S", "M, S"]


@pytest.mark.parametrize(
    ("models", "options", "message"),
    [
        (PRINTED, {}, "not a Series"),
        ({}, {}, "at least one comparison"),
        (AIC, {"best": 0}, "cannot be 0"),
        (AIC, {"printed": pd.Series({"E": 1})}, "'E' is not among"),
        ({("Wood", "a"): AIC}, {"printed": PRINTED}, "a column for each group"),
        ({("Wood", "a"): AIC}, {"printed": PRINTED.to_frame("wood")}, "no column for any"),
        ({("Wood", "late", "a"): AIC}, {}, "Give rows a heading"),
        ({"a": AIC}, {"r_squared": "a"}, "has an R²"),
    ],
)
def test_bad_calls(models, options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.tables.comparison(models, **options)
