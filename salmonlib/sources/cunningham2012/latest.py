"""The most recent Bristol Bay returns that a project's data give."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from salmonlib.core.tables import ReturnTable
from salmonlib.errors import InputError, SalmonlibWarning
from salmonlib.io.agency import Inputs, read_inputs
from salmonlib.io.fishery import BRISTOL_BAY, read_fishery
from salmonlib.io.reconstruction import FISH_DIGITS
from salmonlib.io.settings import TEXT, check_table
from salmonlib.memo import remembered
from salmonlib.memo.digest import digest
from salmonlib.models.reconstruction import Fishery, Reconstruction, reconstruct
from salmonlib.models.reconstruction.observations import side_years
from salmonlib.project import SETTINGS_FILE, Project
from salmonlib.sources.cunningham2012.data import printed_returns
from salmonlib.sources.cunningham2012.derived import derived_inputs

__all__ = [
    "has_agency_data",
    "inputs",
    "is_pinned",
    "provenance",
    "reconstruction",
    "returns",
    "settings",
]

_PUBLIC_INPUTS = "bristol-bay/inputs"
_RULES = dict.fromkeys(("inputs", "fishery", "weights", "availability"), TEXT)
_DEFAULTS = {"weights": "equal", "availability": "published"}


def has_agency_data(project: Project | None = None) -> bool:
    """Say whether the project has the agency's counts and samples: the public files or its own."""
    return _folder(project or Project.current()) is not None


def inputs(project: Project | None = None) -> Inputs:
    """Return the agency's counts and samples, with the reader's doubts in ``warnings``.

    A project without them gets coarser inputs, made of the spawners and returns that Mueller
    (2011) prints for the four major ages. Those have no genetics.

    >>> inputs().fishery.districts
    ['Nushagak', 'Naknek-Kvichak', 'Egegik', 'Ugashik']
    """
    project = project or Project.current()
    return _agency_inputs(project) if _folder(project) else derived_inputs()


def settings(project: Project | None = None) -> dict[str, Any]:
    """Return the ``weights`` and ``availability`` that report.toml gives ``reconstruct``.

    They apply to the agency's data alone.

    >>> settings()
    {'weights': 'equal', 'availability': 'published'}
    """
    project = project or Project.current()
    given = _section(project) if _folder(project) else {}
    return {key: given.get(key, default) for key, default in _DEFAULTS.items()}


def reconstruction(project: Project | None = None) -> Reconstruction | None:
    """Reconstruct every year of the agency's data, or give None if the project lacks them.

    It issues no warnings: they are in its ``warnings`` and those of ``inputs``.
    """
    project = project or Project.current()
    if not has_agency_data(project):
        return None
    data = inputs(project)
    with warnings.catch_warnings(action="ignore", category=SalmonlibWarning):
        return reconstruct(data.observations, data.fishery, **settings(project))


def returns(project: Project | None = None) -> dict[str, ReturnTable]:
    """Return our reconstruction of the agency's data; without those, the tables printed in 2012.

    Counts are rounded as ``salmonlib reconstruct`` writes them, so that the commands agree with
    the book to the fish.

    >>> int(returns()["Wood"].escapement[2005])
    1496550
    """
    if not (fit := reconstruction(project)):
        return printed_returns()
    return {
        river: ReturnTable(river, t.fish.round(FISH_DIGITS), t.escapement.round(FISH_DIGITS))
        for river, t in fit.returns.items()
    }


def provenance(
    fit: Reconstruction, project: Project | None = None
) -> Literal["published", "revised", "derived", "edited"]:
    """Say what a fit rests on.

    The fit of the project's ``inputs`` and ``settings`` is "published" if those are the authors',
    untouched, "revised" if not, and "derived" without the agency's data. Any other is "edited".
    """
    project = project or Project.current()
    data = inputs(project)
    years = {s.name: side_years(data.observations, data.fishery, s) for s in data.fishery.sides}
    same = (fit.fishery, fit.settings, fit.years) == (data.fishery, settings(project), years)
    if not (same and digest(fit.observations) == digest(data.observations)):
        return "edited"
    if not has_agency_data(project):
        return "derived"
    return "published" if is_pinned(project) else "revised"


@remembered
def is_pinned(project: Project) -> bool:
    """Say whether the project's input files and settings are the published ones, untouched."""
    if _section(project) or not has_agency_data(project):
        return False
    return inputs(project).settings == BRISTOL_BAY and _is_unchanged(project.data)


@remembered
def _agency_inputs(project: Project) -> Inputs:
    section, folder = _section(project), _folder(project)
    assert folder is not None
    fishery = project.root / section["fishery"] if "fishery" in section else None
    with warnings.catch_warnings(action="ignore", category=SalmonlibWarning):
        found = read_inputs(folder, fishery=fishery)
    if _places(found.fishery) != _places(read_fishery()[0]):
        raise InputError(
            f"{found.settings}: this book needs Bristol Bay's sides, districts and rivers, "
            f"as {BRISTOL_BAY} lists them. For another fishery, run salmonlib reconstruct and "
            "give its returns to salmonlib new --stock."
        )
    prefix = str(folder / "_")[:-1]
    doubts = tuple(type(doubt)(str(doubt).removeprefix(prefix)) for doubt in found.warnings)
    return replace(found, warnings=doubts)


def _places(fishery: Fishery) -> list[object]:
    return [(side.name, side.stocks, side.district_names) for side in fishery.sides]


def _is_unchanged(data: Path | None) -> bool:
    from salmonlib.io.fetch import pins  # which imports the downloader

    wanted = [pin for pin in pins() if pin.file.startswith(_PUBLIC_INPUTS)]
    return data is not None and all(pin.is_in(data) for pin in wanted)


def _section(project: Project) -> dict[str, Any]:
    section = project.section("reconstruction")
    check_table(f"{SETTINGS_FILE}, [reconstruction]", section, _RULES)
    return dict(section)


def _folder(project: Project) -> Path | None:
    section = _section(project)
    if "inputs" in section:
        return project.root / section["inputs"]
    return project.public(_PUBLIC_INPUTS)
