"""Rogers (1977): forecasting the Wood River run from its cycle lines."""

from salmonlib.compat.rogers1977 import aleknagik, forecasts, hindsight, lines, spawners
from salmonlib.compat.study import Study, explain_differences
from salmonlib.project import Project
from salmonlib.sources.cunningham2012.latest import latest_reconstruction
from salmonlib.sources.cunningham2012.printed import return_tables
from salmonlib.sources.rogers1977.data import SOURCE

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the report, then try its method on the runs that came after it."""
    report = spawners.study() + lines.study() + forecasts.study() + aleknagik.study()
    printed, fitted = return_tables(), latest_reconstruction(project)
    latest = fitted.result.returns if fitted else printed
    later = hindsight.scorecard(printed["Wood"]) + hindsight.claim(latest)
    series = Study(facts={"reconstructed": fitted is not None})
    return explain_differences(SOURCE, report) + later + series
