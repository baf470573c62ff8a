"""The chance that a call is late, over all the zones it could have come from.

Averaging this instead of counting late calls gives the same mean with far less noise, so tuning
tells close candidates apart on fewer calls. It assumes that the closest unit is sent.
"""

import numpy as np

from ems_core.simulation.kernels.dispatching import list_able
from ems_core.simulation.kernels.machines import is_down
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.records import NONE, Probes, Record, Roads, State
from ems_core.simulation.kernels.roads import position, slowness, with_luck


@large_kernel
def late_risk(roads: Roads, probes: Probes, state: State, request: Record) -> float:
    """NONE if no unit is available: then only what really happens can tell."""
    weights, targets, soonest = probes.zones[0], probes.zones[1], probes.zones[2]
    typical = max(request.target - request.delay, 1.0)
    pace = slowness(roads, request.sirens, request.minute)
    pace *= with_luck(roads, typical, request.luck) / typical
    for probe in range(len(soonest)):
        soonest[probe] = np.inf
    able = state.scratch.counts[0]
    count = list_able(state.units, request, request.minute, able)
    for at in range(count):
        first, second, share, waiting = position(roads, state.units[able[at]], request.minute)
        here, there = probes.minutes[first], probes.minutes[second]
        near, far = np.float32(pace * (1 - share)), np.float32(pace * share)
        before = np.float32(waiting + request.delay - 1e-5)
        for probe in range(len(soonest)):
            minutes = before + near * here[probe] + far * there[probe]
            soonest[probe] = minutes if minutes < soonest[probe] else soonest[probe]
    if not count:
        return NONE
    if roads.settings.finite:
        return _late_among_working(probes, state, request)
    late = np.int32(0)  # whole numbers add up in any order, so the loop is vectorised
    target = np.float32(request.target)
    for probe in range(len(soonest)):
        limit = targets[probe] if request.zone_target else target
        late = np.int32(late + np.int32(weights[probe]) * (soonest[probe] > limit))
    return late / 2**24


@large_kernel
def _late_among_working(probes: Probes, state: State, request: Record) -> float:
    late, total = 0.0, 0.0
    for probe in range(probes.zones.shape[1]):
        if not is_down(state, int(probes.zones[3, probe]), request.minute):
            limit = probes.zones[1, probe] if request.zone_target else np.float32(request.target)
            late += probes.zones[0, probe] * (probes.zones[2, probe] > limit)
            total += probes.zones[0, probe]
    return late / total if total else NONE
