"""The one way in which a function is compiled and kept on disk.

Numba's own `cache` option is not used. It runs damaged files, fails on a full disk, and on Windows
can try a denied folder without end (numba/numba#8755).
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from ems_core.base import code_cache

F = TypeVar("F", bound=Callable[..., Any])


def compiled(**options: object) -> Callable[[F], F]:
    """`numba.njit` with these options, running without the interpreter lock.

    The kept code is renewed when the function's own file changes, or one that `sources` lists. So
    all that it calls or reads must be in those.
    """

    def decorate(function: F) -> F:
        dispatcher = numba.njit(nogil=True, **options)(function)
        dispatcher._cache = _KeptCode(function)
        result: F = dispatcher
        return result

    return decorate


class _KeptCode(NullCache):
    """A file in `code_cache` for each set of argument types. Numba calls the public methods."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        # Taken now, as the sources may change while this process runs on with the old ones.
        sources = f"{code_cache.edition()} {_source_hash(function)}"
        self._origin = f"{function.__module__} {function.__qualname__} {sources}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        data = code_cache.read(self._file_name(signature, context.codegen()))
        if data is not None:
            with suppress(Exception):  # such as for a type that no longer exists
                kept_for, parts = pickle.loads(data)
                if kept_for == signature:  # two types can have one name
                    return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses that hold in this process alone
            name = self._file_name(signature, result.codegen)
            code_cache.write(name, dumps((signature, result._reduce())))

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = f"{self._origin} {signature} {codegen.magic_tuple()}"
        return f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.code"


def _source_hash(function: Callable[..., Any]) -> str:
    if not getattr(sys, "frozen", False):  # a bundle has no sources, and a folder to itself
        with suppress(OSError):
            return hashlib.sha256(Path(function.__code__.co_filename).read_bytes()).hexdigest()
    return ""
