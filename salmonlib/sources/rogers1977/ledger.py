"""The report's entries in the ledger."""

import pandas as pd

from salmonlib.compat.built import built
from salmonlib.io.bundled import load
from salmonlib.project import Project
from salmonlib.sources.checks import Check

__all__ = ["checks", "exhibits"]


def exhibits(project: Project) -> pd.DataFrame:
    """List each printed ``exhibit`` with its ``subject``, its ``status`` and our ``labels``."""
    return load("rogers1977", "exhibits")


def checks(project: Project) -> list[Check]:
    """Set the printed values beside ours."""
    return built(project, "rogers1977").checks
