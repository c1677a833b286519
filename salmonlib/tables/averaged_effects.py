"""Tables of the growth and maturity models, and of their averaged effects."""

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Lacking, status_of
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.fits import SUPPORTED
from salmonlib.models.growth import GrowthFit, GrowthFits
from salmonlib.models.maturity import MaturityFit, MaturityFits
from salmonlib.simulated import is_simulated
from salmonlib.tables.comparisons import comparison

__all__ = ["best_models", "effects", "maturity"]

_COLUMNS = {
    "truth": "Truth",
    "estimate": "Estimate",
    "standard_error": "Standard error",
    "importance": "Importance",
}
_BEST = 10


def effects(
    fits: GrowthFit | GrowthFits | MaturityFit, *, above: float | None = None
) -> Table | Lacking:
    """Averaged effects: on growth in standard deviations, on maturity in percentage points.

    ``above`` shows only the variables of more than that importance, and any with a true effect.
    """
    table = fits.points if isinstance(fits, MaturityFit) else fits.effects
    levels = ["Zone", "Variable"][-table.index.nlevels :]
    frame = table.filter(_COLUMNS).rename(columns=_COLUMNS).rename_axis(levels)
    shown = frame
    if above is not None:
        shown = frame[(frame["Importance"] > above) | (frame.get("Truth", 0) != 0)]
    if shown.empty:
        return Lacking("No variable has support.", status=status_of(fits))
    return Table(
        shown,
        {"Importance": 2},
        default=1 if isinstance(fits, MaturityFit) else 3,
        download=frame,
        html_only="" if above is None else "The download has every candidate.",
        status=status_of(fits),
        name="averaged effects",
    )


def best_models(fits: GrowthFits | MaturityFits, name: str, *, best: int = 10) -> Table | Lacking:
    """The best models of a zone's growth, or of a stock's first maturity fit, by AICc.

    Where there is no such fit, it says why.
    """
    fit: GrowthFit | MaturityFit
    if isinstance(fits, GrowthFits):
        if name not in fits:
            reason = fits.unfitted.get(name, f"The scales have no {name} zone.")
            return Lacking(reason, status=status_of(fits))
        fit, note = fits[name], ""
    else:
        if not (own := fits.of(name)):
            return Lacking(" ".join(own.unfitted.values()))
        fit = next(iter(own.values()))
        broods = fit.share.index
        note = f"{fmt.count(len(broods), 'brood').capitalize()} in {fmt.years(broods)}."
    table = comparison(fit.models, best=best, heading="Variables").marked(status_of(fit))
    every = f"The download has all {fmt.count(len(fit.models.table), 'model')}."
    return table.noted(note, html_only=every)


def maturity(
    fits: MaturityFits, *, trend: bool = False, printed: pd.DataFrame | None = None
) -> Table | Lacking:
    """Averaged effects on the share of older recruits, for ``MaturityFits.summary``."""
    if not fits:
        return Lacking(" ".join(fits.unfitted.values()))
    if simulated := all(map(is_simulated, fits.values())):
        trend, printed = False, None
    theirs = [None if printed is None else printed.get(stock, pd.NA) for stock, _ in fits]
    pairs = zip(fits.named().items(), theirs, strict=True)
    blocks = {name: _maturity(fit, trend, counts) for (name, fit), counts in pairs}
    shown = frame = pd.concat(blocks, names=["Stock", "Variable"])
    note, aside = "Effects are percentage points for one standard deviation.", ""
    if simulated and ("Effect", "Truth") in frame:
        supported = frame["Importance", "As fitted"] > SUPPORTED
        shown = frame[supported | (frame["Effect", "Truth"] != 0)]
        note += " Variables with neither an effect nor support are left out."
        aside = "The download has them."
    if trend:
        note += " “With a trend” adds the brood year itself to the candidates."
    return Table(
        shown,
        {"Effect": 1, "Importance": 2, "In the ten best": 0},
        download=frame,
        note=note,
        html_only=aside,
        status=status_of(fits),
        name="age at maturity",
    )


def _maturity(fit: MaturityFit, trend: bool, printed: object) -> pd.DataFrame:
    table = fit.points
    columns = {
        **({("Effect", "Truth"): table["truth"]} if "truth" in table else {}),
        ("Effect", "Estimate"): table["estimate"],
        ("Effect", "Error"): table["standard_error"],
        ("Importance", "As fitted"): table["importance"],
    }
    if trend:
        columns["Importance", "With a trend"] = _with_trend(fit)
    if printed is not None:
        columns["In the ten best", "Ours"] = fit.models.includes.head(_BEST).sum()
        columns["In the ten best", "Report's"] = printed
    return pd.DataFrame(columns, table.index)


def _with_trend(fit: MaturityFit) -> pd.Series:
    try:
        return fit.with_trend().models.importance
    except InputError:  # too few broods for one more term, or the user's own trend
        return pd.Series(dtype=float)
