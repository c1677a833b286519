"""Whether counts of young fish forecast better: Tables 9-10 and Figures 2-5."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from salmonlib import fmt
from salmonlib.compat.rogers1977.spawners import draw_lines
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display import figures
from salmonlib.display.plot import Plot
from salmonlib.display.tables import Table
from salmonlib.sources.checks import compare
from salmonlib.sources.rogers1977.data import AGES, by_brood, disagreements, lake_runs, printed
from salmonlib.stats.regression import fit_line

__all__ = ["study"]

_SUM_OF_FOUR = 2.0  # thousand fish: four rounded ages
# Broods that Rogers set apart from his relations for fry, and for yearlings.
_ODD_FRY, _ODD_YEARLINGS = [1970, 1971], [1969]
_RETURN = "Return (thousands)"
_HEADINGS = {
    "escapement": ("Spawners", ""),
    **{f"fry_{key}": ("Fry", key) for key in ("seine", "townet", "weight")},
    **{f"yearling_{key}": ("Yearlings", key) for key in ("seine", "townet", "weight")},
    **{age: ("Return", age) for age in AGES},
    "return": ("Return", "Total"),
}
_GEAR = {"seine": "Seine", "townet": "Tow", "weight": "Grams"}


class _Relation(NamedTuple):
    """A count of parents or young by brood year, and the adults it might foretell."""

    title: str
    x: pd.Series
    x_label: str
    y: pd.Series
    y_label: str = _RETURN
    odd: list[int] = _ODD_FRY


def study() -> Study:
    """Lake Aleknagik's statistics, and the relations of adults to spawners and young."""
    young = printed("aleknagik_juveniles", "brood_year")
    runs = lake_runs(5)["Aleknagik"]
    return _young(young, runs) + _lake(young, runs) + _relations(young)


def _young(young: pd.DataFrame, runs: pd.DataFrame) -> Study:
    frame = young[list(_HEADINGS)].set_axis(pd.MultiIndex.from_tuples(_HEADINGS.values()), axis=1)
    table = Table(
        frame.rename(columns=_GEAR).rename_axis("Brood"),
        {("Fry", "Seine"): 0, ("Yearlings", "Tow"): 2, "Fry": 1, "Yearlings": 1},
        default=0,
    )
    note = (
        "Spawners and returns are in thousands. Seine is the geometric mean beach-seine catch, "
        "Tow the tow-net estimate in millions, and Grams the mean weight on 1 September. "
        "The total for 1971 was Rogers's estimate."
    )
    totals = young[AGES].sum(axis="columns")
    broods = by_brood(runs).reindex(young.index)
    checks = [
        *compare("Table 9", young["return"], totals, _SUM_OF_FOUR, prefix="sum of ages"),
        *disagreements("Table 9", young[AGES].where(broods.notna()), broods, 1, "as in Table 7"),
    ]
    return Study([Exhibit("tbl-rogers-young", table, "printed", ["Table 9"], note)], {}, checks)


def _lake(young: pd.DataFrame, runs: pd.DataFrame) -> Study:
    lake = printed("aleknagik", "year")
    ratio = lake["return"] / lake["escapement"]
    sums = {"run": runs, "return": by_brood(runs)}
    # Table 7 lacks an age of the first and last years, which therefore have no sum.
    ours = pd.DataFrame({k: v.sum(axis=1, skipna=False) for k, v in sums.items()}, lake.index)
    repeated = ["escapement", "return"]
    checks = [
        *compare("Table 10", lake["return_per_spawner"], ratio, 0.05, prefix="R/E"),
        *compare("Table 10", lake[list(sums)].where(ours.notna()), ours, _SUM_OF_FOUR),
        *disagreements("Table 10", lake.loc[young.index, repeated], young, 1, "as in Table 9"),
    ]
    frame = lake.assign(return_per_spawner=ratio).rename_axis("Year")
    frame.columns = pd.Index(["Run", "Escapement", "Return", "R/E", "Fry weight (g)"])
    frame = frame.set_index(pd.Index(1947 + (frame.index - 1947) % 5, name="Line"), append=True)
    table = Table(frame.swaplevel(), {"R/E": 1, "Fry weight (g)": 1}, default=0)
    plot = Plot(
        lambda: draw_lines(lake, 5, "thousands"),
        "Five panels of return against escapement for Lake Aleknagik. The 1950 and 1951 lines "
        "give the largest returns; each line's largest escapement barely replaces itself.",
    )
    return Study(
        [
            Exhibit("tbl-rogers-aleknagik", table, "printed", ["Table 10"], "R/E is recomputed."),
            Exhibit("fig-rogers-aleknagik", plot, "recomputed", ["Figure 4"]),
        ],
        checks=checks,
    )


