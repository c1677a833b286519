"""Cunningham et al. (2012): Bristol Bay sockeye returns reconstructed from ages and genetics."""

from collections.abc import Sequence

import pandas as pd

from salmonlib import fmt
from salmonlib.compat.cunningham2012.agreement import agreement
from salmonlib.compat.cunningham2012.derived import derived_reconstruction, with_simulated_genetics
from salmonlib.compat.cunningham2012.fit_figures import fit_figures, genetics_figures
from salmonlib.compat.cunningham2012.genetics import worth_of_genetics
from salmonlib.compat.cunningham2012.productivity import productivity
from salmonlib.compat.cunningham2012.tables import history, printed_tables
from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.tables import Table
from salmonlib.models.reconstruction import Reconstruction
from salmonlib.models.reconstruction.observations import SAMPLE_SIZE
from salmonlib.project import Project
from salmonlib.sources.cunningham2012 import printed
from salmonlib.sources.cunningham2012.latest import latest_reconstruction

__all__ = ["build"]

_DERIVED = "Fitted to the four major ages, from the tables in Mueller (2011)."


def build(project: Project) -> Study:
    """Fit the agency's files if the project has them, and otherwise the printed tables."""
    if fitted := latest_reconstruction(project):
        result, returns = fitted.result, fitted.result.returns
        genetics = genetics_figures(result, fitted.observations.genetics[SAMPLE_SIZE])
    else:
        result, returns = derived_reconstruction(), printed.return_tables()
        genetics = genetics_figures(with_simulated_genetics(result), None)
    public = fitted is not None
    return (
        Study(_flagged(fitted.warnings if fitted else ()), {"public": public, **_facts(result)})
        + printed_tables()
        + history(returns, ours=public)
        + productivity()
        + fit_figures(result, "" if public else _DERIVED)
        + genetics
        + agreement(project, result, public=public, pinned=bool(fitted and fitted.pinned))
        + worth_of_genetics(result)
    )


def _flagged(warnings: Sequence[str]) -> list[Exhibit]:
    table = Table(pd.DataFrame({"Warning": warnings}))
    caption = "What the checks on the inputs and the fits flagged."
    return [Exhibit("tbl-cunningham-flags", table, "computed", caption=caption)] if warnings else []


def _facts(result: Reconstruction) -> dict[str, str]:
    fits, totals = result.fits, result.totals()
    caught = result.components.query("component == 'district catch'").sum(axis=1)
    caught = caught.groupby(["place", "stock"]).sum()
    share = caught / caught.groupby("place").transform("sum")
    return {
        "fits": fmt.number(len(fits)),
        "converged": "all" if fits["converged"].all() else f"{fits['converged'].sum()} of the",
        "not_unique": fmt.count((~fits["unique"]).sum(), "fit"),
        "weight": fmt.number(result.fishery.weight),
        "typical_error": fmt.percent((totals["se"] / totals["run"]).median()),
        "wood_share": fmt.percent(share["Nushagak", "Wood"]),
        "igushik_share": fmt.percent(share["Nushagak", "Igushik"]),
        "egegik_visitors": fmt.percent(1 - share["Egegik", "Egegik"]),
        "ugashik_visitors": fmt.percent(1 - share["Ugashik", "Ugashik"]),
        **{f"{side}_years": fmt.years(years) for side, years in fits.groupby("side")["year"]},
    }
