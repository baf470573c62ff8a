"""Relocation by a compliance table."""

from dataclasses import replace
from math import inf

from ems_core.simulation.kernels.assignment import assign
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved, takes_posts
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NONE,
    Array,
    Policy,
    Roads,
    State,
)
from ems_core.simulation.kernels.roads import (
    hour_of,
    minutes_to_post,
)
from ems_core.simulation.plan import FULL, Plan
from ems_core.simulation.policies.declaration import Relocation
from ems_core.simulation.policies.move_rule import rule_name

_A_MOVE = 1e5  # minutes: makes fewer moves count before less driving
_STUCK = 1e7  # for a unit that may not be moved: its post is left short instead
_NEVER = 1e9
_NO_LIMIT = 1e9  # minutes


def follow_table(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Fill the posts that are short, first to last: by freed units, then by spare ones."""
    units, rules = state.units, policy.rules
    spare, short = state.scratch.counts[0], state.scratch.counts[1]
    for station in range(roads.settings.stations):
        spare[station] = 0
    spare[NONE] = 0
    level, freed = 0, NONE
    for number in range(len(units) - 1, -1, -1):
        counts, order = takes_posts(units[number], kind), units[number].order
        level += counts
        spare[order] += counts  # NONE falls on the last place, which no station uses
        freed = number if counts & (order == NONE) else freed
    posts = policy.posts[policy.hours[hour_of(now)].period, kind, level]
    gaps = 0
    for rank in range(level):
        if posts[rank] == NONE:
            break
        held = spare[posts[rank]] > 0
        spare[posts[rank]] -= held
        short[gaps] = rank
        gaps += not held
    if gaps > 1 and not rules.limited:
        _fill_by_least_driving(roads, state, posts, gaps, kind, now)
        return
    if rules.post_within < _NO_LIMIT:
        gaps = _post_nearby(roads, policy, state, posts, gaps, kind, now)
    for gap in range(gaps):
        while 0 <= freed < len(units) and not (
            takes_posts(units[freed], kind) and units[freed].order == NONE
        ):
            freed += 1
        if 0 <= freed < len(units):
            units[freed].order = posts[short[gap]]
        elif level <= rules.move_level and short[gap] < rules.move_posts:
            _move_nearest(roads, units, spare, posts[short[gap]], kind, rules.longest_move, now)


@large_kernel
def _post_nearby(
    roads: Roads, policy: Policy, state: State, posts: Array, gaps: int, kind: int, now: float
) -> int:
    """Send each freed unit to the first short post within the limit; failing that, to the nearest,
    or home if that is nearer and has room. Returns how many posts are still short.
    """
    spare, short = state.scratch.counts[0], state.scratch.counts[1]
    limit = policy.rules.post_within
    for unit in state.units:
        if not (takes_posts(unit, kind) and unit.order == NONE):
            continue
        chosen, shortest = NONE, inf
        for gap in range(gaps):
            minutes = minutes_to_post(roads, unit, posts[short[gap]], now)
            if minutes < shortest:
                chosen, shortest = gap, minutes
            if minutes <= limit:
                break
        if shortest > limit and minutes_to_post(roads, unit, unit.home, now) < shortest:
            room = policy.room[unit.home]
            for other in state.units:
                room -= (other.status == AVAILABLE) & (other.order == unit.home) & (not other.stays)
            chosen = NONE if room > 0 else chosen
        if chosen == NONE:
            unit.order = unit.home
            spare[unit.home] += 1
        else:
            unit.order, gaps = posts[short[chosen]], gaps - 1
            for gap in range(chosen, gaps):
                short[gap] = short[gap + 1]
    return gaps


@kernel
def _move_nearest(
    roads: Roads, units: Array, spare: Array, post: int, kind: int, longest: float, now: float
) -> None:
    mover, shortest = NONE, inf
    for number in range(len(units)):
        unit = units[number]
        if takes_posts(unit, kind) & (unit.order == unit.post) & (spare[unit.post] > 0):
            minutes = minutes_to_post(roads, unit, post, now)
            if minutes < shortest and minutes <= longest and can_be_moved(roads, unit, now):
                mover, shortest = number, minutes
    if mover != NONE:
        spare[units[mover].post] -= 1
        units[mover].order = post


@large_kernel
def _fill_by_least_driving(
    roads: Roads, state: State, posts: Array, gaps: int, kind: int, now: float
) -> None:
    """Assign the freed units, and those at stations with one to spare, to the open places.

    The places are the short posts, and those that such a station keeps.
    """
    units, scratch = state.units, state.scratch
    spare, places, candidates = scratch.counts[0], scratch.counts[1], scratch.counts[2]
    for gap in range(gaps):
        places[gap] = posts[places[gap]]
    rows, columns = gaps, 0
    for post in posts:
        if post != NONE and spare[post]:
            places[rows] = post
            rows += 1
    for number in range(len(units)):
        unit = units[number]
        if takes_posts(unit, kind) and (unit.order == NONE or spare[unit.order]):
            for row in range(rows):
                if row >= gaps:
                    cost = 0.0 if unit.order == places[row] else _NEVER
                else:
                    cost = minutes_to_post(roads, unit, places[row], now)
                    cost += _A_MOVE * (unit.order != NONE)
                    cost += 0.0 if can_be_moved(roads, unit, now) else _STUCK
                scratch.grid[row, columns] = cost
            candidates[columns] = number
            columns += 1
    row_of = scratch.counts[4]
    assign(scratch, rows, columns, row_of)
    for column in range(columns):
        if row_of[column] != NONE and can_be_moved(roads, units[candidates[column]], now):
            units[candidates[column]].order = places[row_of[column]]


def _describe(plan: Plan) -> str:
    return "table" if plan.rule == FULL else f"table ({rule_name(plan.rule).lower()})"


_WORKING_IT = (
    "compliance",
    "longest_move",
    "move_level",
    "move_posts",
    "post_within",
    "move_volunteers",
)
TABLE = Relocation(
    name="table",
    label="By the chosen table",
    brief="table",
    settings=("table", *_WORKING_IT),
    relocate=follow_table,
    describe=_describe,
)
MCRP = Relocation(
    name="mcrp",
    aliases=("rp2",),
    label="By a most-covered table (RP2)",
    brief="most-covered table",
    settings=_WORKING_IT,
    runs_as=TABLE.name,
    searches=True,
)
MEXCRP = replace(
    MCRP, name="mexcrp", aliases=("rp3",), label="By a back-up table (RP3)", brief="back-up table"
)
