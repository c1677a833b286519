"""Name the stocks, and find the stock that each table of yearly totals belongs to."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from salmonlib.errors import InputError
from salmonlib.io.reader.headings import classify, core, words
from salmonlib.io.reader.options import Options, same_text
from salmonlib.io.reader.parts import Key, Part
from salmonlib.io.reader.report import listing
from salmonlib.io.reader.rows import caption

__all__ = ["Group", "group_parts"]

_DEFAULT_SHEET = re.compile(r"(sheet|feuil|feuille|tabelle|hoja|table|ark|blad|лист) ?\d*", re.I)
_TOTAL = re.compile(r"(grand )?totals?|sum|all( (stocks|rivers|systems))?", re.I)


@dataclass(eq=False)
class Group:
    """All the parts of one stock. It is ``named`` unless only a file's name was at hand."""

    name: str
    named: bool
    by_age: list[Part] = field(default_factory=list)
    totals: list[Part] = field(default_factory=list)


def group_parts(parts: Sequence[Part], options: Options) -> list[Group]:
    """Gather the parts by stock, in the order of the files."""
    aged = [part for part in parts if part.has_ages()]
    sources = Counter(part.plan.block.grid.name for part in aged if not part.stock)
    defaults = Counter(p.plan.block.grid.path for p in aged if _has_default_sheet(p))
    groups: dict[object, Group] = {}
    for part in aged:
        grid = part.plan.block.grid
        name, named = _name(part, sources[grid.name] > 1, defaults[grid.path] > sources[grid.name])
        key = name.casefold() if part.stock else " ".join(core(name)) or name.casefold()
        groups.setdefault(key, Group(name, named)).by_age.append(part)
    found = _without_total(list(groups.values()), options)
    skip = set(aged)
    _attach([part for part in parts if part not in skip], found)
    return _chosen(found, options)


def _has_default_sheet(part: Part) -> bool:
    return not part.stock and bool(_DEFAULT_SHEET.fullmatch(part.plan.block.grid.sheet or "-"))


def _name(part: Part, shares_sheet: bool = False, by_sheet: bool = False) -> tuple[str, bool]:
    """From its column, else its caption, else its sheet, else its file."""
    block = part.plan.block
    sheet, title = block.grid.sheet or "", caption(block.titles)
    if part.stock:
        return part.stock, True
    if shares_sheet and core(title):
        return title, True
    if _TOTAL.fullmatch(sheet) or (core(sheet) and (by_sheet or not _has_default_sheet(part))):
        return sheet, True
    return " ".join(block.grid.path.stem.split()) or "stock", False


def _without_total(groups: list[Group], options: Options) -> list[Group]:
    """Drop a "stock" that is the sum of the others, which would be counted twice."""
    totals = [g for g in groups if g.named and _TOTAL.fullmatch(g.name)]
    if len(totals) == len(groups) or options.only:
        return groups
    for group in totals:
        group.by_age[0].account.note(f"{group.name!r} is left out as a sum of stocks; see --only")
    return [group for group in groups if group not in totals]


def _attach(parts: Sequence[Part], groups: list[Group]) -> None:
    by_core: dict[tuple[str, ...], list[Group]] = {}
    for group in groups:
        by_core.setdefault(core(group.name), []).append(group)
    by_name = {group.name.casefold(): group for group in groups}
    siblings = Counter(part.plan for part in parts)
    strays = []
    for part in parts:
        name, named = _name(part)
        if not _settle_measure(part):
            continue
        match = [by_name[name.casefold()]] if name.casefold() in by_name else _alike(name, by_core)
        if not match and siblings[part.plan] == 1:
            path = part.plan.block.grid.path
            near = [g for g in groups if g.by_age[0].plan.block.grid.path == path] or groups
            match = [g for g in near if len(near) == 1 and not (named and g.named)]
        if len(match) == 1:
            match[0].totals.append(part)
        else:
            strays.append((part, name))
    _report_strays(strays, groups)


def _alike(name: str, by_core: dict[tuple[str, ...], list[Group]]) -> list[Group]:
    """Stocks whose names are the same but for words such as "river", "sockeye" or a year."""
    own = core(name)
    if own and own in by_core:
        return by_core[own]
    extra = r"sockeye|chinook|king|coho|chum|pink|r|creek|cr|lake|\d{4}"
    return [
        group
        for other, groups in by_core.items()
        if set(own) & set(other) and all(re.fullmatch(extra, w) for w in set(own) ^ set(other))
        if set(own) <= set(other) or set(other) <= set(own)
        for group in groups
    ]


def _settle_measure(part: Part) -> bool:
    """Find what bare numbers are from the title, the sheet or the file. False if not fish."""
    if any(key.role != "fish" for key in part.series) or any(key.age for key in part.series):
        return True
    block = part.plan.block
    for text in (block.grid.sheet or "", *block.titles[:2], block.grid.path.stem):
        roles = {classify(word).role for word in words(text) if len(word) > 2}
        if len(said := roles & {"escapement", "catch", "run"}) == 1:
            role, reason = said.pop(), repr(text.strip("# "))
            break
        if roles & {"unused", "recruits"} or "return" in text.lower():
            return _leave_out(part)
    else:
        alone = block.grid.sheet is None or _DEFAULT_SHEET.fullmatch(block.grid.sheet)
        if not alone:
            return _leave_out(part)
        role, reason = "escapement", "there being no other heading; if not, leave this file out"
    part.account.note(f"the numbers are taken as {role}, from {reason}")
    part.series = {Key(role, key.detail, None): one for key, one in part.series.items()}
    return True


def _leave_out(part: Part) -> bool:
    part.account.note("left out: nothing says that these numbers are spawners")
    return False


def _report_strays(strays: list[tuple[Part, str]], groups: list[Group]) -> None:
    if not groups:
        return
    used = {part.plan.block.grid.path for g in groups for part in (*g.by_age, *g.totals)}
    names: dict[Part, list[str]] = {}
    first: dict[object, Part] = {}
    for part, name in strays:
        names.setdefault(first.setdefault(part.plan, part), []).append(name)
    for part, unmatched in names.items():
        problem = (
            f"{listing(map(repr, unmatched))} matches no stock with returns by age "
            f"({listing(repr(group.name) for group in groups)})"
        )
        if part.plan.block.grid.path not in used:
            raise InputError(
                f"{part.account.source}: {problem}. Use the same names in both files, in a "
                "'Stock' column or as headings; or name the spawners with --column escapement=."
            )
        if part.yearly("escapement"):
            part.account.warnings.append(f"{problem}, so its escapement is left out.")
        else:
            part.account.note(f"left out: {problem}")


def _chosen(groups: list[Group], options: Options) -> list[Group]:
    names = listing((repr(group.name) for group in groups), most=30)
    for wanted in options.only if groups else ():
        if not any(same_text(wanted, group.name) for group in groups):
            raise InputError(f"--only {wanted}: no such stock. The stocks are {names}.")
    if options.only:
        others = [g for g in groups if not any(same_text(g.name, name) for name in options.only)]
        for part in (part for group in others for part in group.by_age):
            part.account.note("stocks that --only does not name are left out")
        groups = [group for group in groups if group not in others]
    if options.name and groups[1:]:
        raise InputError(f"--name is for one stock, and there are {names}. Choose with --only.")
    return [replace(group, name=options.name or group.name) for group in groups]
