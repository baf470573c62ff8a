"""The unit is sent whose absence costs least coverage."""

from math import inf

from ems_core.simulation.kernels.covering import TIE, count_reach, coverage_lost, weigh_working
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import can_respond
from ems_core.simulation.kernels.records import NONE, Policy, Record, Roads, State
from ems_core.simulation.kernels.roads import response_minutes, source_of
from ems_core.simulation.policies.declaration import Dispatch


def by_coverage(roads: Roads, policy: Policy, state: State, request: Record, now: float) -> int:
    return _least_missed(roads, policy, state, request, now, False)


def by_expected_coverage(
    roads: Roads, policy: Policy, state: State, request: Record, now: float
) -> int:
    return _least_missed(roads, policy, state, request, now, True)


@large_kernel
def _least_missed(
    roads: Roads, policy: Policy, state: State, request: Record, now: float, back_up: bool
) -> int:
    """Of the units in time, or else of all, the one that leaves most covered; then the closest."""
    reach = state.scratch.numbers[0]
    count_reach(roads, policy.covers, state.units, request.types, reach)
    weigh_working(policy, state, now)
    left = request.target - request.delay - (now - request.minute) + 1e-9
    chosen, soonest, least, in_time = NONE, inf, inf, False
    for number in range(len(state.units)):
        unit = state.units[number]
        if not can_respond(unit, request, now):
            continue
        minutes = response_minutes(roads, unit, request, now)
        if minutes == inf or (in_time and minutes > left):
            continue
        busy = policy.busy[unit.type] if back_up else 0.0
        lost = 0.0
        if unit.order != NONE:
            lost = coverage_lost(policy, state, source_of(roads, unit), unit.type, busy)
        better = lost < least - TIE or (lost < least + TIE and minutes < soonest)
        if better or (minutes <= left and not in_time):
            chosen, soonest, least, in_time = number, minutes, lost, minutes <= left
    return chosen


COVERAGE = Dispatch(
    name="coverage",
    aliases=("dp2",),
    label="The one missed least (DP2)",
    brief="send the least missed",
    covers=True,
    choose=by_coverage,
)
EXPECTED_COVERAGE = Dispatch(
    name="expected-coverage",
    aliases=("dp3",),
    label="The one missed least, with back-up (DP3)",
    brief="send the least missed with back-up",
    covers=True,
    choose=by_expected_coverage,
)
