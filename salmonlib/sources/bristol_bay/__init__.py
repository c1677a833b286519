"""Bristol Bay sockeye today: the data and settings behind the annual outlook."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
