"""``salmonlib goals``: escapement goals from returns and escapements."""

import sys
from itertools import product
from typing import Annotated

import typer

from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell
from salmonlib.errors import InputError

__all__ = ["command"]

_Models = Annotated[
    list[str] | None,
    typer.Option(
        "--model",
        metavar="NAME",
        help="ricker, ricker_ar1, ricker_time_varying, beverton_holt or state_space. Repeatable "
        "[default: all].",
    ),
]
_Level = Annotated[float, typer.Option(help="The intervals' probability.")]
_Correction = Annotated[
    bool, typer.Option(help="Aim at mean recruitment (the lognormal correction), not median.")
]
_Profiles = Annotated[
    bool, typer.Option("--profiles", help="Give optimal-yield and overfishing profiles instead.")
]
_Seed = Annotated[int, typer.Option(help="The seed of the posterior draws.")]


@reader_options
def command(
    files: Files,
    models: _Models = None,
    level: _Level = 0.9,
    correction: _Correction = True,
    profiles: _Profiles = False,
    seed: _Seed = 0,
    output: FormatOption = Format.AUTO,
    *,
    reading: Reading,
) -> None:
    """Estimate Smsy, Umsy, Smax, Seq, Sgen and the range that gives 90% of MSY."""
    from tqdm import tqdm

    from salmonlib.models.goals import MODELS, estimate_goals, goal_table, profile_table

    stocks = read_stocks(files, reading)
    if all(table.escapement.isna().all() for table in stocks.values()):
        raise InputError(
            f"{', '.join(map(str, files))}: no escapement was found. Add a column or a file of "
            "spawners, or name their column with --column escapement=HEADING."
        )
    fits = list(product(stocks.values(), dict.fromkeys(models or MODELS)))
    goals = [
        estimate_goals(table, model=model, level=level, correction=correction, seed=seed)
        for table, model in tqdm(fits, desc="Fitting", unit="fit", leave=False, disable=None)
    ]
    if all(each.draws.empty for each in goals):
        omitted = f" Left out: {goals[0].omissions}." * (
            goals[0].remark == "too few broods" and bool(goals[0].left_out)
        )
        raise InputError(
            f"{', '.join(map(str, files))}: {goals[0].stock}: {goals[0].reason}" + omitted
        )
    for stock, omissions in {
        each.stock: each.omissions for each in goals if len(each.broods)
    }.items():
        if omissions:
            tell(f"{stock}: broods left out of the regressions: {omissions}.")
    for each in goals:
        if note := (f"no goal. {each.reason}" if each.reason else " ".join(each.cautions)):
            tell(f"{each.stock}, {each.model}: {note}")
    table = profile_table(goals) if profiles else goal_table(goals)
    if output is Format.TABLE or (output is Format.AUTO and sys.stdout.isatty()):
        table = table.drop(columns="note", errors="ignore")  # too wide, and just told
    emit(table, output)
