"""Figures of data and results. Each shows itself in a chapter or a notebook, with alt text."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
