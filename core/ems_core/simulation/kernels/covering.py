"""Expected coverage of the available units, and relocation by it (DMEXCLP).

D. Usanov, Emergency Response Networks (2020), section 4.5.3, after C. Jagtenberg, S. Bhulai and
R. van der Mei (2015). A group of zones that `n` units reach is covered with chance 1 - busy ** n.
Units count where they are heading. In a service network only working machines count, and the n-th
unit to reach them adds the chance P_n of (4.27).
"""

from math import inf

from ems_core.simulation.kernels.jit import kernel, large_kernel
from ems_core.simulation.kernels.machines import is_down
from ems_core.simulation.kernels.readiness import can_be_moved
from ems_core.simulation.kernels.records import (
    NONE,
    Array,
    Policy,
    Record,
    Roads,
    State,
)
from ems_core.simulation.kernels.roads import minutes_to_post, source_of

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
def _worth(policy: Policy, kind: int, weight: float, busy: float, others: float) -> float:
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
            lost += _worth(policy, kind, state.weights[group], busy, reach[group] - 1)
    return lost


@large_kernel
def _coverage_gained(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Fill the scratch numbers: row 0 with the reach, row 1 with what a unit adds by station."""
    reach, gains = state.scratch.numbers[0], state.scratch.numbers[1]
    count_reach(roads, policy.covers, state.units, 1 << kind, reach)
    weigh_working(policy, state, now)
    for station in range(len(policy.room)):
        gains[station] = 0.0
    for group in range(len(policy.covers)):
        worth = _worth(policy, kind, state.weights[group], policy.busy[kind], reach[group])
        for station in range(len(policy.room)):
            gains[station] += worth * policy.covers[group, station]


@large_kernel
def post_for_coverage(roads: Roads, policy: Policy, state: State, unit: Record, now: float) -> None:
    """Post a freed unit where it adds most: within the longest return, if any station is."""
    _coverage_gained(roads, policy, state, unit.type, now)
    gains = state.scratch.numbers[1]
    room = room_left(policy.room, state.units, state.scratch.counts[0])
    chosen, best, shortest = int(unit.home), -inf, inf
    for station in range(len(policy.room)):
        if room[station] > 0:
            minutes = minutes_to_post(roads, unit, station, now)
            gain = gains[station] - 2 * (minutes > policy.rules.longest_return)
            if gain > best + TIE or (gain > best - TIE and minutes < shortest):
                chosen, best, shortest = station, gain, minutes
    unit.order = chosen


@large_kernel
def move_for_coverage(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Make the one move that gains most, if it gains enough and is short enough."""
    _coverage_gained(roads, policy, state, kind, now)
    gains, busy = state.scratch.numbers[1], policy.busy[kind]
    reach, change = state.scratch.numbers[0], state.scratch.numbers[2]
    room = room_left(policy.room, state.units, state.scratch.counts[0])
    mover, goal, best, shortest = NONE, NONE, policy.rules.least_gain + 2 * TIE, -inf
    for number in range(len(state.units)):
        unit = state.units[number]
        if unit.type != kind or not can_be_moved(roads, unit, now):
            continue
        source, lost = source_of(roads, unit), 0.0
        for station in range(len(policy.room)):
            change[station] = gains[station]
        for group in range(len(policy.covers)):
            if policy.covers[group, source]:
                last = _worth(policy, kind, state.weights[group], busy, reach[group] - 1)
                lost += last
                regained = last * (1 - busy)
                if len(policy.ranks):
                    regained = last - _worth(policy, kind, state.weights[group], busy, reach[group])
                for station in range(len(policy.room)):
                    change[station] += regained * policy.covers[group, station]
        for station in range(len(policy.room)):
            gain = change[station] - lost
            if gain > best - TIE and room[station] > 0 and station != unit.order:
                minutes = minutes_to_post(roads, unit, station, now)
                if minutes <= policy.rules.longest_move and (
                    gain > best + TIE or minutes < shortest
                ):
                    mover, goal, best, shortest = number, station, gain, minutes
    if mover != NONE:
        state.units[mover].order = goal
