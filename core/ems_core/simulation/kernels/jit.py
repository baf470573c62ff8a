"""How kernels are compiled.

None of them allocates, so they are built without reference counts, which would otherwise cost
more than the simulation itself. Their working space is `Scratch`.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
from numba.core.typing.templates import infer_global

from ems_core.base.compiling import compiled
from ems_core.simulation.kernels.linking import ForLinking
from ems_core.simulation.kernels.marks import register_with

F = TypeVar("F", bound=Callable[..., Any])
_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": False}
_COMPILED: list[Any] = []  # Numba refers to them only weakly


def entry(function: F) -> F:
    """Always compiled, runs without the interpreter lock, and is kept on disk."""
    return compiled(**_COMMON)(function)


def bound(function: F, *arguments: Any) -> F:
    """An `entry` for arguments of just these types, which it no longer works out at each call."""
    dispatcher: Any = function
    direct: F = dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return direct


@cache
def address_of(function: Callable[..., Any], returns: Any, *arguments: Any) -> int:
    """Where the machine code of a kernel is, once it has been compiled or read from disk."""
    dispatcher: Any = compiled(no_cpython_wrapper=True, **_COMMON)(function)
    dispatcher.compile(returns(*arguments))
    _COMPILED.append(dispatcher)
    code = dispatcher.overloads[arguments]
    return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))


def _register(function: Callable[..., Any], options: dict[str, object]) -> None:
    options = _COMMON | options
    jitted = numba.njit(no_cpython_wrapper=True, pipeline_class=ForLinking, **options)(function)
    resolve = jitted.get_call_template
    # Numba would compile a copy for every constant that is passed.
    jitted.get_call_template = lambda given, named: resolve(
        tuple(map(numba.types.unliteral, given)), named
    )
    _COMPILED.append(jitted)
    infer_global(function, numba.typeof(jitted))


register_with(_register)
