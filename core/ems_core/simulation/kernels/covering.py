"""Expected coverage of the available units.

D. Usanov, Emergency Response Networks (2020), section 4.5.3, after C. Jagtenberg, S. Bhulai and
R. van der Mei (2015). A group of zones that `n` units reach is covered with chance 1 - busy ** n.
Units count where they are heading. In a service network only working machines count, and the n-th
unit to reach them adds the chance P_n of (4.27).
"""

from ems_core.simulation.kernels.machines import is_down
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import (
    NONE,
    Array,
    Policy,
    Roads,
    State,
)
from ems_core.simulation.kernels.roads import source_of

TIE = 1e-12


@large_kernel
def room_left(room: Array, units: Array, left: Array) -> Array:
    for station in range(len(room)):
        left[station] = room[station]
    for unit in units:
        if unit.order != NONE and not unit.stays:
            left[unit.order] -= 1
    return left


@large_kernel
def count_reach(roads: Roads, covers: Array, units: Array, types: int, reach: Array) -> None:
    """How many available units of these types reach each group in time."""
    for group in range(len(covers)):
        reach[group] = 0
    for unit in units:
        if unit.order != NONE and types >> unit.type & 1:
            source = source_of(roads, unit)
            for group in range(len(covers)):
                reach[group] += covers[group, source]


@large_kernel
def weigh_working(policy: Policy, state: State, now: float) -> None:
    """In a service network, set `state.weights` to each group's share of the next failure."""
    if not len(policy.groups):
        return
    for group in range(len(state.weights)):
        state.weights[group] = 0.0
    total = 0.0
    for machine in range(len(policy.groups)):
        rate = 0.0 if is_down(state, machine, now) else policy.rates[machine]
        state.weights[policy.groups[machine]] += rate
        total += rate
    for group in range(len(state.weights) if total else 0):
        state.weights[group] /= total


@kernel
def added_coverage(policy: Policy, kind: int, weight: float, busy: float, others: float) -> float:
    """What a unit adds to a group that so many others reach. Plain coverage has `busy` 0."""
    if len(policy.ranks) and busy:
        return float(weight * policy.ranks[kind, int(others)])
    worth = weight * (1 - busy)
    for _ in range(int(others)):
        worth *= busy
    return worth


@large_kernel
def coverage_lost(policy: Policy, state: State, source: int, kind: int, busy: float) -> float:
    """The reach must be in row 0 of the scratch numbers."""
    reach, lost = state.scratch.numbers[0], 0.0
    for group in range(len(policy.covers)):
        if policy.covers[group, source]:
            lost += added_coverage(policy, kind, state.weights[group], busy, reach[group] - 1)
    return lost
