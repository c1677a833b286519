"""What the numbers themselves say: whether ages are counts or samples, and which total is theirs."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from salmonlib.io.reader.apply.parts import Key, Part
from salmonlib.io.reader.apply.totals import Totals
from salmonlib.io.reader.propose.draft import Draft, agreement
from salmonlib.io.reader.propose.wide import is_whole
from salmonlib.io.reader.report import listing

__all__ = [
    "doubt_units",
    "is_sampled",
    "pair_pieces",
    "settle_form",
    "settle_samples",
    "settle_total",
]

_ROLES = ("fish", "catch", "escapement")
_WHOLE_RUN = ("total", "run", "recruits")
_LARGEST_SAMPLE = 5000
_MOST_THOUSANDS = 100_000  # no stock's run has reached 100 million
Known = Mapping[Part, Totals]


def _stacked(series: Mapping[int, pd.Series]) -> pd.Series:
    return pd.concat(series) if series else pd.Series(dtype=float)


def _sums(draft: Draft, *roles: str, typed: bool = False) -> pd.Series:
    """Each row's sum over the ages, for all the table's stocks, indexed by stock and year."""
    sums = {}
    for number, part in enumerate(draft.parts):
        for role in roles or _ROLES:
            counted = bool(keys := part.keys(role, aged=True))
            if (frame := part.by_age(role, counted=counted)) is not None:
                own = frame.sum(axis=1) / (part.scale(keys[0]) if typed and counted else 1)
                sums[number] = own.add(sums[number], fill_value=0) if number in sums else own
                if role == "fish":
                    break
    return _stacked(sums).loc[lambda values: values > 0]


def _values(draft: Draft, column: int) -> pd.Series:
    """A column of yearly figures, indexed as `_sums` is."""
    keys = (Key(column, None), Key(column, None, "run"))
    parts = enumerate(draft.parts)
    return _stacked({n: part.series(key) for n, part in parts for key in keys if key in part.cells})


def _ratio(top: pd.Series, sums: pd.Series) -> pd.Series:
    return (top.reindex(sums.index) / sums).dropna() if len(top) and len(sums) else sums.iloc[:0]


def _agrees(draft: Draft, column: int, *, typed: bool = False) -> float:
    ratio = _ratio(_values(draft, column), _sums(draft, typed=typed))
    return agreement(ratio, 1)


def _aged_columns(draft: Draft, role: str) -> set[int]:
    return {k.column for part in draft.parts for k in part.keys(role, aged=True) if k.column >= 0}


def _set_form(draft: Draft, role: str, form: str) -> None:
    for column in _aged_columns(draft, role):
        draft.column(column).form = form


def is_sampled(draft: Draft) -> bool:
    """Whether its ages are shares or samples, with no counts of all the fish."""
    return draft.has_ages() and not any(_aged_columns(draft, role) for role in _ROLES)


def settle_form(draft: Draft, *, alone: bool) -> None:
    """Ages are shares if they add to 100 or 1, and samples if they add to the sample size."""
    layout = draft.layout
    for role in (role for role in _ROLES if _aged_columns(draft, role)):
        sums = _sums(draft, role, typed=True)
        if (
            sums.empty
            or len({key.age for part in draft.parts for key in part.cells if key.age}) < 2
        ):
            continue
        small = sums.median() < _LARGEST_SAMPLE
        ratios = [_ratio(_values(draft, column), sums) for column in layout.having("sample_size")]
        sized = any(ratio.between(0.8, 1.25).mean() > 0.7 for ratio in ratios)
        sized |= "S_obs" in (c.heading for c in layout.columns) and bool(
            (sums % 1 == 0).all() and sums.median() > 2
        )
        said = re.search(
            r"(?i)(?<![a-z])(sampled?|samples|aged|asl)(?![a-z])", " ".join(draft.names())
        )
        totals = (
            bool(layout.having(*_WHOLE_RUN))
            or "N" in (c.heading for c in layout.columns)
            or any(part.yearly("catch") is not None for part in draft.parts)
        )
        whole = sums.groupby(level=0).agg(is_whole)[
            sums.groupby(level=0).size() > 2 * (alone and not totals)
        ]
        if draft.options.shares or (small and (sized or (said and not totals and not whole.any()))):
            _set_form(draft, role, "sample")
        elif whole.any() and (whole.all() or totals):
            _set_form(draft, role, "share" if whole.all() else "sample")
        elif whole.any():
            names = listing(draft.parts[number].stock for number in whole.index[whole])
            raise draft.refuse(
                f"the ages of {names} are shares, and the others' are not. Split the table."
            )
    if (
        layout.rows in ("days", "parts")
        and (ages := [c for c in layout.having(*_ROLES) if draft.column(c).age])[1:]
    ):
        if is_whole(pd.concat(map(draft.numbers, ages), axis=1).sum(axis=1)):
            raise draft.refuse("shares cannot be added over a season. Give the fish of each age.")
    _one_of_each_total(draft)
    _unscale_spawners(draft)


def _one_of_each_total(draft: Draft) -> None:
    """Among columns that could be one total, keep that which the ages add to, or the plainest."""
    layout, counted = draft.layout, draft.has_ages() and not is_sampled(draft)
    if layout.rows == "days" and layout.years_across:
        return
    for role in _WHOLE_RUN:
        best: dict[str, tuple[tuple[bool, ...], int]] = {}
        for column in layout.having(role):
            heading, values = draft.headings[column], _values(draft, column)
            adds = draft.has_ages() and _agrees(draft, column) > 0.5
            rank = (adds == counted, not heading.label, "tot" in heading.text.lower())
            if draft.has_ages() and values.isin([0, 1, 100]).all():
                continue
            stock = draft.column(column).stock
            if stock not in best or rank > best[stock][0]:
                best[stock] = rank, column
        for column in layout.having(role):
            if column not in (c for _, c in best.values()) and not draft.chosen(column):
                draft.assign(column, "ignored")


def _unscale_spawners(draft: Draft) -> None:
    """A title's "returns in thousands" does not cover spawners that would then dwarf them."""
    if draft.options.units or is_sampled(draft) or draft.layout.having("run", "catch"):
        return
    for index in draft.layout.having("escapement"):
        column = draft.column(index)
        if column.units != "fish" and not draft.headings[index].units and not column.age:
            if _values(draft, index).mean() > 50 * _sums(draft).mean():
                column.units = "fish"
                draft.layout.notes.append(
                    "the escapement is too large for those units, and is in fish"
                )


