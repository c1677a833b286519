"""The printed tables, under their earlier names."""

from salmonlib.sources.cunningham2012.data import RIVERS
from salmonlib.sources.cunningham2012.data import printed_returns as return_tables

__all__ = ["RIVERS", "return_tables"]
