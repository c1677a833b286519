"""The errors and warnings that salmonlib raises."""

__all__ = [
    "DataWarning",
    "DegenerateFitError",
    "FitWarning",
    "InputError",
    "NonPositiveError",
    "RenderError",
    "SalmonlibError",
    "SalmonlibWarning",
    "TooFewPointsError",
]


class SalmonlibError(Exception):
    """The base of every error that salmonlib raises on purpose."""


class InputError(SalmonlibError, ValueError):
    """A file, table or option is wrong. The message names the place, cause and remedy."""


class TooFewPointsError(InputError):
    """There are too few observations for the method."""


class NonPositiveError(InputError):
    """A zero or negative value would go under a logarithm."""


class DegenerateFitError(InputError):
    """The data do not determine the model's parameters."""


class RenderError(SalmonlibError):
    """The book could not be built, or failed a check. The previous book is untouched."""


class SalmonlibWarning(UserWarning):
    """The base of every warning that salmonlib gives."""


class DataWarning(SalmonlibWarning):
    """The data are usable but suspect."""


class FitWarning(SalmonlibWarning):
    """A fit gave a result that should not be trusted as it stands."""