def _relations(young: pd.DataFrame) -> Study:
    whole, gears = _from_1957(young), _from_1961(young.loc[1961:])
    first = Plot(
        lambda: _draw(whole, columns=2),
        "Returns scatter widely against spawners, fry and fry biomass. The brood with the most "
        "yearlings gave the most adults of age 2.2.",
    )
    second = Plot(
        lambda: _draw(gears, columns=3),
        "Returns to Lake Aleknagik rise loosely with spawners and with both counts of fry.",
    )
    note = (
        "Rogers gives the whole system's young, and his freehand curves, only in figures that our "
        "copy lacks, so his correlation for yearlings cannot be checked. The first panel has his "
        "points; the others have Lake Aleknagik's alone, from his Table 9."
    )
    plots = [
        Exhibit("fig-rogers-young", first, "updated", ["Figure 2", "Figure 3"], note),
        Exhibit("fig-rogers-gears", second, "recomputed", ["Figure 5"]),
    ]
    return Study(plots) + _fits({**whole, **gears})


def _from_1957(young: pd.DataFrame) -> dict[str, _Relation]:
    system = printed("returns", "brood_year").reindex(young.index)
    fry, adults = young["fry_townet"], young["return"]
    return {
        "spawners": _Relation(
            "All lakes: spawners",
            system["escapement"],
            "Escapement (millions)",
            system["return"],
            "Return (millions)",
        ),
        "fry": _Relation("Aleknagik: fry", fry, "Fry (millions)", adults),
        "biomass": _Relation(
            "Aleknagik: fry biomass", fry * young["fry_weight"], "Biomass (tonnes)", adults
        ),
        "yearlings": _Relation(
            "Aleknagik: yearlings",
            young["yearling_townet"],
            "Yearlings (millions)",
            young["2.2"],
            "Age 2.2 (thousands)",
            _ODD_YEARLINGS,
        ),
    }


def _from_1961(young: pd.DataFrame) -> dict[str, _Relation]:
    adults = young["return"]
    return {
        "parents": _Relation("Spawners", young["escapement"], "Escapement (thousands)", adults),
        "seine": _Relation("Fry by beach seine", young["fry_seine"], "Fry per set", adults),
        "townet": _Relation("Fry by tow net", young["fry_townet"], "Fry (millions)", adults),
    }


def _fits(relations: Mapping[str, _Relation]) -> Study:
    rows, facts = {}, {}
    for key, (title, x, _, y, _, odd) in relations.items():
        fits = {"All broods": fit_line(x, y), "Without those set apart": fit_line(x.drop(odd), y)}
        name = title if ":" in title else f"Aleknagik from {x.index[0]}: {title.lower()}"
        rows[name] = {
            (group, column): value
            for group, fit in fits.items()
            for column, value in (("n", fit.n), ("r", fit.r), ("p", fit.p_value))
        }
        facts[f"r_{key}_all"], facts[f"r_{key}"] = (fmt.number(f.r, 2) for f in fits.values())
    table = Table(pd.DataFrame(rows).T.rename_axis("Predictor"), {"n": 0, "r": 2, "p": fmt.p_value})
    note = (
        f"Yearlings are set against the return of age 2.2, and brood {fmt.join(_ODD_YEARLINGS)} "
        f"is set apart. The rest are set against the whole return, apart from {fmt.join(_ODD_FRY)}."
    )
    return Study([Exhibit("tbl-rogers-predictors", table, "computed", note=note)], facts)


def _draw(relations: Mapping[str, _Relation], *, columns: int) -> Figure:
    titles = [relation.title for relation in relations.values()]
    figure, axes = figures.panels(titles, columns=columns, height=1.8)
    for panel, (_, x, x_label, y, y_label, odd) in zip(axes, relations.values(), strict=True):
        panel.plot(x.drop(odd), y.drop(odd), "o", ms=4.5, label="Brood")
        panel.plot(x[odd], y[odd], "o", ms=4.5, fillstyle="none", label="Set apart by Rogers")
        panel.set(xlabel=x_label, ylabel=y_label, ylim=(-0.03 * y.max(), 1.1 * y.max()))
        panel.set_xlim(left=-0.03 * x.max())
    figures.legend(figure)
    return figure