def pair_pieces(drafts: Sequence[Draft]) -> None:
    """Where one table's ages are those of the catch and another's of the escapement, say so."""
    pieces = {draft: piece for draft in drafts if (piece := _piece(draft))}
    for draft, piece in pieces.items() if len(set(pieces.values())) == 2 else ():
        has_total = bool(draft.layout.having(piece))
        for column in draft.layout.having("fish"):
            draft.assign(column, piece)
        for column in draft.layout.having("total"):
            draft.assign(column, "ignored" if has_total else piece)


def _piece(draft: Draft) -> str | None:
    layout = draft.layout
    if not layout.having("fish") or layout.having("run", "recruits", "measure"):
        return None
    if len(own := layout.having("catch", "escapement")) == 1 and not draft.column(own[0]).age:
        if is_sampled(draft) or _agrees(draft, own[0]) > 0.7:
            return draft.column(own[0]).role
    for text in (*draft.place.titles[-1:], *draft.names()):
        if said := draft.measures_in(text) & {"catch", "escapement", "run", "recruits", "returns"}:
            return said.pop() if said in ({"catch"}, {"escapement"}) and not own else None
    return None


def settle_samples(draft: Draft, known: Known) -> None:
    """Use each stock's yearly totals, from any file, to tell a sample from a run."""
    layout = draft.layout

    def total(role: str) -> pd.Series:
        parts = enumerate(draft.parts)
        return _stacked({n: known[p][role] for n, p in parts if role in known.get(p, ())})

    escapement, run = total("escapement"), total("run")
    for column in layout.having("sample_size"):
        values = _values(draft, column)
        covers = _ratio(escapement, values[values > 0]).between(0.05, 1).mean() > 0.9
        if (
            draft.headings[column].text == "N"
            and covers
            and run.empty
            and not _aged_columns(draft, "fish")
        ):
            draft.assign(column, "total" if layout.by_brood else "run")
            layout.notes.append("'N' is taken as the run, since it covers the escapement")
        elif not draft.chosen(column) and (
            values.median() > _LARGEST_SAMPLE
            or layout.by_brood
            or (covers and draft.headings[column].text == "N")
        ):
            draft.assign(column, "ignored")
    if run.empty and len(escapement):
        run = escapement + total("catch") if len(total("catch")) else run
    for role, whole in (("fish", run), ("catch", total("catch")), ("escapement", escapement)):
        sums = _sums(draft, role, typed=True) if _aged_columns(draft, role) else run.iloc[:0]
        ratio = _ratio(whole, _sums(draft, role)) if len(sums) else sums
        other_units = max(agreement(ratio, 1e3), agreement(ratio, 1e6)) > 0.5
        if len(ratio) > 2 and (ratio > 5).mean() > 0.8 and not other_units and not layout.by_brood:
            if sums.median() < _LARGEST_SAMPLE and np.allclose(sums, sums.round()):
                _set_form(draft, role, "sample")
                layout.notes.append("the ages are taken as samples, being far fewer than the fish")


