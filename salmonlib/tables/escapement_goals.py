"""Tables of escapement goals. Each takes one result of `estimate_goals`, or a list of them."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.display.exhibit import Lacking
from salmonlib.display.tables import Format, Table
from salmonlib.display.units import Unit, range_name
from salmonlib.errors import InputError
from salmonlib.models.goals.result import Goals, as_list, goal_table

__all__ = ["goal_models", "goals", "reference_points"]


def goals(
    results: Goals | Iterable[Goals],
    *,
    in_force: Mapping[str, Sequence[float]] | None = None,
    unit: float | None = None,
    heading: str = "Stock",
) -> Table | Lacking:
    """One model's goal for each stock, beside any lower and upper goals ``in_force``, in fish.

    >>> import salmonlib as sl
    >>> goals(sl.estimate_goals(sl.example_returns()["Wood"])).note
    'Counts are millions of fish.'
    """
    fits = as_list(results)
    if all(each.draws.empty for each in fits):
        return _lacking(fits)
    if len({each.stock for each in fits}) < len(fits):
        raise InputError("tables.goals takes one fit of each stock. For several, use goal_models.")
    scale, rows = _unit(fits, unit), []
    for each in fits:
        fish = each.estimates["estimate"]
        current = scale.span((in_force or {}).get(each.stock, ()))
        limits = scale.span(each.estimates.loc["Smsy", ["low", "high"]])
        row = {
            ("90% of MSY", ""): scale.span(fish[["S90_lower", "S90_upper"]]),
            ("Smsy", "Estimate"): fish["Smsy"] / scale.size,
            ("Smsy", range_name(each.level)): limits,
            ("Umsy", ""): fish["Umsy"],
            ("Remark", ""): each.remark,
        }
        rows.append({("Current goal", ""): current} | row if in_force else row)
    frame = pd.DataFrame(rows, pd.Index([each.stock for each in fits], name=heading))
    frame.columns = pd.MultiIndex.from_tuples(frame.columns)
    formats = {"Umsy": fmt.percent}
    download = goal_table(fits)
    return Table(frame, formats, scale.digits, download=download, note=scale.note, name="goals")


def goal_models(
    results: Iterable[Goals], *, unit: float | None = None, heading: str = "Stock"
) -> Table | Lacking:
    """Smsy for each stock and model. An asterisk marks an estimate with a caution."""
    fits = as_list(results)
    if all(each.draws.empty for each in fits):
        return _lacking(fits)
    scale = _unit(fits, unit)
    cells: dict[str, dict[str, str | None]] = {}
    for each in fits:
        smsy = scale.span([each.estimates["estimate"]["Smsy"]])
        cells.setdefault(each.stock, {})[each.title] = smsy and smsy + "*" * bool(each.cautions)
    frame = pd.DataFrame(list(cells.values()), pd.Index(list(cells), name=heading))
    download = goal_table(fits).query("quantity == 'Smsy'")
    return Table(frame, download=download, note=scale.note, name="goal models")


def reference_points(
    results: Goals | Iterable[Goals], *, unit: float | None = None, heading: str = "Stock"
) -> Table | Lacking:
    """Every estimate of every fit that gives a goal. The download adds the limits."""
    fits = as_list(results)
    if not (given := [each for each in fits if not each.reason]):
        return _lacking(fits)
    scale = _unit(fits, unit)
    index = pd.MultiIndex.from_tuples(
        [(each.stock, each.title) for each in given], names=[heading, "Model"]
    )
    values = pd.DataFrame([each.estimates["estimate"] for each in given]).set_axis(index)
    counts = values.reindex(columns=["Smsy", "Sgen", "Smax", "Seq", "MSY"]) / scale.size
    rates = values.reindex(columns=["Umsy", "alpha", "sigma", "phi"])
    frame = counts.join(rates.set_axis(["Umsy", "α", "σ", "φ"], axis=1))
    formats: dict[str, Format] = {"Umsy": fmt.percent, "α": 1, "σ": 2, "φ": 2}
    download = goal_table(fits)
    return Table(frame, formats, scale.digits, download=download, note=scale.note, name="points")


def _unit(fits: list[Goals], size: float | None) -> Unit:
    return Unit.of(size, [each.broods["spawners"].max() for each in fits])


def _lacking(fits: list[Goals]) -> Lacking:
    return Lacking(f"{fits[0].stock}: {fits[0].reason}" if fits else "There is no stock.")
