"""Gather the package's warnings, for a report to list."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from salmonlib.errors import SalmonlibWarning

__all__ = ["collect_doubts"]


@contextmanager
def collect_doubts() -> Iterator[list[str]]:
    """Put the block's warnings about data and fits in a list, once each, in place of showing them.

    The list is filled when the block ends. Any other warning is shown as usual.

    >>> import salmonlib as sl
    >>> with collect_doubts() as doubts:
    ...     warnings.warn("The run of 2004 is missing.", sl.DataWarning)
    >>> doubts
    ['The run of 2004 is missing.']
    """
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SalmonlibWarning)
        yield doubts
    for each in caught:
        if not issubclass(each.category, SalmonlibWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif str(each.message) not in doubts:
            doubts.append(str(each.message))
