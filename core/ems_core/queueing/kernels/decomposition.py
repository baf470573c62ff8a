"""The compiled fixed point behind `decomposition`. The method is in docs/methods/queueing.md."""

import numpy as np
from numpy.typing import NDArray

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled
from ems_core.scenario import TOLERANCE_MINUTES

Places = NDArray[np.uint32]  # unsigned, so that indexing need not allow for negatives
_SETTLED = 1e-6  # largest change of a busy share; the paper's 0.001 can reorder close plans
_MOST_ROUNDS = 2000
_FULL = 1 - 1e-9
_TINY = 1e-300


@compiled(error_model="numpy")
def _line_up(
    plan: Ints, order: Ints, minutes: Floats, units: Places, keeps: Floats, reach: Ints
) -> Ints:
    """For each zone: the units in order of dispatch, their busy minutes, and how many can come.

    Gives the station of each unit.
    """
    count = units.shape[1]
    first, homes = np.empty(len(plan), np.int64), np.empty(count, np.int64)
    unit = 0
    for station in range(len(plan)):
        first[station] = unit
        for _ in range(plan[station]):
            homes[unit] = station
            unit += 1
    staffed = np.empty(len(plan) + 1, np.int64)
    for zone in range(len(order)):
        found = 0
        for place in range(len(plan)):  # without a branch, which could not be predicted
            staffed[found] = order[zone, place]
            found += plan[order[zone, place]] > 0
        rank = reach[zone] = 0
        for place in range(found):
            station = staffed[place]
            for extra in range(plan[station]):
                units[zone, rank] = first[station] + extra
                keeps[zone, rank] = minutes[station, zone]
                rank += 1
            if minutes[station, zone] < np.inf:
                reach[zone] = rank
    return homes


@compiled(error_model="numpy")
def _correct(load: float, queued: bool, chances: Floats, steps: Floats) -> float:
    """Sets `steps[k]` to Larson's Q(k + 1) / Q(k), and gives the chance that all are busy.

    Ratios stay in range for fleets where the factors themselves overflow.
    """
    count = len(steps)
    load = max(min(load, count * _FULL) if queued else load, 1e-12)
    mode = min(int(load), count)
    chances[mode] = 1.0
    for busy in range(mode, count):
        chances[busy + 1] = chances[busy] * load / (busy + 1)
    for busy in range(mode, 0, -1):
        chances[busy - 1] = chances[busy] * busy / load
    if queued:
        chances[count] /= 1 - load / count
    total = 0.0
    for busy in range(count + 1):
        total += chances[busy]
    blocked = chances[count] / total
    share = load / count * (1.0 if queued else 1 - blocked)
    before = 0.0
    for rank in range(count):
        found = 0.0  # the first `rank` units tried are busy, and the next is free
        for busy in range(rank, count):
            found += chances[busy] * (count - busy) / (count - rank)
            chances[busy] *= (busy - rank) / (count - rank)
        if rank:
            steps[rank - 1] = found / (before * share) if before > 1e-250 else 0.0
        before = found
    return float(blocked)


