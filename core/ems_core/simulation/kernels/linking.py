"""Leaves a kernel as intermediate code until an entry takes it in.

Numba would optimise each kernel with all that it calls, and make machine code of it, only for its
callers to do both again. That is about half of the time that compiling takes.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Intermediate(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The entry does."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        # With no machine code, there is nowhere to put the address of its Python environment.
        self._codegen = SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class ForLinking(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Intermediate(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)
