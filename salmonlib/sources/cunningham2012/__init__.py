"""Cunningham et al. (2012): Bristol Bay sockeye returns, from ages and genetics."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
