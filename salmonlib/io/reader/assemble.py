"""Join the parts of each stock into its return table, and say what is suspect in it."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.core.tables import BroodTable, ReturnTable
from salmonlib.errors import InputError
from salmonlib.io.grid import MAX_CELLS
from salmonlib.io.reader.counts import Counts, NoRunError, check_totals, count_fish, yearly_catch
from salmonlib.io.reader.naming import Group
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.parts import Part
from salmonlib.io.reader.report import Account, listing, spans
from salmonlib.io.reader.rows import fail
from salmonlib.io.reader.units import UNSTATED
from salmonlib.io.reader.year_kind import decide_year_kind

__all__ = ["assemble"]

MAX_STOCKS = 1000
_MOST_THOUSANDS = 100_000  # no stock's run has reached 100 million


def assemble(groups: Sequence[Group], options: Options) -> dict[str, ReturnTable]:
    """Make each stock's table. Stocks that share a table share its kind of year."""
    _check_size(groups)
    known = {group.name: _yearly_totals(group) for group in groups}
    counts = _count_all(groups, known, options)
    by_plan = defaultdict(list)
    for name, own in counts.items():
        for one in own:
            by_plan[one.part.plan].append((one, known[name].get("escapement")))
    kinds = {plan: decide_year_kind(tables, options) for plan, tables in by_plan.items()}
    for plan, stocks in by_plan.items():
        _check_units(plan.account, [one.fish for one, _ in stocks if not one.from_shares])
    tables = {}
    for group in groups:
        if not (own := counts[group.name]):
            continue
        for part in (*(one.part for one in own), *group.totals):
            part.account.stocks.append(group.name)
        returns = [(one.part, _by_return(one, kinds[one.part.plan], options)) for one in own]
        spawners = [
            (one.part, _summed_spawners(one.part, one.fish, one.spawners, kinds[one.part.plan]))
            for one in own
            if one.spawners is not None
        ]
        escapement = known[group.name].get("escapement")
        if spawners:
            summed = _merge_series(group.name, spawners, "escapement")
            escapement = summed if escapement is None else escapement.combine_first(summed)
        table = ReturnTable(group.name, _merge(group.name, returns), escapement)
        tables[group.name] = _checked(table, group)
    return tables


def _check_units(account: Account, tables: Sequence[pd.DataFrame]) -> None:
    """Small counts with fractions, in no stated units, may be thousands or millions."""
    if account.units != UNSTATED or not tables:
        return
    largest = max(fish.sum(axis=1).max() for fish in tables)
    counts = np.concatenate([fish.to_numpy().ravel() for fish in tables])
    if largest < _MOST_THOUSANDS and (counts % 1 > 0).sum() > (counts > 0).sum() / 2:
        account.warnings.append(
            "no units are stated, so the counts are read as single fish; but they have fractions, "
            f"and no row adds to more than {largest:,.5g}. Say which they are with --units "
            "thousands, millions or fish."
        )


def _summed_spawners(part: Part, fish: pd.DataFrame, by_age: pd.DataFrame, kind: str) -> pd.Series:
    """Each year's escapement, from spawners by age."""
    if (by_age > 1.05 * fish.reindex_like(by_age)).to_numpy().sum() > 0.2 * by_age.count().sum():
        raise InputError(
            f"{part.account.source}: the escapement changes with age, yet often exceeds the fish "
            "of that age. Give one escapement for each year, or leave it out with --ignore."
        )
    if kind == "brood":
        by_age = _without_padding(part, BroodTable(part.stock, by_age).to_returns().fish)
    return by_age.dropna(axis=1, how="all").sum(axis=1, skipna=False).dropna()


def _check_parents(part: Part, options: Options) -> None:
    """Beside a return year, the "parent escapement" is that of some earlier year."""
    for series in part.yearly("escapement").values() if "escapement" not in options.column else ():
        text = part.plan.block.headings[series.column].text
        if part.plan.other_year is None and re.search(r"(?i)parent|brood|lag|[ty] ?- ?\d", text):
            raise fail(
                part.plan.block,
                None,
                series.column,
                "beside return years, these may be an earlier year's spawners. If they are the "
                f'row\'s own, add --column "escapement={text}"; if not, use --ignore.',
            )


