"""The most recent Bristol Bay returns that a project's data give."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from salmonlib.book.cache import cached
from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError, SalmonlibWarning
from salmonlib.io.agency import read_inputs
from salmonlib.io.settings import TEXT, check_table
from salmonlib.models.reconstruction import FisheryObservations, Reconstruction, reconstruct
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.studies.cunningham2012.printed import RIVERS, return_tables

__all__ = ["Fitted", "latest_reconstruction", "latest_returns"]

_PUBLIC_INPUTS = "bristol-bay/inputs"
_RULES = dict.fromkeys(("inputs", "fishery", "weights", "availability"), TEXT)


@dataclass(frozen=True, eq=False)
class Fitted:
    """A reconstruction, the data behind it, and what the reader and the model warned of."""

    observations: FisheryObservations
    result: Reconstruction
    warnings: tuple[str, ...]


def latest_returns(project: Project) -> dict[str, ReturnTable]:
    """Our reconstruction of the agency's data; without those, the tables printed in 2012."""
    fitted = latest_reconstruction(project)
    return fitted.result.returns if fitted else return_tables()


def latest_reconstruction(project: Project) -> Fitted | None:
    """Reconstruct every year of the agency's data, if the project has them."""
    return _reconstruction(project) if _folder(project) else None


@cached
def _reconstruction(project: Project) -> Fitted:
    settings, folder = project.section("reconstruction"), _folder(project)
    assert folder is not None
    fishery = project.root / settings["fishery"] if "fishery" in settings else None
    options = {key: settings[key] for key in ("weights", "availability") if key in settings}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SalmonlibWarning)
        inputs = read_inputs(folder, fishery=fishery)
        if sorted(inputs.fishery.stocks) != sorted(RIVERS):
            raise InputError(
                f"{inputs.settings}: this book is about {', '.join(RIVERS)}. For other stocks, run "
                "salmonlib reconstruct and give its returns to salmonlib new --stock."
            )
        result = reconstruct(inputs.observations, inputs.fishery, **options)
    prefix = str(folder / "_")[:-1]
    notes = tuple(str(warning.message).removeprefix(prefix) for warning in caught)
    return Fitted(inputs.observations, result, notes)


def _folder(project: Project) -> Path | None:
    settings = project.section("reconstruction")
    check_table(f"{SETTINGS_FILE}, [reconstruction]", settings, _RULES)
    if "inputs" in settings:
        return project.root / settings["inputs"]
    return project.public(_PUBLIC_INPUTS)
