"""The parameters of escapement-return curves."""

from collections.abc import Mapping
from dataclasses import asdict

import pandas as pd

from salmonlib import fmt
from salmonlib.display.tables import Table
from salmonlib.models.power_ricker import PowerRicker, PowerRickerFit

__all__ = ["power_ricker"]


def power_ricker(
    fits: Mapping[str, PowerRickerFit] | PowerRickerFit,
    *,
    printed: Mapping[str, PowerRicker] | None = None,
) -> Table:
    """The parameters from ``fit_power_ricker``, for one river or for each in a dict.

    ``printed`` holds published curves to set beside them, by river. The note names every doubtful
    fit and why.

    >>> import salmonlib as sl
    >>> wood = sl.example_returns()["Wood"].to_brood()
    >>> fit = sl.fit_power_ricker(wood.escapement / 1e6, wood.recruits / 1e6, warn=False)
    >>> [name for _, name in power_ricker({"Wood": fit}).header()]
    ['River', 'Broods', 'a', 'b', 'c']
    """
    named = fits if isinstance(fits, Mapping) else {"this river": fits}
    rows = {river: _row(fit, (printed or {}).get(river)) for river, fit in named.items()}
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame = frame.rename_axis("River") if named is fits else frame.reset_index(drop=True)
    notes = ["The ratio is the printed curve's squared error over the least possible."]
    notes = notes if printed else []
    for problem in dict.fromkeys(problem for fit in named.values() for problem in fit.problems):
        rivers = fmt.join(river for river, fit in named.items() if problem in fit.problems)
        notes.append(f"The optimum is doubtful for {rivers}: {problem}.")
    return Table(frame, {"Broods": 0, "a": _height, "c": _decay}, default=3, note=" ".join(notes))


def _row(fit: PowerRickerFit, printed: PowerRicker | None) -> dict[tuple[str, str], float]:
    curves = {"Printed": printed, "Least squares": fit.curve}
    row: dict[tuple[str, str], float] = {("Broods", ""): fit.n}
    for kind, curve in curves.items():
        row |= {(kind, name): value for name, value in (asdict(curve) if curve else {}).items()}
    return row | ({("Error ratio", ""): fit.error_ratio(printed)} if printed else {})


def _height(a: float) -> str:
    return f"{a:.1e}".replace("e+", "e") if a > 1e6 else fmt.significant(a)


def _decay(c: float) -> str:
    """In single fish, c is far too small for three decimals."""
    return fmt.number(c, 3) if abs(c) >= 0.001 else fmt.significant(c)
