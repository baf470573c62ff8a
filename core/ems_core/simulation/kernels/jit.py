"""How kernels are compiled.

None of them allocates, so they are built without reference counts, which would otherwise cost
more than the simulation itself. Their working space is `Scratch`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from ems_core.simulation.kernels.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])
_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: F) -> F:
    """Always compiled, runs without the interpreter lock, and is kept on disk."""
    own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled: F = numba.njit(nogil=True, cache=True, **_COMMON)(function)
    finally:
        numba.config.CACHE_DIR = own
    return compiled


def kernel(function: F) -> F:
    """Compiled when an `entry` calls it, and plain Python when Python does."""
    register_jitable(**_COMMON)(function)
    return function
