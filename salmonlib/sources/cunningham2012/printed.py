"""The printed tables, under their earlier names."""

from salmonlib.sources.cunningham2012.data import (
    BROOD_EXHIBITS,
    RETURN_EXHIBITS,
    RIVERS,
    brood_tables,
    printed_broods,
)
from salmonlib.sources.cunningham2012.data import printed_returns as return_tables

__all__ = [
    "BROOD_EXHIBITS",
    "RETURN_EXHIBITS",
    "RIVERS",
    "brood_tables",
    "printed_broods",
    "return_tables",
]
