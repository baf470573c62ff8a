"""The basis functions of a learned policy, and their weighted sum.

The first six, with their one- and two-step-ahead forms, are those of D. Usanov, Emergency
Response Networks (2020), section 5.4.1. Times are divided by the mean target.

The options of a decision differ in one engineer. So what the others reach is worked out once,
and each option costs one pass over the machines.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.marks import kernel, large_kernel, summing_kernel
from ems_core.simulation.kernels.records import AT_DESTINATION, FINISH_TRIP, NONE, Array, Record
from ems_core.simulation.kernels.situation import TOLERANCE, Learner, Network, Situation

_SOONEST, _SECOND, _COVERING, _MISSING, _SETTLED = range(5)  # the rows of `reach`
_ALL = 3  # the sheet of `reach` with every engineer; those before it lack one, for each form
_SURE = 0.8  # the chance that an engineer in reach is not needed elsewhere
_REMOTEST = 5.0  # targets; a machine that nobody reaches must not drown all else


class Trip(NamedTuple):
    """How an engineer would get to any machine."""

    start: float  # this and the next are those of `setting_out`
    behind: float
    left: float
    turnout: float  # once standing still; infinity unless idle
    pace: float  # repairs a minute
    busy: bool
    slack: int  # the row of `Learner.slack`


@kernel
def forget(learner: Learner) -> None:
    """Call this when any engineer has changed but the one that `value_of` is told of."""
    for form in range(3):
        learner.known[form] = -1.0


@large_kernel
def survey(learner: Learner) -> None:
    """Before options that each change one engineer of the present state, and not all the same.

    What the others reach then takes one pass, to leave that one out.
    """
    if not learner.network.terms.samples:
        _gather(learner, learner.now, NONE, _ALL, 0.0)
        for number in range(len(learner.now.engineers)):
            learner.next.engineers[number] = learner.now.engineers[number]


@kernel
def drop_survey(learner: Learner) -> None:
    learner.known[_ALL] = -1.0


@large_kernel
def value_of(learner: Learner, state: Situation, changing: int) -> float:
    """The cost to come, roughly. The basis functions are left in `learner.values`."""
    network, values = learner.network, learner.values
    first, second = next_arrivals(state) if network.terms.forms > 1 else (inf, inf)
    for at in range(len(values)):
        values[at] = 0.0
    for form in range(network.terms.forms):
        after = 0.0 if form == 0 or first == inf else first
        after = second if form == 2 and second < inf else after
        if learner.known[form] != after:
            if form == 0 and learner.known[_ALL] == 0:
                _leave_out(learner, changing)
            else:
                _gather(learner, state, changing, form, after)
        _engineers_functions(learner, state, form, after)
        _machines_functions(learner, state, state.engineers[changing], form, after)
    return _weighted(network.weights, values)


@summing_kernel
def _weighted(weights: Array, values: Array) -> float:
    total = 0.0
    for at in range(len(values)):
        total += weights[at] * values[at]
    return total


@kernel
def next_arrivals(state: Situation) -> tuple[float, float]:
    first, second = inf, inf
    for engineer in state.engineers:
        if engineer.left > 0:
            first, second = min(first, engineer.left), min(second, max(first, engineer.left))
    return first, second


@kernel
def setting_out(network: Network, engineer: Record, left: float) -> tuple[float, float]:
    """Minutes before an engineer can head for a machine, and the weight of the trip's origin."""
    if engineer.status == s.BUSY:
        return left + network.terms.repair, 0.0
    if left <= 0 or network.terms.driving_units == AT_DESTINATION:
        return network.turnout[engineer.place], 0.0
    if network.terms.driving_units == FINISH_TRIP:
        return left, 0.0
    trip = network.to_base[engineer.origin, engineer.place - len(network.rates)]
    return 0.0, left / max(trip, left)