@compiled(error_model="numpy")
def _settle(
    rates: Floats,
    units: Places,
    keeps: Floats,
    reach: Ints,
    corrected: bool,
    queued: bool,
    busy: Floats,
    steps: Floats,
) -> tuple[float, float, float, bool]:
    """Fills `busy` and `steps`. Gives (all busy, offered load, mean job, whether it settled)."""
    count = len(busy)
    offered, backlog, chances = np.empty(count), np.zeros(count), np.empty(count + 1)
    last = np.zeros(count)
    demand = load = pooled = 0.0
    for zone in range(len(rates)):
        if reach[zone]:
            demand += rates[zone]
            load += rates[zone] * keeps[zone, 0]
        for rank in range(reach[zone] if queued else 0):
            backlog[units[zone, rank]] += rates[zone] * keeps[zone, rank] / reach[zone]
            pooled += rates[zone] * keeps[zone, rank] / reach[zone]
    for unit in range(count):
        busy[unit], steps[unit] = load / (load + count), 1.0
    pace, blocked = 1.0, 0.0
    for _ in range(_MOST_ROUNDS):
        if corrected:
            blocked = _correct(load, queued, chances, steps)
        else:
            blocked = 1.0
            for unit in range(count):
                blocked *= busy[unit]
        for unit in range(count):
            offered[unit] = 0.0
        sent = 0.0
        for zone in range(len(rates)):
            chance, total, answered = 1.0, 0.0, 0.0
            for rank in range(count):
                share = busy[units[zone, rank]]
                chances[rank] = chance
                total += chance * (1 - share)
                chance *= share * steps[rank]
                if rank < reach[zone]:
                    answered = total
            # Unscaled, the factors invent calls where busy shares differ, and that feeds itself.
            rate = rates[zone] * (1 - blocked) / total
            sent += rate * answered
            for rank in range(reach[zone]):
                offered[units[zone, rank]] += rate * chances[rank] * keeps[zone, rank]
        waiting = blocked if queued else 0.0
        worked = change = turn = 0.0
        for unit in range(count):
            worked += offered[unit] * (1 - busy[unit])
            aim = (offered[unit] + waiting * backlog[unit]) / (1 + offered[unit])
            move = min(aim, _FULL) - busy[unit]
            turn += (move + 0.5 * last[unit]) * last[unit]
            change, last[unit] = max(change, abs(move)), move
        move = (1 - waiting) * demand * worked / max(sent, _TINY) + waiting * pooled - load
        if max(change, abs(move) / (count + load)) < _SETTLED:
            return blocked, load, load / max(demand, _TINY), True
        # A move that undoes over half of the last one is a swing: take shorter steps.
        pace = max(pace * 0.6, 0.02) if turn < 0 else min(pace * 1.05, 1.0)
        load += pace * move
        for unit in range(count):
            busy[unit] += pace * last[unit]
    return blocked, load, load / max(demand, _TINY), False


@compiled(error_model="numpy")
def solve(
    plans: Ints,
    rates: Floats,
    order: Ints,
    drives: Floats,
    minutes: Floats,
    targets: Floats,
    in_time: Floats,
    corrected: bool,
    queued: bool,
    response: Floats,
    lost: Floats,
    covered: Floats,
) -> tuple[Floats, int]:
    """Fills a row of the last three a plan. Gives the last plan's busy shares, and the failures.

    `in_time` is `System.in_time`, or empty.
    """
    zones, unsettled, busy = len(rates), 0, np.empty(0)
    for row in range(len(plans)):
        plan, count = plans[row], 0
        for station in range(len(plan)):
            count += plan[station]
        units, keeps = np.empty((zones, count), np.uint32), np.empty((zones, count))
        reach, busy, steps = np.empty(zones, np.int64), np.empty(count), np.empty(count)
        homes = _line_up(plan, order, minutes, units, keeps, reach)
        blocked = load = job = 0.0
        if count:
            blocked, load, job, settled = _settle(
                rates, units, keeps, reach, corrected, queued, busy, steps
            )
            unsettled += not settled
        swamped = queued and load >= count
        wait = job / (count - load)  # of a call that has to wait
        for zone in range(zones):
            if not reach[zone] or swamped:
                response[row, zone], covered[row, zone] = np.inf, 0.0
                lost[row, zone] = 0.0 if reach[zone] else 1.0
                continue
            chance = 1.0
            total = answered = driven = reached = later = reached_later = 0.0
            for rank in range(count):
                unit = units[zone, rank]
                share = chance * (1 - busy[unit])
                chance *= busy[unit] * steps[rank]
                total += share
                if rank < reach[zone]:
                    drive = drives[homes[unit], zone]
                    spare = targets[zone] + TOLERANCE_MINUTES - drive
                    sure = in_time[homes[unit], zone] if len(in_time) else 1.0 * (spare >= 0)
                    answered += share
                    driven += share * drive
                    reached += share * sure
                    if queued:
                        later += (wait + drive) / reach[zone]
                        if spare > 0:
                            reached_later += sure * (1 - np.exp(-spare / wait)) / reach[zone]
            at_once = (1 - blocked) * answered / total
            mean, on_time = driven / answered, at_once * reached / answered
            if queued:
                mean = at_once * mean + (1 - at_once) * later
                on_time += (1 - at_once) * reached_later
            response[row, zone], covered[row, zone] = mean, on_time
            lost[row, zone] = 0.0 if queued else max(1 - at_once, 0.0)
        if swamped:
            for unit in range(count):
                busy[unit] = 1.0
    return busy, unsettled
