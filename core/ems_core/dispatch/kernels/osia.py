"""OSIA's work for one state.

Each unit is a loss queue of its own. The states a dispatch can lead to are worked out side by
side, as the columns of units x cases arrays, so that the inner loops use vector instructions.
"""

import numpy as np
from numpy.typing import NDArray

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled

_NEGLIGIBLE = 1e-6  # a zone's order is followed until an incident goes further this rarely
_TOLERANCE = 1e-3  # of the fixed point, as a share of a unit's requests and returns
_MAX_ROUNDS = 50


# These liberties allow vector sums, and keep infinities.
_compiled = compiled(fastmath={"contract", "reassoc", "arcp"}, error_model="numpy")


@_compiled
def _busy_chances(away: Floats, demand: Floats, return_rate: float, horizon: float) -> Floats:
    """Equations (9) to (12) in closed form: each unit's mean chance of being busy."""
    busy = np.empty_like(away)
    for unit in range(away.shape[0]):
        for case in range(away.shape[1]):
            pace = demand[unit, case] + return_rate
            steady = demand[unit, case] / pace
            chance = steady + (away[unit, case] - steady) / (pace * horizon)
            busy[unit, case] = min(max(chance, 1e-9), 1.0)
    return busy


@_compiled
def _settle(
    away: Floats,
    demand: Floats,
    order: Ints,
    depth: Ints,
    rates: Floats,
    sent: int,
    return_rate: float,
    horizon: float,
) -> Floats:
    """The fixed point of the requests for each unit, starting from `demand`.

    A unit is asked for when fewer than `sent` of the closer ones are available.
    """
    units, cases = away.shape
    none, one = np.empty(cases), np.empty(cases)
    second = sent - 1.0
    for _ in range(_MAX_ROUNDS):
        busy = _busy_chances(away, demand, return_rate, horizon)
        asked = np.zeros((units, cases))
        for zone in range(len(rates)):
            for case in range(cases):
                none[case], one[case] = rates[zone], 0.0
            for rank in range(depth[zone]):
                chances, requests = busy[order[zone, rank]], asked[order[zone, rank]]
                for case in range(cases):
                    p = chances[case]
                    requests[case] += none[case] + second * one[case]
                    one[case] = one[case] * p + none[case] * (1 - p)
                    none[case] *= p
        change = 0.0
        for unit in range(units):
            for case in range(cases):
                step = abs(asked[unit, case] - demand[unit, case])
                change = max(change, step / (asked[unit, case] + return_rate))
        demand = asked
        if change < _TOLERANCE:
            break
    return demand


@_compiled
def _late_rate(
    busy: Floats, station_of: Ints, order: Ints, depth: Ints, rates: Floats, late: Floats, sent: int
) -> Floats:
    """Late arrivals a minute under closest-first, when units are busy independently."""
    units, cases = busy.shape
    outside = late.shape[1] - 1
    odds = np.ones((units + 1, cases))  # of being available; the last row is outside help
    for unit in range(units):
        for case in range(cases):
            odds[unit, case] = 1 / busy[unit, case] - 1
    total, none, cost = np.zeros(cases), np.empty(cases), np.empty(cases)
    for zone in range(len(rates)):
        none[:] = rates[zone]
        for rank in range(depth[zone] + (depth[zone] == units)):
            # The unit at this rank is the last one sent; at the end of the order, outside help.
            last = order[zone, rank] if rank < units else units
            chances = late[zone, station_of[last] if rank < units else outside]
            if sent == 1:
                cost[:] = chances[0]
            else:
                cost[:] = chances[outside] if rank == units else 0.0
                for earlier in range(rank):
                    first = order[zone, earlier]
                    chance, weight = chances[station_of[first]], odds[first]
                    for case in range(cases):
                        cost[case] += chance * weight[case]
            if rank < units:
                weight = busy[last]
                for case in range(cases):
                    none[case] *= weight[case]
            weight = odds[last]
            for case in range(cases):
                total[case] += none[case] * weight[case] * cost[case]
    return total


