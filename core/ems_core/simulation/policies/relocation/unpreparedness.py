"""Relocation by unpreparedness: the expected penalty of the next call.

M. Rahou, The effect of firetruck relocations on the performance of firefighter service providers
(2017), chapter 5. `threshold` is Q and `most_units` is M. Units count where they are heading.
"""

from math import inf

import numpy as np

from ems_core.relocation.penalties import penalty_of
from ems_core.scenario import Scenario
from ems_core.simulation.kernels.covering import TIE, room_left
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved, needs_post
from ems_core.simulation.kernels.records import NONE, Array, Own, Policy, Roads, State
from ems_core.simulation.kernels.roads import hour_of, minutes_to_post, source_of
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.declaration import Relocation


def prepare(scenario: Scenario, plan: Plan) -> Own:
    """The demand by zone, and the penalties by traffic layer, zone and source."""
    from ems_core.simulation.world import MOST_LIVE_ZONES, sample_zones, traffic_layers, world_of
    from ems_core.travel.legs import station_minutes
    from ems_core.travel.reach import mean_delay_minutes

    zones, shares = sample_zones(scenario, MOST_LIVE_ZONES)
    traffic, _ = traffic_layers(scenario)
    drives = np.tile(station_minutes(scenario)[:, zones].T, 2) * traffic[:, None, None]
    minutes = drives + world_of(scenario).roads.turnout + mean_delay_minutes(scenario)
    never = 2 * minutes[np.isfinite(minutes)].max(initial=1.0)
    minutes = np.minimum(np.pad(minutes, [(0, 0), (0, 0), (0, 1)], constant_values=never), never)
    targets = scenario.target_minutes[zones, None]
    return Own(vector=shares, cube=penalty_of(plan.penalty, minutes, targets, plan.penalty_shape))


