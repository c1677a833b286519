"""Ossiander (1967): the forecast of the 1967 Bristol Bay run."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
