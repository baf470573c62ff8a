"""The engine of EMS Desktop.

Only the names in `__all__` are public. `__init__.pyi` lists them, and they load on first use, so
that the program starts fast.
"""

import lazy_loader

from ems_core.base.version import VERSION

__version__ = VERSION

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