@large_kernel
def _gather(learner: Learner, state: Situation, apart: int, sheet: int, after: float) -> None:
    """Work out a sheet of `reach`, without one engineer."""
    reach, down = learner.reach[sheet], 0
    learner.known[sheet] = after
    for k in range(len(state.machines)):
        machine, target = state.machines[k], learner.network.targets[k]
        waits = machine.state != s.UP  # whichever of them the option takes
        # An engineer who stands at a base is not asked again about a machine that waits.
        learner.slack[0, k] = -1.0 if waits else target
        learner.slack[1, k] = machine.target - machine.waited if waits else target
        learner.rates[k] = 0.0 if waits else learner.network.rates[k]
        learner.down[down], down = k, down + waits
        reach[_SOONEST, k], reach[_SECOND, k], reach[_MISSING, k] = s.FAR, s.FAR, 1.0
        reach[_COVERING, k] = reach[_SETTLED, k] = 0.0
    learner.down[down] = NONE
    for number in range(len(state.engineers)):
        if number != apart and state.engineers[number].status != s.OFF:
            _include(learner, state.engineers[number], sheet, after)


@kernel
def _trip_of(network: Network, engineer: Record, after: float) -> Trip:
    left, busy = max(engineer.left - after, 0.0), engineer.status == s.BUSY
    start, behind = (inf, 0.0) if engineer.status == s.OFF else setting_out(network, engineer, left)
    turnout = network.turnout[engineer.place] if engineer.status == s.IDLE else inf
    pace = 1 / max(network.terms.repair, TOLERANCE)
    return Trip(start, behind, left, turnout, pace, busy, int(busy or left > 0))


@kernel
def _reach_of(
    trip: Trip, there: float, before: float, target: float, slack: float
) -> tuple[float, float, float, float]:
    """For one machine: the minutes, 1 if it is covered, the chance that it is missed, and 1 if it
    will be covered once the engineer stands still. A busy one is in time if the repair is short.
    """
    minutes = trip.start + there + trip.behind * (before - there)
    when_busy = min(max((slack - trip.left - there) * trip.pace, 0.0), 1.0)
    when_idle = 1.0 if minutes <= slack + TOLERANCE else 0.0
    return (
        minutes,
        1.0 if minutes <= target + TOLERANCE else 0.0,
        1 - _SURE * (when_busy if trip.busy else when_idle),
        1.0 if trip.turnout + there <= target + TOLERANCE else 0.0,
    )


@kernel
def _include(learner: Learner, engineer: Record, sheet: int, after: float) -> None:
    network, reach = learner.network, learner.reach[sheet]
    trip, targets = _trip_of(network, engineer, after), network.targets
    there, before = network.to_machine[engineer.place], network.to_machine[engineer.origin]
    slack = learner.slack[trip.slack]
    if after > 0:
        for k in range(len(targets)):
            minutes, covers, _, _ = _reach_of(trip, there[k], before[k], targets[k], 0.0)
            reach[_SOONEST, k] = min(reach[_SOONEST, k], minutes)
            reach[_COVERING, k] += covers
        return
    for k in range(len(targets)):
        minutes, covers, misses, rests = _reach_of(trip, there[k], before[k], targets[k], slack[k])
        least = reach[_SOONEST, k]
        reach[_SOONEST, k] = min(least, minutes)
        reach[_SECOND, k] = min(reach[_SECOND, k], max(least, minutes))
        reach[_COVERING, k] += covers
        reach[_MISSING, k] *= misses
        reach[_SETTLED, k] += rests


@kernel
def _leave_out(learner: Learner, number: int) -> None:
    network, engineer = learner.network, learner.next.engineers[number]
    trip, targets = _trip_of(network, engineer, 0.0), network.targets
    there, before = network.to_machine[engineer.place], network.to_machine[engineer.origin]
    slack, reach, whole = learner.slack[trip.slack], learner.reach[0], learner.reach[_ALL]
    learner.known[0] = 0.0
    for k in range(len(targets)):
        minutes, covers, misses, rests = _reach_of(trip, there[k], before[k], targets[k], slack[k])
        least, second = whole[_SOONEST, k], whole[_SECOND, k]
        reach[_SOONEST, k] = second if minutes <= least else least
        reach[_COVERING, k] = whole[_COVERING, k] - covers
        reach[_MISSING, k] = whole[_MISSING, k] / misses
        reach[_SETTLED, k] = whole[_SETTLED, k] - rests