def _check_size(groups: Sequence[Group]) -> None:
    cells = 0
    for group in groups[: MAX_STOCKS + 1]:
        for part in group.by_age:
            years = [year for one in part.series.values() for year in one.values]
            cells += (max(years) - min(years) + 1) * len(part.series)
    if len(groups) > MAX_STOCKS or cells > MAX_CELLS:
        raise InputError(
            f"{groups[0].by_age[0].account.source}: too large; the limit is {MAX_STOCKS:,} stocks "
            f"and {MAX_CELLS:,} counts. Choose stocks with --only, or check the stock column."
        )


def _yearly_totals(group: Group) -> dict[str, pd.Series]:
    """The stock's escapement from all its tables; its catch and run from the first with them."""
    parts = [*group.by_age, *group.totals]
    spawners = [(p, one.fish()) for p in parts for one in p.yearly("escapement").values()]
    totals = {"escapement": _merge_series(group.name, spawners, "escapement")} if spawners else {}
    for part in parts:
        if (catch := yearly_catch(part)) is not None:
            totals.setdefault("catch", catch)
    for part in group.totals:
        for series in (part.yearly("run") or part.yearly("fish")).values():
            totals.setdefault("run", series.fish())
    return totals


def _count_all(
    groups: Sequence[Group], known: dict[str, dict[str, pd.Series]], options: Options
) -> dict[str, list[Counts]]:
    """Shares are passed over where there are counts, in the same stock or elsewhere in the file."""
    counts: dict[str, list[Counts]] = {}
    failed: list[tuple[Part, NoRunError]] = []
    for group in groups:
        own = []
        for part in group.by_age:
            try:
                own.append(count_fish(part, known[group.name], options))
            except NoRunError as error:
                failed.append((part, error))
        counts[group.name] = [one for one in own if not one.from_shares] or own
        for one in own:
            if one.from_shares and not counts[group.name][0].from_shares:
                one.part.account.note("left out: another table has the counts")
    read = {one.part.plan.block.grid.path for own in counts.values() for one in own}
    for part, failure in failed:
        if part.plan.block.grid.path not in read:
            raise failure
        part.account.warnings.append(
            f"{part.stock or 'this table'} is left out: it has shares by age, but no run."
        )
    return counts


def _by_return(counts: Counts, kind: str, options: Options) -> pd.DataFrame:
    """A part's fish by return year, from the first year with a count to the last."""
    part, fish = counts.part, counts.fish
    check_totals(counts, kind)
    if not fish.notna().any(axis=None):
        raise InputError(
            f"{part.account.source}: no year has both ages and a run. Check the years."
        )
    broods = None
    if kind == "brood":
        broods = fish.index.min(), fish.index.max()
        fish = _without_padding(part, BroodTable(part.stock, fish).to_returns().fish)
    else:
        _check_parents(part, options)
        fish = ReturnTable(part.stock, fish.dropna(how="all")).fish
    born = np.subtract.outer(fish.index.to_numpy(), [Age.parse(age).total for age in fish])
    if part.plan.other_year is not None:
        broods = born[fish.notna()].min(), born[fish.notna()].max()
    gaps = fish.isna() & ((born >= broods[0]) & (born <= broods[1]) if broods else True)
    unused = fish.columns[fish.isna().all() & (gaps.sum() >= (1 if part.stock else 5))]
    if len(unused):
        part.account.note(f"ages with no count in any year are left out: {listing(unused)}")
        fish, gaps = fish.drop(columns=unused), gaps.drop(columns=unused)
    if options.blank_as_zero:
        fish = fish.mask(gaps & fish.notna().any(axis=1).to_numpy()[:, None], 0.0)
    _report_gaps(part, gaps & fish.isna(), kind, options)
    return fish


