"""Tables of data and results. Each shows itself in a chapter, a notebook or a terminal."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
