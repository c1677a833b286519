"""Tables of scale growth."""

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import status_of
from salmonlib.display.tables import Table
from salmonlib.errors import InputError
from salmonlib.models.growth import GrowthFit, GrowthFits

__all__ = ["growth", "growth_index"]

_SPREADS = {"group_sd": "Stock", "year_sd": "Year", "sigma": "Fish"}


def growth(fits: GrowthFits) -> Table:
    """What was fitted to each zone of the scales, and how the remaining variation divides."""
    frame = pd.DataFrame.from_dict({zone: _row(fit) for zone, fit in fits.items()}, orient="index")
    note = "The standard deviations and φ are those of the best model."
    if lost := [f"{fmt.number(fit.left_out)} in {z}" for z, fit in fits.items() if fit.left_out]:
        note += f" Fish left out for want of a sex or a variable: {fmt.join(lost)}."
    return Table(
        frame.rename_axis("Zone"),
        {"Standard deviation": 2, "φ": 2},
        note=" ".join([note, *fits.unfitted.values()]),
        status=status_of(fits),
        name="growth models",
    )


def growth_index(index: pd.DataFrame) -> Table:
    """The result of ``salmonlib.growth_index``, averaged by decade. The download has each brood."""
    if index.index.names != ["stock", "brood_year"]:
        raise InputError("This table takes the result of salmonlib.growth_index(scales).")
    yearly = index.rename_axis(["Stock", "Brood year"])
    decades = yearly.index.get_level_values("Brood year").map(lambda year: f"{year // 10}0s")
    return Table(
        yearly.groupby(["Stock", decades.rename("Broods")]).mean(),
        default=2,
        download=yearly,
        html_only="The download has every brood year.",
        status=status_of(index),
        name="growth index",
    )


def _row(fit: GrowthFit) -> dict[tuple[str, str], object]:
    best = fit.models.table.iloc[0]
    dropped = (
        f"{name} ({'over 1,000' if vif > 1000 else fmt.number(vif, 1)})"
        for name, vif in fit.screen.dropped.items()
    )
    return {
        ("Fish", ""): fit.fish,
        ("Screened out (VIF)", ""): fmt.join(dropped),
        ("Models", ""): len(fit.models.table),
        **{("Standard deviation", title): best[column] for column, title in _SPREADS.items()},
        ("φ", ""): best["phi"],
    }
