"""What a run reconstruction estimates: runs, catches by stock and availability."""

from collections.abc import Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.display import figures
from salmonlib.display.exhibit import status_of
from salmonlib.display.plot import Plot
from salmonlib.errors import InputError
from salmonlib.models.reconstruction import Reconstruction
from salmonlib.plots.charts import chart
from salmonlib.plots.layers import band, bars, lines, points, rule

__all__ = ["availability", "catch_by_stock", "chosen", "reconstruction"]


def reconstruction(
    fit: Reconstruction,
    *,
    level: float = 0.9,
    against: pd.Series | None = None,
    label: str = "Other estimate",
) -> Plot:
    """Each stock's run by year, with an interval of this ``level``.

    ``against`` adds another estimate of the runs as dots named ``label``. It is in single fish,
    indexed by stock and year.

    >>> import salmonlib as sl
    >>> inputs = sl.sources.cunningham2012.inputs()
    >>> fit = sl.reconstruct(inputs.observations, inputs.fishery, years=[2004, 2005])
    >>> reconstruction(fit, level=0.8).alt
    'Yearly run to Igushik, Wood, ... and Ugashik, with 80% intervals.'
    """
    totals = fit.totals(level=level).set_index(["stock", "year"])[["run", "low", "high"]]
    unit, units = figures.fish_unit(totals["high"].max())
    fish = totals.assign(other=against if against is not None else float("nan")) / unit
    runs = {stock: _every_year(fish.loc[stock]) for stock in fish.index.unique("stock")}
    ours = {stock: table["run"] for stock, table in runs.items()}
    layers = [
        band(runs, label=f"{fmt.percent(level)} interval"),
        lines(ours, label="Our fit", colour="blue"),
        points({stock: run[_alone(run)] for stock, run in ours.items()}, colour="blue", size=2),
    ]
    alt = f"Yearly run to {fmt.join(runs)}, with {fmt.percent(level)} intervals."
    if against is not None:
        theirs = {stock: table["other"] for stock, table in runs.items()}
        layers.append(points(theirs, label=label, colour="red", size=2))
        if len(gaps := (fish["run"] / fish["other"] - 1).abs().dropna()):
            alt += f" Dots ({label}) differ by a median of {fmt.percent(gaps.median(), 1)}."
    plot = chart(*layers, y=f"Run ({units})", alt=alt, height=_height(runs), ylim=(0, None))
    return plot.marked(status_of(fit))


def catch_by_stock(fit: Reconstruction, districts: Sequence[str] | None = None) -> Plot:
    """The yearly catch of each of ``districts`` (all by default), stacked by stock of origin."""
    catch = fit.catch
    known = [name for name in fit.fishery.districts if name in catch.index]
    catches = {
        f"{name} District": catch.loc[name].dropna(axis=1, how="all")
        for name in chosen(districts, known, "district")
    }
    unit, units = figures.fish_unit(max(fish.sum(axis=1).max() for fish in catches.values()))
    leaders = [f"{fish.sum().idxmax()} in the {name}" for name, fish in catches.items()]
    return chart(
        bars({name: fish / unit for name, fish in catches.items()}),
        y=units.capitalize(),
        alt=f"Yearly catch stacked by river of origin. The largest part is {fmt.join(leaders)}.",
        columns=1,
        height=1.6 if len(catches) == 1 else 1.25,
    ).marked(status_of(fit))


def availability(fit: Reconstruction) -> Plot:
    """Each stock's yearly availability in its home district, the one where it is highest."""
    fixed, estimated = {}, {}
    for stock, rows in fit.availability.set_index("year").groupby("stock", sort=False):
        home = rows[rows["district"] == rows.groupby("district")["availability"].mean().idxmax()]
        fixed[stock] = home.loc[~home["estimated"], "availability"]
        estimated[stock] = home.loc[home["estimated"], "availability"]
    return chart(
        rule(y=0),  # so that the margin above the highest point is reckoned from zero
        points(fixed, label="Fixed, without genetics", colour="grey", marker="_", size=2.5),
        points(estimated, label="Estimated from genetics", colour="blue", size=2.5),
        y="Availability in the home district",
        alt="Each river's availability in its home district by year, fixed or estimated.",
        columns=4,
        height=1.45,
        ylim=(0, None),
    ).marked(status_of(fit))


def chosen(names: Sequence[str] | None, known: Sequence[str], kind: str) -> list[str]:
    """The stocks or districts that a caller named; all for None."""
    wanted = [names] if isinstance(names, str) else list(known if names is None else names)
    for name in wanted:
        if name not in known:
            raise InputError(f"The fit has no {kind} {name!r}. Choose from {', '.join(known)}.")
    return wanted


def _every_year(table: pd.DataFrame) -> pd.DataFrame:
    """Leave a gap in a line where a year was not fitted."""
    return table.reindex(range(table.index.min(), table.index.max() + 1))


def _alone(run: pd.Series) -> pd.Series:
    """The years that no line reaches."""
    return run.shift(1).isna() & run.shift(-1).isna()


def _height(panels: dict[str, pd.DataFrame]) -> float | None:
    return 1.3 if len(panels) > 4 else None
