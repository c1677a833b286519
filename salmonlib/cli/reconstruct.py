"""salmonlib reconstruct"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from salmonlib.cli.shared import tell, year_range

__all__ = ["command"]


class _Weights(StrEnum):
    EQUAL = "equal"
    SAMPLE_SIZE = "sample-size"


class _Availability(StrEnum):
    PUBLISHED = "published"
    FITTED = "fitted"


def command(
    input_dir: Annotated[
        Path, typer.Argument(help="The folder of catch, escapement, age and genetics files.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the tables.")],
    years: Annotated[
        str | None, typer.Option(metavar="A-B", help="Only these years [default: all].")
    ] = None,
    fishery: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Stocks, districts and ages [default: INPUT_DIR/fishery.toml, else Bristol Bay].",
        ),
    ] = None,
    weights: Annotated[
        _Weights, typer.Option(help="Weight compositions equally, or by the fish examined.")
    ] = _Weights.EQUAL,
    availability: Annotated[
        _Availability,
        typer.Option(help="Without genetics, use the fishery's values or the mean of the fits."),
    ] = _Availability.PUBLISHED,
) -> None:
    """Split mixed-stock catches among rivers and ages, and write return and brood tables."""
    from tqdm import tqdm

    from salmonlib.io.agency import read_inputs
    from salmonlib.io.files import write_files
    from salmonlib.io.reconstruction import reconstruction_files
    from salmonlib.models.reconstruction import reconstruct

    wanted = year_range(years) if years is not None else None
    inputs = read_inputs(input_dir, fishery=fishery, years=wanted)
    total = len(wanted or inputs.observations.years) * len(inputs.fishery.sides)
    with tqdm(total=total, unit="fit", leave=False, disable=None) as bar:
        result = reconstruct(
            inputs.observations,
            inputs.fishery,
            years=wanted,
            weights=weights.value,
            availability=availability.value,
            progress=lambda *_: bar.update(),
        )
    settings = {"fishery-used.toml": inputs.settings.read_bytes()}
    write_files(out, {**reconstruction_files(result), **settings})
    tell(f"{result.fits['converged'].sum()} of {total} fits converged. The tables are in {out}.")
