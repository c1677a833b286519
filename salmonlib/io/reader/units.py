"""The units of a table's columns, from its headings, titles, footnotes and names."""

from collections import defaultdict

from salmonlib.io.reader.headings import classify, stated_units, words
from salmonlib.io.reader.layout import texts
from salmonlib.io.reader.options import UNITS, Options
from salmonlib.io.reader.plan import Plan
from salmonlib.io.reader.report import listing
from salmonlib.io.reader.rows import fail

__all__ = ["UNSTATED", "unit_scales"]

UNSTATED = "single fish (no others are stated; see --units)"


def unit_scales(plan: Plan, options: Options) -> dict[int, dict[str, float]]:
    """For each column, the fish in one unit of spawners and of anything else."""
    stated = defaultdict(set)
    for line in (*plan.block.titles, *plan.rows.notes, *_other_units(plan)):
        for subject, units in stated_units(line):
            stated[subject].add(units)
    if any(len(units) > 1 for units in stated.values()) and not options.units:
        problem = "the text around the table speaks of thousands and of millions. Add --units."
        raise fail(plan.block, None, None, problem)
    fish = stated["fish"] or stated["all"]
    table = {"fish": fish, "escapement": stated["escapement"] or stated["all"] or fish}
    default = {role: options.units or min(units, default="fish") for role, units in table.items()}
    scales, used = {}, defaultdict(list)
    for value in plan.values:
        own = {role: value.heading.units or units for role, units in default.items()}
        scales[value.column] = {role: UNITS[units] for role, units in own.items()}
        role = "escapement" if value.heading.role == "escapement" else "fish"
        used[own[role]].append(value.heading.text)
    plan.account.units = _describe_units(used, options)
    return scales


def _other_units(plan: Plan) -> set[str]:
    """Units in the name of the file or the sheet, or in a column of their own."""
    block = plan.block
    names = words(f"{block.grid.path.stem} {block.grid.sheet or ''}".lower())
    found = {"thousands", "millions", "000s"} & {*names, *(block.grid.sheet or "").split()}
    for column, heading in block.headings.items():
        if heading.text.lower() in ("unit", "units"):
            cells = set(texts(block, plan.rows.index, column, fill=True))
            if len({classify(cell).units for cell in cells}) > 1:
                raise fail(block, None, column, "the units change between rows. Use one for all.")
            found |= cells
    return found


def _describe_units(used: dict[str, list[str]], options: Options) -> str:
    if list(used) == ["fish"]:
        return "single fish" if options.units else UNSTATED
    if len(used) == 1:
        return f"{min(used)}, converted to single fish"
    return "; ".join(f"{units} for {listing(headings)}" for units, headings in used.items())
