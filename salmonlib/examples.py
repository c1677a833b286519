"""Real data to try the methods on, from the tables that the five reports print."""

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.sources import cunningham2012, mueller2011

__all__ = ["example_returns", "example_spawners", "example_temperature"]


def example_returns() -> dict[str, ReturnTable]:
    """Return the runs to eight Bristol Bay rivers, 1963-2011, from Cunningham et al. (2012).

    >>> round(example_returns()["Wood"].run[1980] / 1e6, 1).item()
    6.1
    """
    return cunningham2012.printed_returns()


def example_spawners(river: str) -> ReturnTable:
    """Return a Bristol Bay river's spawners of the four major ages, from Mueller (2011)."""
    return mueller2011.spawners(river)


def example_temperature() -> pd.DataFrame:
    """Return King Salmon's air temperature in °F, by year and month, from Mueller (2011)."""
    return mueller2011.temperature()
