"""Mueller (2011): does the age of the parents shape the run they produce?"""

from salmonlib.compat.study import Study, explain_differences
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Recompute the thesis from its own appendices; it needs no public data."""
    # Imported here so that other studies can read ``data`` without loading the models.
    from salmonlib.compat.mueller2011 import (
        appendix,
        binomial,
        fits,
        hindcast,
        multinomial,
        record,
        ricker,
        rivers,
    )
    from salmonlib.sources.mueller2011 import data

    parts = (record, multinomial, fits, binomial, ricker, rivers, hindcast, appendix)
    return explain_differences(data.SOURCE, sum((part.study() for part in parts), Study()))
