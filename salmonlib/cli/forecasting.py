"""The options and messages that ``forecast`` and ``hindcast`` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from salmonlib.cli.shared import tell
from salmonlib.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Covariates", "Groups", "Level", "Members", "options", "tell_dropped"]

Level = Annotated[float, typer.Option(help="The share of runs that the limits should cover.")]
Members = Annotated[
    list[str] | None,
    typer.Option(metavar="METHOD", help="Average these methods, not the usual ones. Repeatable."),
]
Groups = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=A,B", help="Also add up these stocks, as a district. Repeatable."),
]
Covariates = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table with a year column and one for each covariate."),
]


def options(
    members: list[str] | None, groups: list[str] | None, covariates: Path | None
) -> dict[str, Any]:
    """Turn the options into keywords of `forecast` and `hindcast`."""
    from salmonlib.io.yearly import read_yearly

    return {
        "members": members or None,
        "groups": dict(map(_name_and_stocks, groups or ())),
        "covariates": read_yearly(covariates) if covariates else None,
    }


def tell_dropped(dropped: "pd.DataFrame") -> None:
    """Say what gave no forecast: a line for each stock left out, and one for each method."""
    whole = dropped["method"] == "ensemble"
    for stock, rows in dropped[whole].groupby("stock", sort=False):
        reason = rows["reason"].iloc[-1]
        tell(
            f"warning: {stock} has no forecast for {_years(rows)} and is not in the total. {reason}"
        )
    for method, rows in dropped[~whole].groupby("method", sort=False):
        last, stocks = rows.iloc[-1], ", ".join(rows["stock"].unique())
        example = f"{last['stock']}, {last['year']}: " if len(rows) > 1 else ""
        tell(f"{method} dropped out for {stocks} in {_years(rows)}. {example}{last['reason']}")


def _years(rows: "pd.DataFrame") -> str:
    first, last, count = rows["year"].min(), rows["year"].max(), rows["year"].nunique()
    if count == 1:
        return str(first)
    return f"{first}-{last}" if count == last - first + 1 else f"{count} years of {first}-{last}"


def _name_and_stocks(text: str) -> tuple[str, list[str]]:
    name, _, stocks = text.partition("=")
    if not (name.strip() and stocks.strip()):
        raise InputError(f"--group {text}: write it as NAME=STOCK,STOCK.")
    return name.strip(), [stock.strip() for stock in stocks.split(",")]
