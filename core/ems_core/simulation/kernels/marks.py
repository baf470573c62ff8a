"""Marks a function as a kernel: compiled when an entry calls it, plain Python when Python does.

This does not import Numba, as the policies hold kernels and are read at start-up.
"""

from collections.abc import Callable
from threading import Lock
from typing import Any, TypeVar

from ems_core.base import sources

F = TypeVar("F", bound=Callable[..., Any])
Register = Callable[[Callable[..., Any], dict[str, object]], None]

_lock = Lock()
_waiting: list[tuple[Callable[..., Any], dict[str, object]]] = []
_register: Register | None = None
sources.stamp()  # before the first kernel is read


def kernel(function: F) -> F:
    """Copied into its compiled callers."""
    return _mark(function, forceinline=True)


def large_kernel(function: F) -> F:
    """A `kernel` that is too large to be copied into its callers."""
    return _mark(function, forceinline=False)


def summing_kernel(function: F) -> F:
    """A `large_kernel` that may add up in any order, and so take several terms at a time."""
    return _mark(function, forceinline=False, fastmath={"reassoc", "nsz"})


def register_with(register: Register) -> None:
    """Hand over every kernel and its options: those marked so far, and any marked later."""
    global _register
    with _lock:
        _register = register
        while _waiting:
            register(*_waiting.pop(0))


def _mark(function: F, **options: object) -> F:
    with _lock:
        if _register is None:
            _waiting.append((function, options))
        else:
            _register(function, options)
    return function
