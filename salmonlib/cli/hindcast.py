"""``salmonlib hindcast``: what each method would have forecast in past years."""

from typing import Annotated

import typer

from salmonlib.cli.forecasting import Covariates, Level, Members, options, tell_dropped
from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell, year_range
from salmonlib.errors import InputError

__all__ = ["command"]


@reader_options
def command(
    files: Files,
    years: Annotated[str, typer.Option(metavar="A-B", help="The first and last year to forecast.")],
    scores: Annotated[
        bool, typer.Option("--scores", help="Show each method's scores instead.")
    ] = False,
    against: Annotated[
        str | None,
        typer.Option(metavar="METHOD", help="Show the ensemble's lead over this method instead."),
    ] = None,
    level: Level = 0.8,
    member: Members = None,
    covariates: Covariates = None,
    output: FormatOption = Format.AUTO,
    *,
    reading: Reading,
) -> None:
    """Forecast past runs by every method, each from what was known the autumn before."""
    from salmonlib import fmt
    from salmonlib.models.forecast import METHODS, compare_forecasts, hindcast, score_forecasts

    if against and (scores or against not in METHODS):
        raise InputError(f"--against {against}: give it without --scores, as one of {[*METHODS]}.")
    wanted, chosen = year_range(years), options(member, None, covariates)
    stocks = read_stocks(files, reading)
    result = hindcast(stocks, wanted, level=level, **chosen)
    tell_dropped(result.dropped)
    for name, table in stocks.items():
        if assumed := [year for year in table.assumed_years if wanted[0] - 1 <= year <= wanted[-1]]:
            tell(
                f"{name}: the ages of {fmt.spans(assumed)} are assumed. Those runs are scored only "
                "as totals, and give no siblings to the next year's forecast."
            )
    if scores or against:
        emit(
            (compare_forecasts(result, against) if against else score_forecasts(result)).round(2),
            output,
        )
    else:
        emit(result.table, output)
