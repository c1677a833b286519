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
from salmonlib.io.reader.parts import Part

__all__ = ["decide_year_kind"]

_FEWEST_YEARS = 7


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
            f"{best['brood']}. Settle it with --year-kind, or head the column 'Brood year' or "
            "'Return year'."
        )
    kind, reason = best.popitem() if weight else ("return", "assumed, as no brood is unfinished")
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
    yield from _pattern_clues(fish, escapement)
    if escapement is not None:
        yield from _spawner_clues(fish, escapement)


def _totals(fish: pd.DataFrame) -> np.ndarray:
    return np.array([Age.parse(label).total for label in fish.columns])


def _diagonals(fish: pd.DataFrame, direction: int) -> pd.Series:
    """The runs if the rows are broods (direction 1), or the recruits if they are runs (-1)."""
    shifts = direction * _totals(fish)
    moved = [fish[age].set_axis(fish.index + by) for age, by in zip(fish, shifts, strict=True)]
    return pd.concat(moved, axis=1).sum(axis=1, skipna=False)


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
        elif key.role == "recruits" and _close(series.fish(), _diagonals(counts.fish, -1)):
            yield _Clue("return", 3, f"the diagonals add to {headings[series.column].text!r}")
    aged = any(heading.age for heading in (*headings.values(), *part.plan.headings[:50]))
    if not aged and not part.yearly("run"):
        yield _Clue("brood", 1, "returns are often listed beside the spawners they came from")
    named = [h.text for h in headings.values() if h.age and h.role == "recruits"]
    if named:
        yield _Clue("brood", 1 if part.yearly("run") else 2, f"it has {named[0]!r}")
    for column in (column for column, heading in headings.items() if heading.role == "ratio"):
        fits = escapement is not None and _is_ratio(part, column, sums / escapement)
        yield _Clue("brood", 2 if fits else 1, f"it has {headings[column].text!r}")


def _is_ratio(part: Part, column: int, expected: pd.Series) -> bool:
    """Whether a column of recruits per spawner is that of its own rows, to one decimal."""
    rows, grid = next(iter(part.series.values())).rows, part.plan.block.grid
    cells = pd.Series({year: grid.cell(row, column) for year, row in rows.items()})
    misses = (pd.to_numeric(cells.str.replace(",", "."), errors="coerce") - expected).dropna()
    return (misses.abs() < 0.06).mean() > 0.7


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
    runs = {"return": fish.sum(axis=1, skipna=False), "brood": _diagonals(fish, 1)}
    ratios = {kind: (escapement / run.replace(0, np.nan)).dropna() for kind, run in runs.items()}
    broken = {kind: int((ratio > 1.05).sum()) for kind, ratio in ratios.items()}
    for kind, other in itertools.permutations(broken):
        if broken[other] >= 2 + 5 * broken[kind] and len(ratios[kind]) >= 8:
            yield _Clue(kind, 2, f"as {other} years, escapement would exceed the run")
    if broken["return"] > broken["brood"]:
        yield _Clue("brood", 1, "escapement exceeds the sum of its row in some years")


def _pattern_clues(fish: pd.DataFrame, escapement: pd.Series | None) -> Iterator[_Clue]:
    """Siblings rise and fall together, and so do a run and its escapement: see where they lie.

    Each test gives a z score for the return-year reading, and one for the brood-year reading.
    """
    tests = _sibling_scores(fish)
    if escapement is not None:
        runs = fish.sum(axis=1, skipna=False), _diagonals(fish, 1)
        scores = [_correlation(escapement, run) for run in runs]
        tests += [scores] if all(scores) else []
    if not tests and (len(fish) < _FEWEST_YEARS or fish.shape[1] == 1):
        return
    as_returns, as_broods = np.sum(tests, axis=0) / np.sqrt(len(tests)) if tests else (0, 0)
    lead = (as_returns - as_broods) / np.sqrt(2)
    if lead > 2:
        yield _Clue("return", 2, "the counts rise and fall as runs do")
    elif lead < -0.5 and as_broods > 2.5:
        yield _Clue("brood", 1, "the counts rise and fall together as broods do")
    elif lead < 0.5:
        yield _Clue("brood", 0, "the counts would fit a table of finished broods as well")


def _sibling_scores(fish: pd.DataFrame) -> list[list[float]]:
    """How closely the main ages go with the next older one: in the next row, and in their own."""
    common = fish.loc[:, (fish > 0).mean() > 0.7]
    shares = common.div(common.sum(axis=1), axis=0)
    if (shares.std() < 0.002).all():  # one assumed age composition says nothing of siblings
        return []
    means = common.mean()
    pairs = sorted(
        (min(means[young], means[old]), young, old)
        for young, old in itertools.permutations(common, 2)
        if Age.parse(old) == Age(Age.parse(young).total + 1, Age.parse(young).freshwater)
    )
    scores = np.array(
        [
            [_correlation(common[young], common[old].shift(-rows)) for rows in (1, 0)]
            for _, young, old in pairs[-3:]
        ]
    )
    return [list(scores.sum(axis=0) / np.sqrt(len(scores)))] if scores.any() else []


def _correlation(first: pd.Series, second: pd.Series) -> float:
    """Fisher's z score of the correlation of two series' logarithms; 0 with too few years."""
    pairs = np.column_stack([first, second.reindex(first.index)])
    logs = np.log(pairs[(pairs > 0).all(axis=1)])
    if len(logs) < _FEWEST_YEARS or (logs.std(axis=0) < 1e-9).any():
        return 0.0
    return np.arctanh(np.corrcoef(logs.T)[0, 1].clip(-0.97, 0.97)) * np.sqrt(len(logs) - 3)
