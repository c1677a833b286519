"""Turn a part's series into one table of fish by year and age, and check its totals."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmonlib.errors import InputError
from salmonlib.io.reader.layout import WHOLE_RUN
from salmonlib.io.reader.options import Options
from salmonlib.io.reader.parts import Part, Series
from salmonlib.io.reader.report import listing, spans
from salmonlib.io.reader.rows import fail

__all__ = ["Counts", "NoRunError", "check_totals", "count_fish", "yearly_catch"]

_SHARE_SLACK = 0.03
_Family = dict[str, Series]


class NoRunError(InputError):
    """A table has the shares of each age, and no file gives the run they are shares of."""


@dataclass
class Counts:
    """A part's fish, on the rows of its own years, whichever kind those are."""

    part: Part
    fish: pd.DataFrame
    spawners: pd.DataFrame | None = None
    """The escapement on the same rows, where it is given by age."""
    from_shares: bool = False


def count_fish(part: Part, known: Mapping[str, pd.Series], options: Options) -> Counts:
    """Find the whole run at age. ``known`` has the stock's escapement, catch and run by year."""
    families: dict[tuple[str, str], _Family] = defaultdict(dict)
    for key, series in part.series.items():
        if key.age:
            families[key.role, key.detail][str(key.age)] = series
    by_role: dict[str, list[_Family]] = defaultdict(list)
    for (role, detail), family in families.items():
        rivals = [other for (r, _), other in families.items() if r == role and other is not family]
        counted = any(not _whole(_frame(other)) for other in rivals)
        if counted and (detail == "percent" or _whole(_frame(family))):
            part.account.note("the percentages beside the counts are left out")
            continue
        if "#" in detail and by_role[role]:
            raise _repeated(part, family, by_role[role][0])
        by_role[role].append(family)
    return _combine(part, by_role, known, options)


def _repeated(part: Part, second: _Family, first: _Family) -> InputError:
    block, (age, series) = part.plan.block, next(iter(second.items()))
    other = f", after {block.grid.column_label(first[age].column)}" if age in first else ""
    return fail(
        block,
        block.top,
        series.column,
        f"age {age} has a duplicate column{other}. Correct or delete one, or say what each is, "
        f"as in 'Catch {age}' and 'Escapement {age}'.",
    )


def _frame(family: _Family, *, scaled: bool = False) -> pd.DataFrame:
    years = sorted({year for series in family.values() for year in series.values})
    values = np.array([[one.values.get(y, np.nan) for one in family.values()] for y in years])
    scales = np.array([one.scale for one in family.values()])
    if scaled and (scales != 1).any():
        values = (values * scales).round(6)
    return pd.DataFrame(values, years, list(family))


def _whole(frame: pd.DataFrame) -> float | None:
    """100 or 1, if that is what the rows add to."""
    sums = frame.sum(axis=1)
    sums = sums[sums > 0]
    for whole in (100.0, 1.0):
        if frame.shape[1] > 1 and ((sums / whole - 1).abs() <= _SHARE_SLACK).mean() > 0.7:
            return whole
    return None


def _combine(
    part: Part, by_role: dict[str, list[_Family]], known: Mapping[str, pd.Series], options: Options
) -> Counts:
    sexes = by_role["female"] + by_role["male"]
    runs = by_role["fish"][:1] or by_role["sample"][:1] or sexes
    spawners = [_as_fish(part, [f], "escapement", known, options) for f in by_role["escapement"]]
    escapement = spawners[0].fish if spawners else None
    if runs:
        counts = _as_fish(part, runs, "run", known, options)
        if runs is sexes:
            part.account.note("the sexes are added")
        return Counts(part, counts.fish, escapement, counts.from_shares)
    caught = [_as_fish(part, by_role["catch"], "catch", known, options)] if by_role["catch"] else []
    pieces = caught + spawners
    if caught and spawners:
        part.account.note("the run at age is catch plus escapement")
    else:
        part.account.part_of_run = "catch" if caught else "escapement"
        part.account.warnings.append(
            f"the counts at age are {part.account.part_of_run} alone, not the whole "
            "run: so are the returns, and any forecast made from them."
        )
        escapement = None
    fish = _add([piece.fish for piece in pieces])
    return Counts(part, fish, escapement, any(piece.from_shares for piece in pieces))


