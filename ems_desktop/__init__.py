"""The EMS Desktop application: window, command line and printed output.

Only the names in `__all__` are public. `__init__.pyi` lists them, and they load on first use, so
that the command starts fast.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