def relocate(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Post each freed unit; if there is none, a unit has just left, so consider one motion."""
    any_freed = False
    for number in range(len(state.units)):
        unit = state.units[number]
        if needs_post(unit, kind):
            any_freed = True
            if can_be_moved(roads, unit, now):
                move_for_preparedness(roads, policy, state, kind, number, now)
            else:
                unit.order = unit.home
    if policy.rules.move_level and not any_freed:
        move_for_preparedness(roads, policy, state, kind, NONE, now)


@large_kernel
def weigh_motions(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> float:
    """Unpreparedness now. Row `u` of the scratch grid gets it with unit `u` at each station.

    The last column of the penalties stands for no unit at all.
    """
    units, after = state.units, state.scratch.grid
    demand = policy.for_relocation.vector
    penalties = policy.for_relocation.cube[policy.hours[hour_of(now)].layer]
    counted, sources = state.scratch.counts[1], state.scratch.counts[2]
    stations, total = len(policy.room), len(units)
    number = _units_that_count(roads, policy, state, kind, counted, sources)
    for row in range(total + 1):
        for station in range(stations):
            after[row, station] = 0.0
    unpreparedness = 0.0
    for zone in range(len(penalties)):
        own, weight = penalties[zone], demand[zone]
        closest, best, second = NONE, own[len(own) - 1], own[len(own) - 1]
        for at in range(number):
            second = min(second, max(own[sources[at]], best))
            if own[sources[at]] < best:
                closest, best = counted[at], own[sources[at]]
        unpreparedness += weight * best
        for station in range(stations):
            after[total, station] += weight * min(own[station], best)
        if closest != NONE and second > best:
            for station in range(stations):
                worse = min(own[station], second) - min(own[station], best)
                after[closest, station] += weight * worse
    for row in range(total):
        for station in range(stations):
            after[row, station] += after[total, station]
    return unpreparedness


@large_kernel
def _units_that_count(
    roads: Roads, policy: Policy, state: State, kind: int, counted: Array, sources: Array
) -> int:
    """All posted units; but once every station has one, only the others (section 5.4)."""
    skipped = state.scratch.counts[3]
    for station in range(len(policy.room)):
        skipped[station] = 0
    for unit in state.units:
        if unit.order != NONE and unit.type == kind:
            skipped[unit.order] = 1
    all_staffed = True
    for station in range(len(policy.room)):
        all_staffed &= skipped[station] > 0 or policy.room[station] <= 0
    number = 0
    for index in range(len(state.units)):
        unit = state.units[index]
        if unit.order == NONE or unit.type != kind:
            continue
        if all_staffed and skipped[unit.order]:
            skipped[unit.order] = 0
        else:
            counted[number], sources[number] = index, source_of(roads, unit)
            number += 1
    counted[number] = NONE
    return number


@large_kernel
def move_for_preparedness(
    roads: Roads, policy: Policy, state: State, kind: int, freed: int, now: float
) -> None:
    """Make the best motion if it gains enough. Otherwise a freed unit takes the nearest station."""
    units, after = state.units, state.scratch.grid
    static = weigh_motions(roads, policy, state, kind, now)
    room = room_left(policy.room, units, state.scratch.counts[0])
    movers = state.scratch.counts[1]  # the units that count, ending with NONE
    if freed != NONE:
        movers[0], movers[1] = freed, NONE
    mover, goal, best, shortest = NONE, NONE, inf, inf
    nearest, least = NONE, inf
    for number in movers:
        if number == NONE:
            break
        unit = units[number]
        for station in range(len(policy.room) if can_be_moved(roads, unit, now) else 0):
            value = after[number, station]
            if (
                room[station] > 0
                and station != unit.order
                and (freed != NONE or value < best + TIE)
            ):
                minutes = minutes_to_post(roads, unit, station, now)
                if value < best - TIE or (value < best + TIE and minutes < shortest):
                    mover, goal, best, shortest = number, station, value, minutes
                if freed != NONE and minutes < least:
                    nearest, least, static = station, minutes, value
    if mover != NONE and static - best > policy.rules.threshold * static + TIE:
        if policy.rules.move_level:
            move_in_chain(roads, state, mover, goal, int(policy.rules.most_units), now)
        else:
            units[mover].order = goal
    elif freed != NONE:
        units[freed].order = units[freed].home if nearest == NONE else nearest


@large_kernel
def move_in_chain(
    roads: Roads, state: State, mover: int, goal: int, most: int, now: float
) -> float:
    """Fill `goal` and give up the post of `mover`, with the longest drive as short as can be.

    This is the bottleneck assignment of section 5.3. As only one post changes, it is a chain in
    which each unit takes the post of the one before. At most `most` of them are not yet driving.
    Returns the longest drive.
    """
    units, longest, before = state.units, state.scratch.grid, state.scratch.links
    done, count, origin = state.scratch.counts[1], len(units), units[mover].order
    end, end_used, best = mover, 0, inf
    for used in range(min(most, count) + 1):
        for number in range(count):
            longest[used, number] = inf
            unit = units[number]
            movable = unit.type == units[mover].type and can_be_moved(roads, unit, now)
            done[number] = not movable or (unit.order == NONE and number != mover)
            standing = now >= unit.arrives
            if not done[number] and standing == (used > 0):
                longest[used, number] = minutes_to_post(roads, unit, goal, now)
                before[used, number] = NONE
                for other in range(count if used else 0):
                    _try_link(roads, state, number, used, other, used - 1, now)
            elif not done[number] and used:
                longest[used, number] = longest[used - 1, number]
                before[used, number] = before[used - 1, number]
        while True:
            settled = NONE
            for number in range(count):
                if not done[number] and (
                    settled == NONE or longest[used, number] < longest[used, settled]
                ):
                    settled = number
            if settled == NONE:
                break
            done[settled] = 1
            if units[settled].order == origin and longest[used, settled] < best:
                end, end_used, best = settled, used, longest[used, settled]
            for number in range(count):
                if not done[number] and now < units[number].arrives:
                    _try_link(roads, state, number, used, settled, used, now)
    link = before[end_used, end]
    while link != NONE:
        units[end].order = units[link % count].order
        end, link = link % count, before[link // count, link % count]
    units[end].order = goal
    return best


@large_kernel
def _try_link(
    roads: Roads, state: State, number: int, used: int, other: int, other_used: int, now: float
) -> None:
    """Let unit `number` take over the post that `other` leaves, if that shortens its chain."""
    units, longest = state.units, state.scratch.grid
    post = units[other].order
    if (
        post != NONE
        and post != units[number].order
        and longest[other_used, other] < longest[used, number]
    ):
        minutes = max(longest[other_used, other], minutes_to_post(roads, units[number], post, now))
        if minutes < longest[used, number]:
            longest[used, number] = minutes
            state.scratch.links[used, number] = other_used * len(units) + other


UNPREPAREDNESS = Relocation(
    name="unpreparedness",
    label="Live: best prepared (Rahou)",
    brief="live best prepared",
    only_for="emergency",
    because="it would also cover machines that are down",
    settings=(
        "compliance",
        "longest_move",
        "move_volunteers",
        "threshold",
        "most_units",
        "penalty",
    ),
    prepare=prepare,
    relocate=relocate,
    describe=lambda plan: f"best prepared (Q = {plan.threshold:g}, M = {plan.most_units})",
    live=True,
)
