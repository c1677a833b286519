"""Ruggerone et al. 2016: growth, age and survival of Chinook salmon in western Alaska."""

from salmonlib.compat.ruggerone2016 import (
    broods,
    drawings,
    growth,
    maturity,
    printed,
    productivity,
)
from salmonlib.compat.ruggerone2016.inputs import growth_indices, user_sample
from salmonlib.compat.ruggerone2016.stocks import real_or_all, three_stocks
from salmonlib.compat.study import Study
from salmonlib.project import Project

__all__ = ["build"]


def build(project: Project) -> Study:
    """Run the three analyses on whatever data the project has, beside the printed tables."""
    sample = user_sample(project)
    indices = growth_indices(sample)
    stocks = three_stocks(project, indices)
    return (
        drawings.build()
        + printed.build()
        + broods.build(real_or_all(stocks))
        + productivity.build(project, indices)
        + maturity.build(stocks)
        + growth.build(sample)
    )
