"""Adds up what happened to the calls."""

from math import inf, sqrt

from ems_core.simulation.kernels.jit import entry
from ems_core.simulation.kernels.marks import kernel
from ems_core.simulation.kernels.records import NO_FAILURE, NONE, Array
from ems_core.simulation.kernels.roads import hour_of

CALLS, LATE, ANSWERED, MINUTES, WAITED, LOST, MOVES, BUSY, RISK, EXTRA = range(10)
# Response times are counted in bins by their square root, so long ones still fit.
FINE_BINS, FINE_PER_ROOT = 16_384, 512.0
COARSE_BINS, COARSE_PER_ROOT = 256, 20.0
_TOLERANCE = 1e-9


@entry
def first_arrivals(requests: Array, outcomes: Array, outside: float, minutes: Array) -> None:
    """Each request's incident's response time; `outside` if none of our units came.

    It is infinite for a failure that did not happen.
    """
    for index in range(len(requests)):
        first = requests[index].first
        took = outcomes[index].arrived - requests[index].minute
        minutes[first] = took if first == index else min(minutes[first], took)
    for index in range(len(requests)):
        took = minutes[requests[index].first]
        minutes[index] = (
            outside if took == inf and outcomes[index].available != NO_FAILURE else took
        )


@entry
def add_up(
    requests: Array,
    outcomes: Array,
    minutes: Array,
    extras: Array,
    start: int,
    stop: int,
    bin_minutes: float,
    offsets: Array,
    sums: Array,
    coarse: Array,
    fine: Array,
    calls_by_unit: Array,
) -> None:
    """Row 0 of `sums` is for all calls. If `offsets` are given, the rows from those on are by
    zone, hour, priority and units available; `coarse` has the same rows. The histograms count
    time in units of `bin_minutes`.
    """
    row = sums[len(sums) - 1]  # one incident's values
    per_minute = 1 / bin_minutes
    for index in range(start, stop):
        request, outcome = requests[index], outcomes[index]
        if outcome.available == NO_FAILURE:
            continue
        if request.first == index:
            took = minutes[index]
            row[CALLS], row[LATE] = 1.0, took > request.target + _TOLERANCE
            row[ANSWERED], row[MINUTES] = took < inf, took if took < inf else 0.0
            row[LOST] = outcome.ends == inf
            row[MOVES], row[BUSY] = outcome.moves, 0.0
            row[RISK] = row[LATE] if outcome.risk == NONE else outcome.risk
            for extra in range(len(extras)):
                row[EXTRA + extra] = extras[extra, index]
            row[WAITED] = outcome.unit != NONE and outcome.sent > request.minute
        row[BUSY] += outcome.detour + outcome.busy
        if outcome.unit != NONE:
            calls_by_unit[outcome.unit] += 1
        if index + 1 < stop and requests[index + 1].first == request.first:
            continue
        root = sqrt(max(row[MINUTES], 0.0) * per_minute)
        bin_ = min(int(root * COARSE_PER_ROOT), COARSE_BINS - 1)
        _add(sums, coarse, 0, row, bin_)
        if len(offsets):
            fine[min(int(root * FINE_PER_ROOT), FINE_BINS - 1)] += int(row[ANSWERED])
            _add(sums, coarse, offsets[0] + request.zone, row, bin_)
            _add(sums, coarse, offsets[1] + hour_of(request.minute), row, bin_)
            _add(sums, coarse, offsets[2] + request.priority, row, bin_)
            _add(sums, coarse, offsets[3] + outcomes[request.first].available, row, bin_)


@entry
def add_work(
    outcomes: Array, begins: float, ends: float, duty: Array, busy: Array, at_work: Array
) -> None:
    """Each unit's minutes busy between two moments, and those at work: its shifts and overtime.

    `duty` is empty without shifts; otherwise it has the hours on duty before each hour of the week.
    """
    for unit in range(len(busy)):
        at_work[unit] += _on_duty(duty, unit, begins, ends) if len(duty) else ends - begins
    for outcome in outcomes:
        since = max(outcome.sent - outcome.detour, begins)
        until = min(outcome.sent + outcome.busy, ends)
        if outcome.unit != NONE and since < until:
            busy[outcome.unit] += until - since
            if len(duty):
                at_work[outcome.unit] += until - since - _on_duty(duty, outcome.unit, since, until)


@kernel
def _on_duty(duty: Array, unit: int, since: float, until: float) -> float:
    return _duty_before(duty, unit, until) - _duty_before(duty, unit, since)


@kernel
def _duty_before(duty: Array, unit: int, minute: float) -> float:
    hours, week = int(minute / 60), len(duty) - 1
    before, after = duty[hours % week, unit], duty[hours % week + 1, unit]
    whole = hours // week * duty[week, unit] + before
    return float(60 * whole + (after - before) * (minute - 60 * hours))


@kernel
def _add(sums: Array, coarse: Array, group: int, row: Array, bin_: int) -> None:
    for column in range(len(row)):
        sums[group, column] += row[column]
    coarse[group, bin_] += int(row[ANSWERED])
