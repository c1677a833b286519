"""The most recent Bristol Bay returns that a project's data give."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError, SalmonlibWarning
from salmonlib.io.agency import read_inputs
from salmonlib.io.fishery import BRISTOL_BAY, read_fishery
from salmonlib.io.reconstruction import FISH_DIGITS
from salmonlib.io.settings import TEXT, check_table
from salmonlib.memo import remembered
from salmonlib.models.reconstruction import (
    Fishery,
    FisheryObservations,
    Reconstruction,
    reconstruct,
)
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.sources.cunningham2012.data import printed_returns

__all__ = ["Fitted", "latest_reconstruction", "latest_returns", "reconstruction", "returns"]

_PUBLIC_INPUTS = "bristol-bay/inputs"
_RULES = dict.fromkeys(("inputs", "fishery", "weights", "availability"), TEXT)


@dataclass(frozen=True, eq=False)
class Fitted:
    """A reconstruction, the data behind it, and what the reader and the model warned of.

    ``pinned`` says that the files and settings are the published ones, untouched.
    """

    observations: FisheryObservations
    result: Reconstruction
    warnings: tuple[str, ...]
    pinned: bool


def returns(project: Project | None = None) -> dict[str, ReturnTable]:
    """Our reconstruction of the agency's data; without those, the tables printed in 2012.

    Counts are rounded as ``salmonlib reconstruct`` writes them, so that the commands agree with
    the book to the fish.
    """
    if not (fitted := reconstruction(project)):
        return printed_returns()
    return {
        river: ReturnTable(river, t.fish.round(FISH_DIGITS), t.escapement.round(FISH_DIGITS))
        for river, t in fitted.returns.items()
    }


latest_returns = returns


def reconstruction(project: Project | None = None) -> Reconstruction | None:
    """Reconstruct every year of the agency's data, or give None if the project lacks them."""
    fitted = latest_reconstruction(project or Project.current())
    return fitted and fitted.result


def latest_reconstruction(project: Project) -> Fitted | None:
    """Reconstruct every year of the agency's data, if the project has them."""
    return _reconstruction(project) if _folder(project) else None


@remembered
def _reconstruction(project: Project) -> Fitted:
    settings, folder = project.section("reconstruction"), _folder(project)
    assert folder is not None
    fishery = project.root / settings["fishery"] if "fishery" in settings else None
    options = {key: settings[key] for key in ("weights", "availability") if key in settings}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SalmonlibWarning)
        inputs = read_inputs(folder, fishery=fishery)
        if _places(inputs.fishery) != _places(read_fishery()[0]):
            raise InputError(
                f"{inputs.settings}: this book needs Bristol Bay's sides, districts and rivers, "
                f"as {BRISTOL_BAY} lists them. For another fishery, run salmonlib reconstruct and "
                "give its returns to salmonlib new --stock."
            )
        result = reconstruct(inputs.observations, inputs.fishery, **options)
    prefix = str(folder / "_")[:-1]
    notes = tuple(str(warning.message).removeprefix(prefix) for warning in caught)
    pinned = not settings and inputs.settings == BRISTOL_BAY and _is_unchanged(project.data)
    return Fitted(inputs.observations, result, notes, pinned)


def _places(fishery: Fishery) -> list[object]:
    return [(side.name, side.stocks, side.district_names) for side in fishery.sides]


def _is_unchanged(data: Path | None) -> bool:
    from salmonlib.io.fetch import pins  # which imports the downloader

    wanted = [pin for pin in pins() if pin.file.startswith(_PUBLIC_INPUTS)]
    return data is not None and all(pin.is_in(data) for pin in wanted)


def _folder(project: Project) -> Path | None:
    settings = project.section("reconstruction")
    check_table(f"{SETTINGS_FILE}, [reconstruction]", settings, _RULES)
    if "inputs" in settings:
        return project.root / settings["inputs"]
    return project.public(_PUBLIC_INPUTS)
