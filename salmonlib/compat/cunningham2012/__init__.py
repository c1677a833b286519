"""The labels and facts of the Cunningham et al. (2012) chapters, as release 0.1 named them."""

from salmonlib.compat.cunningham2012 import fitted, printed
from salmonlib.compat.study import Study
from salmonlib.project import Project
from salmonlib.sources import cunningham2012 as report

__all__ = ["build"]


def build(project: Project) -> Study:
    """Fit the agency's files if the project has them, and otherwise the printed tables."""
    fit, public = fitted.reconstruction(project), report.has_agency_data(project)
    return (
        printed.appendix()
        + printed.history(fit.returns if public else report.printed_returns(), ours=public)
        + printed.changes()
        + fitted.estimates(project, fit)
        + fitted.agreement(project, fit)
        + fitted.diagnostics(fit, public=public)
        + fitted.blind_fits(fit)
    )
