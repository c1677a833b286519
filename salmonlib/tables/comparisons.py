"""Models ranked by an information criterion."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from salmonlib import fmt
from salmonlib.display.tables import Format, Table
from salmonlib.errors import InputError
from salmonlib.stats.selection import CRITERIA, Comparison, ranking

__all__ = ["comparison"]

Printed: TypeAlias = pd.Series | pd.DataFrame | None

_R_SQUARED = "R²"
_FORMATS: dict[str, Format] = {"Parameters": 0, _R_SQUARED: fmt.percent}


def comparison(
    models: Any,
    *,
    printed: Printed = None,
    best: int | None = 10,
    heading: str = "Model",
    rows: Sequence[str] = (),
    r_squared: str | None = None,
) -> Table:
    """Rank the models of a ``Comparison``, or of a fit that has one. ``heading`` is over them.

    One comparison shows its ``best`` models (all, if None), and the download has every model.
    ``printed`` adds a column of published differences, by model, and shows those models too.

    A dict of comparisons sets all their differences side by side, a column for each key. Keys such
    as ``("Wood", "Late broods")`` group the columns; ``printed`` then has a column for each group.
    ``rows`` gives headings to the parts of a group's key, and stacks the groups under them.
    ``r_squared`` names the column whose R² is shown.

    >>> from salmonlib import Score, compare_scores
    >>> scores = {"S": Score(-12.0, 3, range(20)), "M, S": Score(-11.5, 4, range(20))}
    >>> both = {kind: compare_scores(scores, criterion=kind) for kind in ("aic", "aicc")}
    >>> comparison(both, printed=pd.Series({"S": 0, "M, S": 1.1})).cells()
    [['S', '0.0', '0.0', '0.0'], ['M, S', '1.1', '1.0', '2.2']]
    """
    if not isinstance(models, Mapping):
        return _ranked(ranking(models), printed, best, heading)
    groups = _grouped(models)
    blocks = {
        group: _differences(each, _printed(printed, group), r_squared)
        for group, each in groups.items()
    }
    if printed is not None and not any("Printed" in block for block in blocks.values()):
        raise InputError(f"printed has no column for any of {list(groups)}.")
    levels = len(next(iter(groups)))
    if len(rows) != levels and (rows or levels > 1):
        raise InputError(f"Give rows a heading for all but the last part of {next(iter(models))}.")
    if rows:
        frame = pd.concat(blocks).rename_axis([*rows, heading])
        frame.columns = _under_one_header(frame.columns, groups)
    else:
        spans = {group[0]: block for group, block in blocks.items() if group}
        frame = (pd.concat(spans, axis=1) if spans else blocks[()]).rename_axis(heading)
    return Table(frame, _FORMATS, default=1, name="model comparison")


def _ranked(models: Comparison, printed: Printed, best: int | None, heading: str) -> Table:
    names = {
        "parameters": "Parameters",
        "log_likelihood": "Log-likelihood",
        "delta": f"Δ{CRITERIA[models.criterion]}",
        "printed": "Printed",
        "weight": "Weight",
        "r_squared": _R_SQUARED,
        "phi": "φ",
    }
    if best is not None and best < 1:
        raise InputError(f"best is the number of models to show, so it cannot be {best}.")
    every, theirs = models.table.rename_axis(heading).reset_index(), _printed(printed, ())
    every.index = pd.RangeIndex(1, len(every) + 1, name="Rank")
    wanted = every.index <= (best or len(every))
    if theirs is not None:
        for name in theirs.index.difference(models.table.index):
            raise InputError(f"The printed model {name!r} is not among those compared.")
        every["printed"] = every[heading].map(theirs)
        wanted |= every["printed"].notna().to_numpy()
    shown = every[wanted].filter([heading, *names]).rename(columns=names)
    return Table(shown, _FORMATS, default=2, download=every, name="model comparison")


def _grouped(models: Mapping[Any, Any]) -> dict[tuple[Any, ...], dict[str, Comparison]]:
    """Gather the comparisons by all but the last part of their keys."""
    groups: dict[tuple[Any, ...], dict[str, Comparison]] = {}
    for key, result in models.items():
        *group, column = key if isinstance(key, tuple) else (key,)
        groups.setdefault(tuple(group), {})[str(column)] = ranking(result)
    if len(set(map(len, groups))) != 1:
        raise InputError("Give at least one comparison, and the same number of parts in every key.")
    return groups


def _printed(printed: Printed, group: tuple[Any, ...]) -> pd.Series | None:
    """Find a group's printed differences. A group that was not printed has none."""
    if printed is None or (isinstance(printed, pd.Series) and not group):
        return printed
    if not (isinstance(printed, pd.DataFrame) and printed.columns.nlevels == len(group)):
        raise InputError("printed is a Series by model, or has a column for each group of keys.")
    return printed.get(group if len(group) > 1 else group[0])


def _differences(
    columns: Mapping[str, Comparison], printed: pd.Series | None, r_squared: str | None
) -> pd.DataFrame:
    parts = {} if printed is None else {"Printed": printed}
    parts |= {name: each.delta for name, each in columns.items()}
    if r_squared is not None:
        if r_squared not in columns or "r_squared" not in columns[r_squared].table:
            raise InputError(f"No comparison named {r_squared!r} has an R².")
        parts[_R_SQUARED] = columns[r_squared].table["r_squared"]
    return pd.concat(parts, axis=1)


def _under_one_header(
    columns: pd.Index, groups: Mapping[Any, Mapping[str, Comparison]]
) -> pd.MultiIndex:
    kinds = {CRITERIA[each.criterion] for group in groups.values() for each in group.values()}
    span = f"Difference in {kinds.pop() if len(kinds) == 1 else 'criterion'}"
    return pd.MultiIndex.from_tuples([(n, "") if n == _R_SQUARED else (span, n) for n in columns])