@kernel
def _engineers_functions(learner: Learner, state: Situation, form: int, after: float) -> None:
    """All but the first are what a decision commits to. Those stand in for looking ahead."""
    unreachable = driving = delay = moving = away = 0.0
    for engineer in state.engineers:
        if engineer.status == s.BUSY:
            machine = state.machines[engineer.place]
            late = machine.waited + engineer.left > machine.target + TOLERANCE
            unreachable += (
                late & (engineer.left > after) & (machine.waited + after < machine.target)
            )
            driving += engineer.left
            delay += max(engineer.left - max(machine.target - machine.waited, 0.0), 0.0)
        elif engineer.status == s.IDLE:
            moving += engineer.left
            away += engineer.place != len(state.machines) + engineer.home
    values, pace = learner.values, 1 / learner.network.terms.scale
    values[s.PER_FORM * form + s.UNREACHABLE] = unreachable
    if form == 0:
        values[s.DRIVING], values[s.DELAY] = driving * pace, delay * pace
        values[s.MOVING], values[s.AWAY], values[s.CONSTANT] = moving * pace, away, 1.0


@summing_kernel
def _machines_functions(
    learner: Learner, state: Situation, engineer: Record, form: int, after: float
) -> None:
    """From the sheet that lacks `engineer`, who is added in passing."""
    network, values, reach, at = (
        learner.network,
        learner.values,
        learner.reach[form],
        s.PER_FORM * form,
    )
    trip, targets, rates = _trip_of(network, engineer, after), network.targets, learner.rates
    there, before = network.to_machine[engineer.place], network.to_machine[engineer.origin]
    slack, pace = learner.slack[trip.slack], 1 / network.terms.scale
    remotest = 4 * _REMOTEST * network.terms.scale
    working = uncovered = covered = response = exposed = settled = 0.0
    for k in range(len(rates)):
        minutes, covers, misses, rests = _reach_of(trip, there[k], before[k], targets[k], slack[k])
        covers += reach[_COVERING, k]
        working += rates[k]
        uncovered += rates[k] * (covers == 0)
        covered += rates[k] * network.answered[_whole(covers)]
        response += rates[k] * min(min(reach[_SOONEST, k], minutes), remotest)
        if form == 0:
            exposed += rates[k] * reach[_MISSING, k] * misses
            settled += rates[k] * network.answered[_whole(reach[_SETTLED, k] + rests)]
    if working > 0:
        values[at + s.UNCOVERED], values[at + s.COVERED] = uncovered, covered / working
        values[at + s.RESPONSE] = response / working * pace
    if form == 0:
        values[s.EXPOSED], values[s.SETTLED] = exposed / len(rates), settled / len(rates)
    for k in learner.down:
        if k == NONE:
            break
        machine = state.machines[k]
        if machine.state == s.WAITING:
            values[at + s.UNASSIGNED] += 1
            values[at + s.MISSED] += machine.waited + after >= machine.target
        if machine.state == s.WAITING and form == 0:
            minutes, _, misses, _ = _reach_of(trip, there[k], before[k], targets[k], slack[k])
            values[s.WAITED] += machine.waited * pace
            values[s.AT_RISK] += reach[_MISSING, k] * misses * (machine.waited < machine.target)
            values[s.REMOTE] += min(min(reach[_SOONEST, k], minutes) * pace, _REMOTEST)


@kernel
def _whole(count: float) -> np.uint32:
    """As an index that vector instructions can make."""
    return np.uint32(np.int32(count))
