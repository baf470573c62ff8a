"""Relocation by expected coverage (DMEXCLP).

D. Usanov, Emergency Response Networks (2020), section 4.5.3, after C. Jagtenberg, S. Bhulai and
R. van der Mei (2015).
"""

from dataclasses import replace
from math import inf
from typing import Any

from ems_core.base.vocabulary import say
from ems_core.simulation.kernels.covering import (
    TIE,
    added_coverage,
    count_reach,
    room_left,
    weigh_working,
)
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved, needs_post
from ems_core.simulation.kernels.records import (
    NONE,
    Policy,
    Record,
    Roads,
    State,
)
from ems_core.simulation.kernels.roads import (
    minutes_to_post,
    source_of,
)
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.declaration import Relocation


def relocate(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Post each freed unit; if there is none, a unit has just left, so consider one move."""
    any_freed = False
    for unit in state.units:
        if needs_post(unit, kind):
            any_freed = True
            if can_be_moved(roads, unit, now):
                post_for_coverage(roads, policy, state, unit, now)
            else:
                unit.order = unit.home
    if policy.rules.move_level and not any_freed:
        move_for_coverage(roads, policy, state, kind, now)


@large_kernel
def _coverage_gained(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Fill the scratch numbers: row 0 with the reach, row 1 with what a unit adds by station."""
    reach, gains = state.scratch.numbers[0], state.scratch.numbers[1]
    count_reach(roads, policy.covers, state.units, 1 << kind, reach)
    weigh_working(policy, state, now)
    for station in range(len(policy.room)):
        gains[station] = 0.0
    for group in range(len(policy.covers)):
        worth = added_coverage(policy, kind, state.weights[group], policy.busy[kind], reach[group])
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
                last = added_coverage(policy, kind, state.weights[group], busy, reach[group] - 1)
                lost += last
                regained = last * (1 - busy)
                if len(policy.ranks):
                    regained = last - added_coverage(
                        policy, kind, state.weights[group], busy, reach[group]
                    )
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


def _describe(plan: Plan) -> str:
    parts = ["DMEXCLP"]
    if plan.longest_return is not None:
        parts.append(f"return within {plan.longest_return:g} min")
    if plan.least_gain >= 1 or plan.rule.freed_only:
        parts.append(say("no {move_ups}"))
    else:
        if plan.rule.longest is not None:
            parts.append(f"move within {plan.rule.longest:g} min")
        if plan.least_gain > 0:
            parts.append(f"gain over {100 * plan.least_gain:g}%")
    return f"best coverage ({', '.join(parts)})"


def _limits(plan: Plan) -> dict[str, Any]:
    return {
        "least_gain": plan.least_gain,
        "longest_return": plan.longest_return,
        "longest_move": plan.rule.longest,
    }


DMEXCLP = Relocation(
    name="dmexclp",
    aliases=("rp4",),
    label="Live: best coverage (RP4)",
    brief="live best coverage",
    settings=("compliance", "longest_move", "move_volunteers", "longest_return", "least_gain"),
    covers=True,
    relocate=relocate,
    describe=_describe,
    limits=_limits,
    live=True,
)
TUNED = replace(
    DMEXCLP,
    name="dmexclp-tuned",
    aliases=("rp5",),
    label="Live: tuned limits (RP5)",
    brief="live tuned limits",
    runs_as=DMEXCLP.name,
    searches=True,
)
