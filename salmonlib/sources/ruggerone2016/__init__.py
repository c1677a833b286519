"""Ruggerone et al. (2016): growth, age and survival of western Alaska Chinook."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
