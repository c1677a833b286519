"""Lake Aleknagik's broods, and the counts of young fish that might foretell them."""

import pandas as pd

from salmonlib.sources.rogers1977.data import AGES, broods, printed

__all__ = ["aleknagik", "juveniles", "predictors"]

_GEAR = {"seine": "Seine", "townet": "Tow", "weight": "Grams"}
_HEADINGS = {
    "escapement": ("Spawners", ""),
    **{f"fry_{key}": ("Fry", gear) for key, gear in _GEAR.items()},
    **{f"yearling_{key}": ("Yearlings", gear) for key, gear in _GEAR.items()},
    **{age: ("Return", age) for age in AGES},
    "return": ("Return", "Total"),
}
# Broods that Rogers set apart from his relations for fry, and for yearlings.
_ODD_FRY, _ODD_YEARLINGS = (1970, 1971), (1969,)

Predictor = tuple[pd.Series, pd.Series, tuple[int, ...]]


def aleknagik() -> pd.DataFrame:
    """Table 10: Lake Aleknagik's run, escapement and return in thousands, and its fry's weight.

    >>> aleknagik().loc[1957].to_dict()
    {'Run': 191.0, 'Escapement': 88.0, 'Return': 64.0, 'Fry weight (g)': 2.2}
    """
    table = printed("aleknagik", "year").drop(columns="return_per_spawner").rename_axis("Year")
    return table.set_axis(["Run", "Escapement", "Return", "Fry weight (g)"], axis="columns")


def juveniles() -> pd.DataFrame:
    """Table 9: Lake Aleknagik's spawners, fry, yearlings and returns, by brood year.

    Adults are in thousands. Seine is the geometric mean beach-seine catch, Tow the tow-net estimate
    in millions, and Grams the mean weight on 1 September.

    >>> juveniles().loc[1961, "Fry"].to_dict()
    {'Seine': 278.0, 'Tow': 12.4, 'Grams': 1.4}
    """
    table = printed("aleknagik_juveniles", "brood_year")[list(_HEADINGS)].rename_axis("Brood")
    return table.set_axis(pd.MultiIndex.from_tuples(_HEADINGS.values()), axis="columns")


def predictors() -> dict[str, Predictor]:
    """Each count of spawners or young, the return it might foretell, and the broods he set apart.

    The first four stand for Figures 2 and 3, and those from 1961 for Figure 5.

    >>> fry, adults, apart = predictors()["Aleknagik: fry"]
    >>> fry.name, adults.name, apart
    ('Fry (millions)', 'Return (thousands)', (1970, 1971))
    """
    young = juveniles()
    system = broods().reindex(young.index).add_suffix(" (millions)")
    adults = young["Return", "Total"].rename("Return (thousands)")
    fry = young["Fry", "Tow"].rename("Fry (millions)")
    biomass = (fry * young["Fry", "Grams"]).rename("Biomass (tonnes)")
    yearlings = young["Yearlings", "Tow"].rename("Yearlings (millions)")
    held_back = young["Return", "2.2"].rename("Age 2.2 (thousands)")
    since_seining = {
        "spawners": young["Spawners"].rename("Escapement (thousands)"),
        "fry by beach seine": young["Fry", "Seine"].rename("Fry per set"),
        "fry by tow net": fry,
    }
    spawners = system["Escapement (millions)"], system["Return (millions)"]
    return {
        "All lakes: spawners": (*spawners, _ODD_FRY),
        "Aleknagik: fry": (fry, adults, _ODD_FRY),
        "Aleknagik: fry biomass": (biomass, adults, _ODD_FRY),
        "Aleknagik: yearlings": (yearlings, held_back, _ODD_YEARLINGS),
        **{
            f"Aleknagik from 1961: {name}": (count.loc[1961:], adults, _ODD_FRY)
            for name, count in since_seining.items()
        },
    }
