"""Ossiander (1967): the forecast of the 1967 Bristol Bay run, river by river and from the sea."""

from salmonlib.compat.ossiander1967 import adak, ages, curves, hindsight, runs, summary
from salmonlib.compat.study import Study, explain_differences
from salmonlib.project import Project
from salmonlib.sources.cunningham2012.printed import return_tables
from salmonlib.sources.ossiander1967.data import SOURCE, spawner_ages

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the report, then score it. Its own and other printed tables are all it needs."""
    spawners, fits = spawner_ages(), curves.refit()
    trees = ages.trees(curves.expected_returns(curves.printed_curves()), spawners)
    refitted = ages.trees(curves.expected_returns({r: f.curve for r, f in fits.items()}), spawners)
    report = (
        runs.study(spawners)
        + curves.study(fits)
        + ages.study(trees)
        + summary.study()
        + adak.study()
    )
    return explain_differences(SOURCE, report) + hindsight.study(return_tables(), trees, refitted)