def _without_padding(part: Part, fish: pd.DataFrame) -> pd.DataFrame:
    """Brood tables often hold 0 for fish that are yet to return, or came before counts began."""
    seen = fish.index[(fish > 0).any(axis=1)]
    if seen.empty or fish.shape[1] == 1:
        return fish
    padding = fish.index.difference(range(seen[0], seen[-1] + 1))
    if len(padding):
        part.account.note(
            f"return years {spans(padding)} hold only zeros, and are taken as unknown"
        )
    return fish.loc[seen[0] : seen[-1]]


def _report_gaps(part: Part, gaps: pd.DataFrame, kind: str, options: Options) -> None:
    stock = f"{part.stock} has" if part.stock else "there is"
    whole = gaps.all(axis=1)
    if whole.any():
        part.account.warnings.append(
            f"{stock} no count for return year {spans(gaps.index[whole])}."
        )
    places = defaultdict(list)
    for row, column in np.argwhere(gaps[~whole].to_numpy()):
        age = gaps.columns[column]
        places[gaps.index[~whole][row] - Age.parse(age).total * (kind == "brood")].append(age)
    if places:
        cells = [f"age {age} in {part.place(y)}" for y in sorted(places) for age in places[y]]
        many = f"some ages in {spans(places)}, starting with {cells[0]}"
        part.account.warnings.append(
            f"{stock} no count for {many if cells[4:] else ', '.join(cells)}. "
            "Totals that need them stay unknown"
            + ("." if options.blank_as_zero else "; if they mean zero, add --blank-as-zero.")
        )


def _merge_series(stock: str, pieces: list[tuple[Part, pd.Series]], name: str) -> pd.Series:
    return _merge(stock, [(part, series.to_frame(name)) for part, series in pieces])[name]


def _merge(stock: str, pieces: list[tuple[Part, pd.DataFrame]]) -> pd.DataFrame:
    """Join tables of one stock, which must agree where they overlap."""
    (first, merged), *rest = pieces
    for part, frame in rest:
        ours, theirs = merged.align(frame, join="inner")
        if len({"." in str(label) for label in (*merged, *frame)}) > 1:
            problem = "has total ages in one table and European ages in the other"
        elif len(differ := np.argwhere(((ours - theirs).abs() > 1 + 1e-6 * ours).to_numpy())):
            row, column = differ[0]
            problem = (
                f"has {theirs.iat[row, column]:,.0f} for {ours.columns[column]} in "
                f"{ours.index[row]} here, and {ours.iat[row, column]:,.0f} there"
            )
        else:
            merged = merged.combine_first(frame)
            continue
        raise InputError(
            f"{part.account.source} disagrees with {first.account.source}: {stock} {problem}. "
            "Read only one (see --sheet and --ignore), or give different stocks different names."
        )
    return merged


def _checked(table: ReturnTable, group: Group) -> ReturnTable:
    """Warn of escapements that cannot be right. A zero that left offspring is an unknown."""
    parts = [part for part in (*group.totals, *group.by_age) if part.yearly("escapement")]
    if not parts:
        return table
    part, escapement = parts[0], table.escapement
    if (escapement == 0).any():
        offspring = table.to_brood().fish.sum(axis=1).reindex(escapement.index)
        if (unknown := (escapement == 0) & (offspring >= 1)).any():
            part.account.warnings.append(
                f"{table.stock} has an escapement of 0 in {spans(escapement.index[unknown])}, yet "
                "fish came back from those broods. It is taken as unknown."
            )
            table = ReturnTable(table.stock, table.fish, escapement.mask(unknown))
    ratio = (table.escapement / table.run.where(table.run > 0)).dropna()
    if len(ratio) > 2 and not 0.005 < ratio.median() < 20:
        part.account.warnings.append(
            f"{table.stock}'s escapement is typically {ratio.median():.3g} times its run. Check "
            "the units, and state them in the headings, as in 'Escapement (thousands)'."
        )
    elif len(over := ratio.index[ratio > 1.05]):
        rows = listing(map(part.place, over), most=5)
        part.account.warnings.append(f"{table.stock}'s escapement exceeds its run in {rows}.")
    if len(empty := table.run.index[table.run == 0]):
        part.account.warnings.append(
            f"{table.stock} has no fish at all in {spans(empty)}. Leave unknown counts empty."
        )
    return table
