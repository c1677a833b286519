from .data import broods as broods
from .data import runs as runs
from .data import printed as printed
from .lake import predictors as predictors
from .reprints import table as table
from .reprints import show as show
