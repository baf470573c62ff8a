"""How kernels are compiled.

None of them allocates, so they are built without reference counts, which would otherwise cost
more than the simulation itself. Their working space is `Scratch`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.typing.templates import infer_global

from ems_core.base.compiling import compiled
from ems_core.simulation.kernels.linking import ForLinking

F = TypeVar("F", bound=Callable[..., Any])
_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": False}
_COMPILED: list[Any] = []  # Numba refers to them only weakly


def entry(function: F) -> F:
    """Always compiled, runs without the interpreter lock, and is kept on disk."""
    return compiled(**_COMMON)(function)


def bound(function: F, *arguments: Any) -> F:
    """An `entry` for arguments of just these types, which it no longer works out at each call."""
    dispatcher: Any = function
    if not hasattr(dispatcher, "compile"):  # Numba is switched off
        return function
    direct: F = dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return direct


def kernel(function: F) -> F:
    """Compiled into its callers when an `entry` calls it, and plain Python when Python does."""
    return _register(function, forceinline=True)


def large_kernel(function: F) -> F:
    """A `kernel` that is too large to be copied into its callers."""
    return _register(function, forceinline=False)


def summing_kernel(function: F) -> F:
    """A `large_kernel` that may add up in any order, and so take several terms at a time."""
    return _register(function, forceinline=False, fastmath={"reassoc", "nsz"})


def _register(function: F, **options: object) -> F:
    options = _COMMON | options
    jitted = numba.njit(no_cpython_wrapper=True, pipeline_class=ForLinking, **options)(function)
    resolve = jitted.get_call_template
    # Numba would compile a copy for every constant that is passed.
    jitted.get_call_template = lambda given, named: resolve(
        tuple(map(numba.types.unliteral, given)), named
    )
    _COMPILED.append(jitted)
    infer_global(function, numba.typeof(jitted))
    return function
