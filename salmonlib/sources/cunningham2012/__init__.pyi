from .data import RIVERS as RIVERS
from .data import printed_returns as printed_returns
from .latest import reconstruction as reconstruction
from .latest import returns as returns
