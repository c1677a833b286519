"""The last look at a proposal: stop and ask where an unknown column may be what is missing."""

import re
from collections.abc import Sequence

from salmonlib.io.reader.apply.totals import Totals
from salmonlib.io.reader.propose.arithmetic import is_sampled
from salmonlib.io.reader.propose.draft import Draft, agreement
from salmonlib.io.reader.report import listing

__all__ = ["ask_for_missing", "check_days", "check_parents", "settle_plain_totals"]

_FEWEST_FISH = 20


def settle_plain_totals(draft: Draft) -> None:
    """In a table without ages, a lone "run" by brood year is recruits, and the reverse."""
    layout = draft.layout
    own, other = ("recruits", "run") if layout.by_brood else ("run", "recruits")
    for column in layout.having("total") if layout.having(own) else ():
        draft.assign(column, "ignored")
    if layout.having(own, "total") or layout.having("catch"):
        return
    for column in (column for column in layout.having(other) if not draft.chosen(column)):
        draft.assign(column, "total")
        text, kind = draft.headings[column].text, "brood" if layout.by_brood else "return"
        if not draft.options.year_kind:
            layout.doubts.append(
                f"beside {kind} years, {text!r} is taken as the {own}. If it is the {other}, add "
                f'--column "{other}={text}".'
            )


def check_parents(draft: Draft) -> None:
    """Beside a return year, the "parent escapement" is that of some earlier year."""
    layout = draft.layout
    for column in layout.having("escapement") if not layout.having("brood_year") else ():
        text = draft.headings[column].text
        if not draft.chosen(column) and re.search(r"(?i)parent|brood|lag|[ty] ?- ?\d", text):
            raise draft.place.refuse(
                None,
                column,
                "beside return years, these may be an earlier year's spawners.",
                f'If they are the row\'s own, add --column "escapement={text}".',
                f'If not, add --ignore "{text}".',
            )


def check_days(draft: Draft) -> None:
    """Daily counts that never fall are running totals, which must not be added."""
    for column in (
        draft.layout.having("escapement", "catch", "run") if draft.layout.rows == "days" else ()
    ):
        steps = draft.numbers(column).groupby(draft.table.rows.years).diff().dropna()
        if (steps > 0).sum() >= 20 and (steps < 0).mean() < 0.02:
            problem = "the counts only ever rise, as a running total does. Give each day's own."
            raise draft.place.refuse(None, column, problem)


def ask_for_missing(drafts: Sequence[Draft], totals: Totals) -> None:
    """Ages that are samples need a run, and recruits their spawners. ``drafts`` are one stock's."""
    if any(draft.has_ages() and not is_sampled(draft) for draft in drafts):
        return
    sampled = any(draft.has_ages() for draft in drafts)
    if sampled and (
        "run" in totals or "recruits" in totals or totals.keys() >= {"catch", "escapement"}
    ):
        return
    if not sampled and (
        "escapement" in totals or not ("recruits" in totals or drafts[0].options.age)
    ):
        return
    for draft in drafts:
        unknown = [c for c in draft.free("", "stock", "fish") if _may_count_fish(draft, c)]
        if unknown and draft.layout.rows == "years" and not draft.layout.long:
            problem = "the ages are shares or samples, and no run total goes with them"
            texts = [draft.headings[column].text for column in unknown]
            raise draft.refuse(
                f"{problem if sampled else 'there is no escapement'}, unless it is under "
                f"{listing(map(repr, texts))}.",
                *(
                    f'If {draft.headings[c].text!r} is the {role}, add --column "{role}={draft.headings[c].text}".'
                    for c in unknown[:2]
                    for role in _possible(draft, c, totals, sampled)
                ),
                "If not, add " + " ".join(f'--ignore "{text}"' for text in texts) + ".",
            )


def _may_count_fish(draft: Draft, column: int) -> bool:
    values, heading = draft.numbers(column), draft.headings[column]
    years = agreement(values, draft.table.rows.years) > 0.9  # type: ignore[arg-type]
    return (
        bool(heading.text)
        and not re.search("(?i)^(mean|median)$|id$|code", heading.text)
        and values.median() >= _FEWEST_FISH
        and values.nunique() > 2
        and not years
        and (values.diff() != 1).mean() > 0.5
    )


def _possible(draft: Draft, column: int, totals: Totals, sampled: bool) -> list[str]:
    """What a column could be. It is no run if it is ever smaller than the catch or escapement."""
    roles = [role for role in ("escapement", "catch")[: 1 + sampled] if role not in totals]
    values = draft.numbers(column).groupby(draft.table.rows.years).max()
    pieces = [totals[role] for role in ("escapement", "catch") if role in totals]
    return roles + ["run"] * (
        sampled and not any((piece / values > 1.02).any() for piece in pieces)
    )
