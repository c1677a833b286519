"""Mueller (2011): does the age of the parents shape the run they produce?"""

from salmonlib.project import Project
from salmonlib.studies.differences import explain_differences
from salmonlib.studies.study import Study

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the thesis from its own appendices; it needs no public data."""
    # Imported here so that other studies can read ``data`` without loading the models.
    from salmonlib.studies.mueller2011 import (
        appendix,
        binomial,
        data,
        fits,
        hindcast,
        multinomial,
        record,
        ricker,
        rivers,
    )

    parts = (record, multinomial, fits, binomial, ricker, rivers, hindcast, appendix)
    return explain_differences(data.SOURCE, sum((part.study() for part in parts), Study()))
