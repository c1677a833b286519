"""Mueller (2011), by the labels and facts that older projects' chapters use."""

from salmonlib.compat.mueller2011 import additions, appendix, record, results
from salmonlib.compat.study import Study
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the thesis from its own appendices; it needs no public data."""
    return record.study() + results.study() + additions.study() + appendix.study()
