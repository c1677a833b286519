"""``salmonlib goals``: escapement goals from returns and escapements."""

import re
import sys
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

import typer

from salmonlib.cli.reading import Files, Reading, read_stocks, reader_options
from salmonlib.cli.shared import Format, FormatOption, emit, tell
from salmonlib.cli.state_space import Maturity
from salmonlib.errors import DegenerateFitError, InputError, TooFewPointsError

if TYPE_CHECKING:
    import pandas as pd

    from salmonlib import Stocks

__all__ = ["command"]

_Models = Annotated[
    list[str] | None,
    typer.Option(
        "--model",
        metavar="NAME",
        help="ricker, ricker_ar1, ricker_time_varying, beverton_holt or state_space; or "
        "percentile, from escapements alone. Repeatable [default: all but percentile, which is "
        "used if the files hold nothing else].",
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
_Percentiles = Annotated[
    str | None,
    typer.Option(
        metavar="LOW-HIGH", help="For percentile: such as 20-60 [default: by Clark's tier]."
    ),
]
_Precise = Annotated[
    bool, typer.Option("--precise", help="For percentile: the counts are from a weir or a tower.")
]
_Maturity = Annotated[
    Maturity, typer.Option(help="For state_space: whether the ages at return vary by brood.")
]
_PERCENTILE = "percentile"


@reader_options
def command(
    files: Files,
    models: _Models = None,
    level: _Level = 0.9,
    correction: _Correction = True,
    profiles: _Profiles = False,
    seed: _Seed = 0,
    output: FormatOption = Format.AUTO,
    maturity: _Maturity = Maturity.VARYING,
    percentiles: _Percentiles = None,
    precise: _Precise = False,
    *,
    reading: Reading,
) -> None:
    """Estimate Smsy, Umsy, Smax, Seq, Sgen and the range that gives 90% of MSY."""
    import pandas as pd

    stocks = read_stocks(files, reading)
    if all(table.escapement.isna().all() for table in stocks.values()):
        raise InputError(
            f"{', '.join(map(str, files))}: no escapement was found. Add a column or a file of "
            "spawners, or name their column with --column escapement=HEADING."
        )
    alone = all(t.run.isna().all() and t.to_brood().recruits.isna().all() for t in stocks.values())
    chosen = list(dict.fromkeys(models or [_PERCENTILE] * (alone and not profiles)))
    if (percentiles or precise) and _PERCENTILE not in chosen:
        raise InputError("--percentiles and --precise go with --model percentile.")
    if profiles and _PERCENTILE in chosen:
        raise InputError("A percentile goal has no yield profile. Choose a spawner-recruit model.")
    curves = [model for model in chosen if model != _PERCENTILE]
    parts = [_percentiles(stocks, percentiles, precise)] if _PERCENTILE in chosen else []
    if curves or not chosen:
        options = {
            "level": level,
            "correction": correction,
            "seed": seed,
            "maturity": maturity.value,
        }
        parts.insert(0, _curves(files, stocks, curves, profiles, **options))
    table = pd.concat(parts, ignore_index=True)
    if output is Format.TABLE or (output is Format.AUTO and sys.stdout.isatty()):
        table = table.drop(columns="note", errors="ignore")  # too wide, and just told
    emit(table, output)


def _percentiles(stocks: "Stocks", span: str | None, precise: bool) -> "pd.DataFrame":
    import pandas as pd

    from salmonlib.models.goals.percentile import percentile_goal

    found = re.fullmatch(r"(\d+(?:\.\d+)?)[-–](\d+(?:\.\d+)?)", span or "")
    if span and not found:
        raise InputError(f"--percentiles takes two numbers, such as 20-60, not {span!r}.")
    limits = (float(found[1]), float(found[2])) if found else None
    goals, refusals = [], []
    for stock, table in stocks.items():
        try:
            goals.append(percentile_goal(table, percentiles=limits, precise=precise))
        except (TooFewPointsError, DegenerateFitError) as error:
            refusals.append(f"{stock}, {_PERCENTILE}: no goal. {error}")
    if not goals:
        raise InputError(refusals[0])
    for line in [*(" ".join([f"{g.stock}:", g.basis, *g.cautions]) for g in goals), *refusals]:
        tell(line)
    return pd.concat([goal.table() for goal in goals])


def _curves(
    files: Files, stocks: "Stocks", models: list[str], profiles: bool, **options: Any
) -> "pd.DataFrame":
    from tqdm import tqdm

    from salmonlib.models.goals import MODELS, estimate_goals, goal_table, profile_table

    fits = list(product(stocks.values(), models or MODELS))
    goals = [
        estimate_goals(table, model=model, **options)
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
    return profile_table(goals) if profiles else goal_table(goals)
