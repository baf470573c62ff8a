"""The compiled loops of the exact dispatch model.

A state's number has the available units of each station as its digits. Place 0 is outside help,
whose stride is 0, so sending it changes nothing. An action is a pair of places `a <= b`; with one
unit an incident, `a` is always 0. A state's `flows` are the shares of calls that take each action
among the places with a unit available, and where they lead follows from the strides.
"""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled


@compiled(error_model="numpy")
def best_actions(
    first: int,
    last: int,
    units: Ints,
    strides: Ints,
    starts: Ints,
    actions: Ints,
    sent: int,
    shares: Floats,
    score: Floats,
    value: Floats,
    late: Floats,
    flows: Floats,
    late_by_state: Floats,
    score_by_state: Floats,
) -> None:
    """For each state and zone take the action of least score plus value, and add up by action."""
    zones = len(shares)
    best, pick = np.empty(zones), np.zeros(zones, np.int64)
    places, have = np.zeros(len(units), np.int64), np.zeros(len(units), np.int64)
    action_of = np.zeros(actions.size, np.int64)
    for state in range(first, last):
        count, have[0] = 1, sent
        for place in range(1, len(units)):
            here = state // strides[place] % (units[place] + 1)
            if here:
                places[count], have[count] = place, here
                count += 1
        total = have[1:count].sum()
        for zone in range(zones):
            best[zone] = np.inf
        slot = -1
        for a in range(count if sent == 2 else 1):
            for b in range(a, count):
                slot += 1
                flows[starts[state] + slot] = 0.0
                inside = int(a > 0) + int(b > 0)
                if inside != min(sent, total) or (a == b and a > 0 and have[a] < 2):
                    continue
                action_of[slot] = actions[places[a], places[b]]
                row = score[action_of[slot]]
                after = value[state - strides[places[a]] - strides[places[b]]]
                # Free of branches, so that the processor takes several zones at a time.
                for zone in range(zones):
                    cost, least, picked = row[zone] + after, best[zone], pick[zone]
                    pick[zone] = slot if cost < least else picked
                    best[zone] = cost if cost < least else least
        late_sum = score_sum = 0.0
        for zone in range(zones):
            flows[starts[state] + pick[zone]] += shares[zone]
            late_sum += shares[zone] * late[action_of[pick[zone]], zone]
            score_sum += shares[zone] * score[action_of[pick[zone]], zone]
        late_by_state[state], score_by_state[state] = late_sum, score_sum


@compiled(error_model="numpy")
def add_calls(
    units: Ints,
    strides: Ints,
    starts: Ints,
    sent: int,
    flows: Floats,
    value: Floats,
    out: Floats,
    divisor: Floats,
) -> None:
    """Add to `out` the mean value after a call, and divide. With `out` as `value`, a sweep up."""
    have, steps = np.zeros(len(units), np.int64), np.zeros(len(units) + 1, np.int64)
    for state in range(len(out)):
        count = 1
        for place in range(1, len(units)):
            steps[count] = strides[place]
            count += have[place] > 0
        slot, total = np.uint64(starts[state]), 0.0
        for a in range(count if sent == 2 else 1):
            rest = state - steps[a]
            for b in range(a, count):
                total += flows[slot] * value[np.uint64(max(rest - steps[b], 0))]
                slot += np.uint64(1)
        out[state] = (out[state] + total) / divisor[state]
        for place in range(1, len(units)):
            if have[place] < units[place]:
                have[place] += 1
                break
            have[place] = 0


@compiled(error_model="numpy")
def add_returns(
    units: Ints, strides: Ints, rate: float, value: Floats, out: Floats, divisor: Floats
) -> None:
    """Add to `out` the value after each return, by its rate, and divide: the sweep down."""
    busy = np.zeros(len(units), np.int64)
    top = len(out) - 1
    for state in range(top, -1, -1):
        total = 0.0
        for place in range(1, len(units)):
            total += busy[place] * value[np.uint64(min(state + strides[place], top))]
        out[state] = (out[state] + rate * total) / divisor[state]
        for place in range(1, len(units)):
            if busy[place] < units[place]:
                busy[place] += 1
                break
            busy[place] = 0
