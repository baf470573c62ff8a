"""How the engines call a policy's kernels.

The SimPy engine is given the functions themselves. The compiled engine is given the addresses of
their machine code, so it knows no policy and is not compiled again for a new one.
"""

from collections.abc import Callable
from typing import Any

from numba import typeof
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ems_core.simulation.kernels.jit import address_of
from ems_core.simulation.kernels.pointers import Reference
from ems_core.simulation.kernels.records import Array, Kernels, Policy, Record, Roads, State, World

UNLINKED = Kernels(0, 0, 0)  # of the same type as the addresses


def relocate(
    kernel: Any, roads: Roads, policy: Policy, state: State, kind: int, now: float
) -> None:
    kernel(roads, policy, state, kind, now)


def choose(
    kernel: Any, roads: Roads, policy: Policy, state: State, request: Record, now: float
) -> int:
    return int(kernel(roads, policy, state, request, now))


def after_work(
    kernel: Any, world: World, state: State, number: int, request: Record, now: float
) -> float:
    return float(kernel(world, state, number, request, now))


_RETURNS: dict[Callable[..., Any], Any] = {
    relocate: types.none,
    choose: types.int64,
    after_work: types.float64,
}


def addresses(kernels: Kernels, given: tuple[World, Policy, State], requests: Array) -> Kernels:
    """The kernels, compiled for an engine that is given such a world, policy, state and requests.

    Nothing checks a call by address, so the arguments here must be those of the functions above.
    """
    roads, world, policy, state = (Reference(typeof(one)) for one in (given[0].roads, *given))
    request, whole, now = typeof(requests).dtype, types.int64, types.float64

    def address(kernel: Any, call: Callable[..., Any], *arguments: Any) -> int:
        return address_of(kernel, _RETURNS[call], *arguments) if kernel else 0

    return Kernels(
        relocate=address(kernels.relocate, relocate, roads, policy, state, whole, now),
        choose=address(kernels.choose, choose, roads, policy, state, request, now),
        after_work=address(kernels.after_work, after_work, world, state, whole, request, now),
    )


def _compile_as_call_by_address(call: Callable[..., Any], returns: Any) -> None:
    @infer_global(call)
    class Typing(AbstractTemplate):
        def generic(self, arguments: Any, named: Any) -> Any:
            return returns(*(types.int64 if isinstance(a, types.Integer) else a for a in arguments))

    @lower_builtin(call, types.VarArg(types.Any))
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, arguments = context.call_conv, signature.args[1:]
        pointer = convention.get_function_type(returns, arguments).as_pointer()
        function = builder.inttoptr(values[0], pointer)
        status, result = convention.call_function(builder, function, returns, arguments, values[1:])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return result


for _call, _returns in _RETURNS.items():
    _compile_as_call_by_address(_call, _returns)
