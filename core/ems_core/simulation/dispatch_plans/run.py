"""A dispatch plan as a policy in the compiled simulator. Units return to their own stations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.progress import Progress
from ems_core.dispatch.model import Choose
from ems_core.simulation.calls import Stream
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.kernels.readiness import can_respond
from ems_core.simulation.kernels.records import AVAILABLE, State, World
from ems_core.simulation.policies.operation import Operation

_SPARE_TYPE = 62  # and the one below: for an instant, the type of a chosen unit and of no other


@dataclass(frozen=True)
class PlanPolicy:
    """Where the plan agrees with closest-first, the simulator sends whoever can arrive first:
    unlike the plan, it knows where a returning unit is, and where in its area the call is.
    It does the same if the plan's unit is still driving back, as the plan took it to be at home.
    """

    choose: Choose
    closest: Choose
    stations: Ints  # the scenario's station for each of the plan's
    units: Ints  # the most that the plan knows of at each
    areas: Ints  # the plan's area for each zone
    reachable: Flags  # the plan's stations x areas


def run_plan(
    world: World, operation: Operation, stream: Stream, policy: PlanPolicy, progress: Progress
) -> tuple[State, int]:
    """The outcome, and how many of the counted incidents did not get the closest by choice."""
    requests, outside = stream.requests, len(policy.stations)
    firsts, needs = np.unique(requests["first"], return_counts=True)
    areas, types = policy.areas[requests["zone"]].tolist(), requests["types"]
    sizes = dict(zip(firsts.tolist(), needs.tolist(), strict=True))
    place = {station: number for number, station in enumerate(policy.stations.tolist())}
    homes = np.array([place.get(home, outside) for home in operation.units["home"].tolist()])
    calls, departed = requests.view(np.recarray), 0

    def ask(state: State, first: int) -> Callable[[], None] | None:
        nonlocal departed
        units, area = state.units, areas[first]
        free = units["status"] == AVAILABLE
        available = np.minimum(np.bincount(homes[free], minlength=outside + 1)[:-1], policy.units)
        wanted = policy.choose(available)[area].tolist()
        if sorted(wanted) == sorted(policy.closest(available)[area].tolist()):
            return None
        if len(wanted) > sizes[first] or outside in wanted:
            return None
        kinds, chosen = units["type"], []
        now, rows = requests["minute"][first], units.view(np.recarray)
        free &= units["arrives"] <= now
        for request, station in enumerate(wanted, first):
            there = np.flatnonzero(free & (homes == station)).tolist()
            able = [number for number in there if can_respond(rows[number], calls[request], now)]
            if not able or not policy.reachable[station, area]:
                return None
            chosen.append(able[0])
            free[chosen[-1]] = False
        departed += stream.start <= first < stream.stop
        own = slice(first, first + len(chosen))
        before = kinds[chosen], types[own].copy()
        kinds[chosen] = _SPARE_TYPE - np.arange(len(chosen))
        types[own] = 1 << kinds[chosen]

        def restore() -> None:
            kinds[chosen], types[own] = before

        return restore

    state = run_compiled(world, operation, stream, progress, ask_before=sizes, ask=ask)
    return state, departed