def settle_total(draft: Draft) -> None:
    """With the kind of year known, keep the one total that belongs to each row's ages."""
    layout, sampled = draft.layout, is_sampled(draft)
    own, other = ("recruits", "run") if layout.by_brood else ("run", "recruits")
    for stock in {draft.column(column).stock for column in layout.having(*_WHOLE_RUN)}:
        columns = [c for c in layout.having(own, "total", other) if draft.column(c).stock == stock]
        adding = [c for c in columns if _agrees(draft, c, typed=sampled) > 0.5]
        if sampled:
            best = [column for column in columns if column not in adding]
            best = [c for c in best if draft.column(c).role != other or not layout.having("catch")]
        elif len(
            {role for role in _ROLES if _aged_columns(draft, role)} & {"catch", "escapement"}
        ) == 1 and not _aged_columns(draft, "fish"):
            best = []
        else:
            plain = [c for c in columns if not draft.headings[c].label or draft.chosen(c)]
            best = adding or [column for column in plain if draft.column(column).role != other]
        for column in columns:
            if not (best and draft.chosen(best[0]) and draft.chosen(column)):
                draft.assign(column, "total" if column in best[:1] else "ignored")


def doubt_units(draft: Draft) -> None:
    """Small counts with fractions, in no stated units, may be thousands or millions."""
    aged = draft.has_ages() and not is_sampled(draft)
    keys = [
        (part, key)
        for part in draft.parts
        for key in part.cells
        if part.form(key) == "count"
        and part.role(key) in (*_ROLES, *_WHOLE_RUN)
        and bool(key.age) == aged
    ]
    if draft.units_stated or not keys:
        return
    counts = np.array([value for part, key in keys for value in part.cells[key].values()])
    largest = _sums(draft).max() if aged else np.nanmax(counts, initial=0)
    if (
        largest < _MOST_THOUSANDS / (1 if aged else 20)
        and (counts % 1 > 0).sum() > (counts > 0).sum() / 2
    ):
        draft.layout.doubts.append(
            "no units are stated, so the counts are read as single fish; but they have fractions, "
            f"and no row adds to more than {largest:,.5g}. Say which they are with --units "
            "thousands, millions or fish."
        )
