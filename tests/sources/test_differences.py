from dataclasses import replace

import pytest

from salmonlib.compat.built import built
from salmonlib.compat.study import Study, explain_differences
from salmonlib.io import bundled
from salmonlib.sources.checks import Check

# Rogers printed 315 where his runs give 351.
SLIP = Check("Table 8", "1977, Upper lakes, variance_1.3", 315, 351.4, 1)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({}, "explained"),
        ({"computed": 360}, "mismatch"),
        ({"computed": float("nan")}, "mismatch"),
        ({"quantity": "another cell"}, "mismatch"),
    ],
)
def test_evidence_covers_only_the_value_it_was_written_for(change, status):
    study = explain_differences("rogers1977", Study(checks=[replace(SLIP, **change)]))
    assert study.checks[0].status == status


@pytest.mark.parametrize("source", ["ossiander1967", "rogers1977", "mueller2011"])
def test_the_listed_differences_are_exactly_those_found(bundled_project, source):
    listed = bundled.load(source, "differences")
    found = [c for c in built(bundled_project, source).checks if c.status != "match"]
    assert {check.status for check in found} == {"explained"}
    assert sorted((c.exhibit, c.quantity) for c in found) == sorted(
        zip(listed["exhibit"], listed["quantity"], strict=True)
    )
