"""Whether this process is running a chapter, and for which project."""

import os
from pathlib import Path

__all__ = ["GENERATED", "RENDER_VARIABLE", "rendered_root"]

GENERATED = "_generated"
RENDER_VARIABLE = "SALMONLIB_RENDER"


def rendered_root() -> Path | None:
    """Return the folder of the report that is being rendered; None in a notebook or a script.

    Each engine names the folder to its kernels. A Quarto project that is not a report has no
    ``_generated`` folder, and is treated as a notebook.
    """
    named = os.environ.get(RENDER_VARIABLE) or os.environ.get("QUARTO_PROJECT_ROOT")
    return Path(named) if named and Path(named, GENERATED).is_dir() else None
