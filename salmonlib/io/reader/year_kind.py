"""Are a table's rows brood years or return years? The evidence, when the header is silent."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from salmonlib.core.ages import Age
from salmonlib.errors import InputError
from salmonlib.io.reader.counts import Counts, yearly_catch
from salmonlib.io.reader.headings import words
from salmonlib.io.reader.options import Options

__all__ = ["decide_year_kind"]


class _Clue(NamedTuple):
    kind: str
    weight: int
    """3 follows from the table's arithmetic or shape, 2 is strong, 1 a doubt, 0 a hint."""
    reason: str


def decide_year_kind(tables: Sequence[tuple[Counts, pd.Series | None]], options: Options) -> str:
    """Decide for all the stocks of one table, each given with its escapement, and record why."""
    plan = tables[0][0].part.plan
    if plan.other_year is not None:
        plan.account.years = "return years, checked against the brood years"
        return "return"
    if kind := options.year_kind or plan.year_kind:
        plan.account.years = f"{kind} years ({'--year-kind' if options.year_kind else 'header'})"
        if kind == "return" and any(_corner(counts.fish) > 2 for counts, _ in tables):
            plan.account.warnings.append(
                "the years are read as return years, but the table has the empty corner of a "
                "brood table. If it is one, add --year-kind brood."
            )
        return kind
    clues = [clue for counts, escapement in tables for clue in _clues(counts, escapement)]
    weight = max((clue.weight for clue in clues), default=0)
    best = {clue.kind: clue.reason for clue in reversed(clues) if clue.weight == weight}
    if len(best) > 1 or (weight == 1 and "brood" in best):
        heading = plan.block.headings[plan.year_column].text or "Year"
        raise InputError(
            f"{plan.account.source}: {heading!r} could be the brood year ({best['brood']}) or the "
            f"return year ({best.get('return', 'nothing rules it out')}). Add --year-kind brood "
            "or --year-kind return, or head the column 'Brood year' or 'Return year'."
        )
    if weight == 0 and best:
        plan.account.warnings.append(
            "the years are taken as return years, since no brood is unfinished; but "
            f"{best['brood']}, as in a brood table. Settle it with --year-kind, or in the heading."
        )
    kind, reason = best.popitem() if weight else ("return", "no corner of unfinished broods")
    plan.account.years = f"{kind} years ({reason}; see --year-kind)"
    return kind


def _clues(counts: Counts, escapement: pd.Series | None) -> Iterator[_Clue]:
    fish = counts.fish.reindex(range(counts.fish.index.min(), counts.fish.index.max() + 1))
    corner = _corner(fish)
    if escapement is not None and fish.notna().any(axis=None):
        own = escapement.index.intersection(counts.fish.index)
        corner += (own > fish.dropna(how="all").index[-1]).sum() >= 2
    if corner:
        yield _Clue("brood", 3 if corner > 1 else 1, "the empty corner of unfinished broods")
    yield from _column_clues(counts, escapement)
    yield from _title_clues(counts)
    yield from _sibling_clues(fish)
    if escapement is not None:
        yield from _spawner_clues(fish, escapement)


def _totals(fish: pd.DataFrame) -> np.ndarray:
    return np.array([Age.parse(label).total for label in fish.columns])


def _corner(fish: pd.DataFrame) -> int:
    """The number of cells in clean staircases of blanks, or of zeros, at the table's two ends."""
    years, ages = fish.index.to_numpy(), _totals(fish)
    sizes = []
    for filled in (fish.notna().to_numpy(), (fish > 0).to_numpy()):
        late, early = _staircase(filled, years, ages), _staircase(filled[::-1], -years[::-1], -ages)
        sizes.append(late + early if late or early > 1 else 0)
    return max(sizes)


def _staircase(filled: np.ndarray, years: np.ndarray, ages: np.ndarray) -> int:
    """Count empty cells past the last diagonal, among the ages that are nearly always there."""
    first, last = filled.argmax(axis=0), len(filled) - 1 - filled[::-1].argmax(axis=0)
    count = filled.sum(axis=0)
    usual = (count >= 0.85 * (last - first + 1)) & (count >= 0.5 * count.max() - 2) & (count > 0)
    if not usual.any():
        return 0
    ends, ages = years[last[usual]], ages[usual]
    on_diagonal = ends == np.minimum((ends + ages).max() - ages, ends.max())
    return int((ends.max() - ends)[on_diagonal].sum()) if on_diagonal.mean() >= 0.75 else 0


def _close(first: pd.Series, second: pd.Series) -> bool:
    ratio = (first / second.where(second > 0)).dropna()
    return len(ratio) > 1 and ((ratio - 1).abs() < 0.02).mean() > 0.7


