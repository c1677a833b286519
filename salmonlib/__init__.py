"""Brood tables, escapement goals and run forecasts for Pacific salmon.

The public API is the list in ``__init__.pyi``, which becomes ``__all__``. Each name loads on
first use, so that the command line and the chapters start quickly.
"""

import os as _os

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

if "QUARTO_PROJECT_ROOT" in _os.environ:  # Quarto runs no other code of ours in its kernels
    from salmonlib.book.kernel import set_up_quarto_kernel as _set_up

    _set_up()
