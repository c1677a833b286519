"""Known differences from a source, each tied to the one value of ours that it explains."""

from dataclasses import replace

from salmonlib.io.bundled import load
from salmonlib.studies.study import Check, Study

__all__ = ["explain_differences"]


def explain_differences(source: str, study: Study) -> Study:
    """Give a study's checks the evidence in ``data/<source>/differences.csv``.

    A row (``exhibit,quantity,ours,evidence``) applies only while the computed value is within
    the check's tolerance of ``ours``. If our result drifts, the check is a mismatch again.
    """
    known = {(row.exhibit, row.quantity): row for row in load(source, "differences").itertuples()}

    def explained(check: Check) -> Check:
        row = known.get((check.exhibit, check.quantity))
        if row is None or not abs(check.computed - row.ours) <= check.tolerance:
            return check
        return replace(check, explanation=row.evidence)

    return replace(study, checks=[explained(check) for check in study.checks])
