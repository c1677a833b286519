"""``salmonlib forecast``: next year's run by stock and age."""

from typing import Annotated

import typer

from salmonlib.cli.forecasting import Covariates, Groups, Level, Members, options, tell_dropped
from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell
from salmonlib.errors import InputError

__all__ = ["command"]


@reader_options
def command(
    files: Files,
    year: Annotated[
        int | None,
        typer.Option(metavar="Y", help="The year to forecast [the one after the latest run]."),
    ] = None,
    by_method: Annotated[
        bool, typer.Option("--by-method", help="Show each method's forecast and weight instead.")
    ] = False,
    level: Level = 0.8,
    member: Members = None,
    group: Groups = None,
    covariates: Covariates = None,
    output: FormatOption = Format.AUTO,
    *,
    reading: Reading,
) -> None:
    """Forecast the next run by stock and age, with 80% limits."""
    import pandas as pd

    from salmonlib.models.forecast import MEMBERS, METHODS, TOTAL, forecast
    from salmonlib.models.forecast.methods import SERIES_MEMBERS

    chosen = options(member, group, covariates)
    stocks = read_stocks(files, reading)
    if not by_method and set(member or ()) <= set(METHODS):
        aged = [bool(table.ages) for table in stocks.values() if table.ages or table.run.count()]
        usual = (*(MEMBERS if any(aged) else ["last_year"]), *SERIES_MEMBERS * (not all(aged)))
        chosen["methods"] = {name: METHODS[name] for name in member or usual}
    for name in {*stocks, TOTAL}.intersection(chosen["groups"]):
        raise InputError(f"--group {name}: a stock's rows have that name. Try '{name} District'.")
    result = forecast(stocks, year=year, level=level, **chosen)
    tell_dropped(result.dropped.assign(year=result.year))
    if any(table.holds_run(result.year) for table in stocks.values()):
        tell(f"The files hold some or all of the {result.year} run. Only earlier years are used.")
    if len(stocks) > 1:
        tell(f"The total for {result.year} adds {', '.join(result.stocks)}.")
    groups = result.groups.rename(columns={"group": "stock"})
    by_age = pd.concat([result.table, groups]) if group else result.table
    emit(result.methods.round({"weight": 3}) if by_method else by_age, output)
