"""The reference to the Python API."""

from salmonlib.book.reference import reference
from salmonlib.compat.study import Exhibit, Passage, Study
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Describe each public name, under its topic."""
    return Study([Exhibit("api", Passage(reference().text), "computed")])
