"""Real data to try the methods on, from the tables that the five reports print."""

import pandas as pd

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.mueller2011 import data

__all__ = ["example_returns", "example_spawners", "example_temperature"]


def example_returns() -> dict[str, ReturnTable]:
    """Return the runs to eight Bristol Bay rivers, 1963-2011, from Cunningham et al. (2012).

    >>> round(example_returns()["Wood"].run[1980] / 1e6, 1).item()
    6.1
    """
    return printed.return_tables()


def example_spawners(river: str) -> ReturnTable:
    """Return a Bristol Bay river's spawners of the four major ages, from Mueller (2011)."""
    if river not in data.STOCKS:
        raise InputError(
            f"There is no example for {river!r}. Choose from {', '.join(data.STOCKS)}."
        )
    return data.spawner_table(river)


def example_temperature() -> pd.DataFrame:
    """Return King Salmon's air temperature in °F, by year and month, from Mueller (2011)."""
    return data.monthly_temperature()
