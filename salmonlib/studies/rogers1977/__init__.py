"""Rogers (1977): forecasting the Wood River run from its cycle lines."""

from salmonlib.project import Project
from salmonlib.studies.cunningham2012.latest import latest_reconstruction, latest_returns
from salmonlib.studies.cunningham2012.printed import return_tables
from salmonlib.studies.differences import explain_differences
from salmonlib.studies.rogers1977 import aleknagik, forecasts, hindsight, lines, spawners
from salmonlib.studies.rogers1977.data import SOURCE
from salmonlib.studies.study import Study

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the report, then try its method on the runs that came after it."""
    report = spawners.study() + lines.study() + forecasts.study() + aleknagik.study()
    later = hindsight.scorecard(return_tables()["Wood"]) + hindsight.claim(latest_returns(project))
    series = Study(facts={"reconstructed": latest_reconstruction(project) is not None})
    return explain_differences(SOURCE, report) + later + series
