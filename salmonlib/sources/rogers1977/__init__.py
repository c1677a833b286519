"""Rogers (1977): forecasting the Wood River run from its cycle lines."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