def _column_clues(counts: Counts, escapement: pd.Series | None) -> Iterator[_Clue]:
    part, sums = counts.part, counts.fish.sum(axis=1)
    headings = part.plan.block.headings
    catch = yearly_catch(part)
    if any(key.age and key.role in ("catch", "escapement") for key in part.series):
        yield _Clue("return", 2, "catch or escapement is by age")
    if catch is not None and escapement is not None and _close(catch + escapement, sums):
        yield _Clue("return", 3, "catch and escapement add to each row")
    for key, series in part.yearly("run", "recruits").items():
        if _close(series.fish(), sums):
            kind = "return" if key.role == "run" else "brood"
            how = "the ages are shares of" if counts.from_shares else "each row adds to"
            yield _Clue(kind, 2, f"{how} {headings[series.column].text!r}")
    aged = any(heading.age for heading in (*headings.values(), *part.plan.headings[:50]))
    if not aged and not part.yearly("run"):
        yield _Clue("brood", 1, "returns are often listed beside the spawners they came from")
    named = [h.text for h in headings.values() if h.age and h.role == "recruits"]
    ratios = [h.text for h in headings.values() if h.role == "ratio"]
    if named or ratios:
        yield _Clue("brood", 1 if part.yearly("run") else 2, f"it has {(ratios + named)[0]!r}")


def _title_clues(counts: Counts) -> Iterator[_Clue]:
    block = counts.part.plan.block
    title = " ".join(words(" ".join([*block.titles, block.grid.sheet or ""]))).lower()
    brood = re.search(r"brood ?(table|year)", title)
    returns = re.search(r"(return|run|calendar) years?|return table", title)
    if brood and not returns:
        yield _Clue("brood", 2, f"the title says {brood[0]!r}")
    elif returns and not brood:
        yield _Clue("return", 2, f"the title says {returns[0]!r}")
    elif "brood" in f"{title} {block.grid.path.stem.lower()}":
        yield _Clue("brood", 1, "its name or title speaks of broods")


def _spawner_clues(fish: pd.DataFrame, escapement: pd.Series) -> Iterator[_Clue]:
    """No more fish can spawn than came back: see which reading breaks that."""
    if_brood = pd.concat(
        [
            fish[label].set_axis(fish.index + age)
            for label, age in zip(fish, _totals(fish), strict=True)
        ],
        axis=1,
    )
    ratios = {
        kind: (escapement / table.sum(axis=1, skipna=False).replace(0, np.nan)).dropna()
        for kind, table in (("return", fish), ("brood", if_brood))
    }
    broken = {kind: int((ratio > 1.05).sum()) for kind, ratio in ratios.items()}
    for kind, other in itertools.permutations(broken):
        if broken[other] >= 2 + 5 * broken[kind] and len(ratios[kind]) >= 8:
            yield _Clue(kind, 2, f"as {other} years, escapement would exceed the run")
    if broken["return"] > broken["brood"]:
        yield _Clue("brood", 1, "escapement exceeds the sum of its row in some years")


def _sibling_clues(fish: pd.DataFrame) -> Iterator[_Clue]:
    """Ages of one brood rise and fall together: along a row by brood, a diagonal by return."""
    common = fish.loc[:, (fish > 0).mean() > 0.7]
    logs, means = np.log(common.where(common > 0)), common.mean()
    pairs = sorted(
        (min(means[young], means[old]), young, old)
        for young, old in itertools.permutations(logs, 2)
        if Age.parse(old) == Age(Age.parse(young).total + 1, Age.parse(young).freshwater)
    )
    scores = [z for _, young, old in pairs[-3:] if (z := _correlations(logs[young], logs[old]))]
    if not scores:
        return
    same_row, next_row = np.sum(scores, axis=0) / np.sqrt(len(scores))
    lead = (same_row - next_row) / np.sqrt(2)
    if lead < -2.5:
        yield _Clue("return", 2, "each age follows the next younger one of the year before")
    elif lead > 0.5:
        yield _Clue("brood", int(same_row > 2.5), "the ages rise and fall together along the rows")


def _correlations(young: pd.Series, old: pd.Series) -> tuple[float, float] | None:
    """Fisher's z of an age with the next older one: in the same row, and in the next."""
    table = pd.concat([young, old, old.shift(-1)], axis=1).dropna()
    if len(table) < 8 or not (table.std() > 1e-9).all():
        return None
    correlations = np.corrcoef(table.to_numpy().T)[0, 1:].clip(-0.97, 0.97)
    same_row, next_row = np.arctanh(correlations) * np.sqrt(len(table) - 3)
    return same_row, next_row