@_compiled
def _depths(busy: Floats, order: Ints, sent: int) -> Ints:
    """How far down each zone's order an incident may have to go."""
    depth = np.zeros(len(order), dtype=np.int64)
    for zone in range(len(order)):
        none, one = 1.0, 0.0
        while depth[zone] < order.shape[1] and none + (sent - 1) * one > _NEGLIGIBLE:
            p = busy[order[zone, depth[zone]], 0]
            none, one = none * p, one * p + none * (1 - p)
            depth[zone] += 1
        depth[zone] = min(depth[zone] + 1, order.shape[1])  # a dispatch takes some away
    return depth


@_compiled
def _moves(turn: Ints, station_of: Ints, sent: int) -> tuple[Ints, Ints]:
    """The units that may go, and each possible dispatch as two places in that list.

    Place 0 is nobody.
    """
    ready = np.full(len(turn) + 1, -1, dtype=np.int64)
    moves = np.zeros(((len(turn) + 1) ** 2, 2), dtype=np.int64)
    listed, count = 1, 0
    for unit in range(len(turn)):
        if not 0 <= turn[unit] < sent:
            continue
        ready[listed] = unit
        for other in range(listed):
            if sent == 1 or other == 0:
                allowed = sent == 1 and other == 0
            elif turn[unit] == 0:
                allowed = turn[ready[other]] == 0
            else:
                allowed = station_of[ready[other]] == station_of[unit]
            if allowed:
                moves[count, 0], moves[count, 1] = listed, other
                count += 1
        listed += 1
    return ready[:listed], moves[:count]


@_compiled
def _best(
    turn: Ints, station_of: Ints, order: Ints, late: Floats, future: Floats, sent: int
) -> NDArray[np.int16]:
    """By zone, the least lateness now plus `future`. Closer units come first and win ties."""
    chosen = np.full((len(order), sent), late.shape[1] - 1, dtype=np.int16)
    stations = np.empty(len(turn), dtype=np.int64)
    for zone in range(len(order)):
        least, count = np.inf, 0
        for unit in order[zone]:
            if not 0 <= turn[unit] < sent:
                continue
            station = station_of[unit]
            if count == 0:
                chosen[zone, 0] = station
            for earlier in range(count if sent == 2 else 1):
                first = stations[earlier] if sent == 2 else station
                column = station if sent == 2 else 0
                cost = late[zone, first, column] + future[first, column]
                if cost < least - 1e-12:
                    least = cost
                    chosen[zone, 0], chosen[zone, sent - 1] = first, station
            stations[count] = station
            count += 1
    return chosen


def decide(
    turn: Ints,
    station_of: Ints,
    order: Ints,
    rates: Floats,
    late: Floats,
    sent: int,
    return_rate: float,
    horizon: float,
) -> NDArray[np.int16]:
    """Zones x `sent`: the stations that send. With one sent, `late` has a last axis of one."""
    future = np.zeros(late.shape[1:])
    ready, moves = _moves(turn, station_of, sent)
    if len(moves) > 1:
        queue = return_rate, horizon
        away = (turn < 0).astype(np.float64)[:, None]
        depth = np.full(len(rates), len(turn), dtype=np.int64)
        demand = _settle(away, np.zeros_like(away), order, depth, rates, sent, *queue)
        depth = _depths(_busy_chances(away, demand, *queue), order, sent)
        away = away + (np.arange(len(turn))[:, None] == ready)
        demand = _settle(away, demand.repeat(len(ready), 1), order, depth, rates, sent, *queue)
        # Two units leaving shift the requests by the sum of what each would shift alone.
        away, demand = (
            np.maximum(each.take(moves[:, 0], 1) + each.take(moves[:, 1], 1) - each[:, :1], 0)
            for each in (away, demand)
        )
        busy = _busy_chances(away, demand, *queue)
        cost = horizon * _late_rate(busy, station_of, order, depth, rates, late, sent)
        first, second = station_of[ready[moves]].T
        if sent == 2:
            future[first, second] = future[second, first] = cost
        else:
            future[first, 0] = cost
    return _best(turn, station_of, order, late, future, sent)
