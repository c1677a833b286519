"""The front page: which data this copy of the book was built from."""

import hashlib
from itertools import groupby

import pandas as pd

from salmonlib import __version__, fmt
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.io import bundled
from salmonlib.io.fetch import Pin, pins
from salmonlib.project import Project
from salmonlib.sources.checks import SOURCES

__all__ = ["build"]


def build(project: Project) -> Study:
    """Credit the public data, and say which of their files were found and which were changed."""
    states = {pin: _state(project, pin) for pin in pins()}
    found = [state for state in states.values() if state != "absent"]
    facts: dict[str, str | bool] = {
        "version": __version__,
        "exhibits": fmt.number(sum(len(bundled.load(source, "exhibits")) for source in SOURCES)),
        "public": bool(found),
        "files": f"{'all' if len(found) == len(states) else len(found)} of the {len(states)} files",
        "changed": fmt.count(found.count("edited"), "file") if "edited" in found else "",
    }
    return Study([Exhibit("tbl-front-data", _credits(states), "computed")], facts)


def _state(project: Project, pin: Pin) -> str:
    if not (path := project.public(pin.file)):
        return "absent"
    return (
        "as published" if hashlib.sha256(path.read_bytes()).hexdigest() == pin.sha256 else "edited"
    )


def _credits(states: dict[Pin, str]) -> Table:
    rows = []
    for (repository, licence), group in groupby(
        sorted(states, key=lambda pin: pin.repository), lambda pin: (pin.repository, pin.licence)
    ):
        files = list(group)
        counts = pd.Series([states[pin] for pin in files]).value_counts()
        rows.append(
            {
                "Made by": "; ".join(dict.fromkeys(pin.credit for pin in files)),
                "GitHub repository": repository.replace("/", " / "),
                "Licence": licence,
                "Files here": ", ".join(f"{count} {state}" for state, count in counts.items()),
            }
        )
    return Table(pd.DataFrame(rows))