def _add(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Add tables. An age that one of them does not list counts as none there."""
    ages = list(dict.fromkeys(age for frame in frames for age in frame))
    first, *rest = (frame.reindex(columns=ages, fill_value=0.0) for frame in frames)
    return sum(rest, first)


def _as_fish(
    part: Part, families: list[_Family], of: str, known: Mapping[str, pd.Series], options: Options
) -> Counts:
    """Counts as they are; percentages, proportions and samples times the total they are of."""
    typed = _add([_frame(family) for family in families])
    sums, whole = typed.sum(axis=1), _whole(typed)
    total = _total(part, of, known, sums)
    sizes = [one.typed() for one in part.yearly("sample").values()]
    sampled = any(_agreement(sums, size) > 0.7 for size in sizes) and sums.median() < 5000
    marked = any(key.age and key.detail == "percent" for key in part.series) and all(
        key.detail == "percent" for key in part.series if key.age
    )
    by_chance = total is None and (sums > 0).sum() < 3 and not marked
    if not (options.shares or sampled or marked or (whole and not by_chance)):
        return Counts(part, _add([_frame(family, scaled=True) for family in families]))
    if total is None:
        raise NoRunError(
            f"{part.account.source}: the ages are shares or samples, and no {of} total goes with "
            f"them. Add a column or a file of it, or name its column with --column {of}=HEADING."
        )
    if not (options.shares or sampled):
        _check_shares(part, sums, whole or (100.0 if sums.median() > 2 else 1.0))
    part.account.note(f"the ages are shares, scaled to add to each year's {of}")
    shares = typed.fillna(0).div(sums.where(sums > 0), axis=0)
    return Counts(part, shares.mul(total.reindex(typed.index), axis=0), from_shares=True)


def _check_shares(part: Part, sums: pd.Series, whole: float) -> None:
    wrong = sums[(sums > 0) & ((sums / whole - 1).abs() > _SHARE_SLACK + 1e-9)]
    if not wrong.empty:
        rows = listing(f"{value:.4g} in {part.place(year)}" for year, value in wrong.items())
        raise InputError(
            f"{part.account.source}: the shares of the ages should add to {whole:g}, but add to "
            f"{rows}. Correct them, or add --shares to rescale every row."
        )


def _total(
    part: Part, of: str, known: Mapping[str, pd.Series], sums: pd.Series
) -> pd.Series | None:
    """The yearly total that shares could be of: the table's own, or else the stock's."""
    if of != "run":
        return known.get(of)
    own = {
        k: one for k, one in part.yearly(*WHOLE_RUN).items() if _agreement(sums, one.typed()) < 0.7
    }
    wanted = "recruits" if part.plan.year_kind == "brood" else "run"
    best = [one for key, one in own.items() if key.role == wanted] or [
        one for key, one in own.items() if key.role == "fish"
    ]
    best = best or list(own.values())
    headings = part.plan.block.headings
    best = [one for one in best if not headings[one.column].label] or best
    best = [one for one in best if "tot" in headings[one.column].text.lower()] or best
    if best:
        return best[0].fish()
    if part.plan.year_kind == "brood":
        return None
    for one in part.yearly("sample").values() if "escapement" in known else ():
        spawned = (known["escapement"] / one.fish()).dropna()
        if headings[one.column].text == "N" and spawned.between(0.05, 1).mean() > 0.9:
            part.account.note("'N' is taken as the run, since it covers the escapement")
            return one.fish()
    if "run" not in known and {"catch", "escapement"} <= known.keys():
        return (known["catch"] + known["escapement"]).dropna()
    return known.get("run")


def yearly_catch(part: Part) -> pd.Series | None:
    """A table's whole catch: its total, or else the sum of its fisheries."""
    headings = part.plan.block.headings
    columns = list(part.yearly("catch").values())
    whole = [one for one in columns if not headings[one.column].detail]
    whole = [one for one in whole if not headings[one.column].label] or whole[: len(columns) == 1]
    if whole:
        return max(whole, key=lambda one: "tot" in headings[one.column].text.lower()).fish()
    if columns and all(headings[one.column].detail for one in columns):
        return pd.concat([one.fish() for one in columns], axis=1).sum(axis=1, skipna=False).dropna()
    return None


def _agreement(sums: pd.Series, total: pd.Series) -> float:
    """The share of years in which a total is within 3% of the sum."""
    ratio = (total / sums.where(sums > 0)).dropna()
    return float(((ratio - 1).abs() <= _SHARE_SLACK).mean()) if len(ratio) else 0.0


def check_totals(counts: Counts, kind: str) -> None:
    """Warn of rows whose stated total is not the sum of their ages."""
    part, fish = counts.part, counts.fish
    sums = fish.sum(axis=1, min_count=1)
    other = "recruits" if kind == "return" else "run"
    totals = {
        key: one
        for key, one in part.yearly(*WHOLE_RUN).items()
        if not one.typed().isin([0, 1, 100]).all()  # the total of percentages
        if _agreement(sums, one.fish()) > 0.5
        or not (key.role == other or part.plan.block.headings[one.column].label)
    }
    if counts.from_shares or not totals:
        return
    series = max(totals.values(), key=lambda one: _agreement(sums, one.fish()))
    stated, typed = series.fish().reindex(fish.index), series.typed()
    digits = next((d for d in range(4) if np.allclose(typed, typed.round(d), 0, 1e-9)), 4)
    rounding = series.scale * 10.0**-digits * (fish.shape[1] + 1) / 2
    stated = stated.mask((stated == 0) & (kind == "brood"))  # a brood that is not yet added up
    excess, slack = stated - sums, np.maximum(rounding, 1e-4 * sums)
    wrong = fish.index[(excess < -slack) | ((excess > slack) & fish.notna().all(axis=1))]
    heading = part.plan.block.headings[series.column]
    ratio = (stated / sums.where(sums > 0)).dropna()
    if len(ratio) > 2 and (ratio > 5).mean() > 0.8:
        raise fail(
            part.plan.block,
            None,
            series.column,
            f"the total is about {ratio.median():,.0f} times the sum of the ages. If the ages are "
            "samples, add --shares; if their units differ, say so in the headings; or else leave "
            "this column out with --ignore.",
        )
    if len(wrong):
        rows = (f"{part.place(y)}: {stated[y]:,.0f} against {sums[y]:,.0f}" for y in wrong)
        part.account.warnings.append(
            (f"{part.stock}'s " if part.stock else "")
            + f"{heading.text!r} disagrees with the sum of the ages in {listing(rows, most=5)}"
            + (f" (years {spans(wrong)})" if len(wrong) > 5 else "")
            + ". The ages are used."
        )
