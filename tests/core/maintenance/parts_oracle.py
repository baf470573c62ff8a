"""The spare-parts model written out plainly from the thesis, to test the solver against."""

import random
from itertools import product

import numpy as np

from ems_core.maintenance.parts.network import CENTRAL, NONE


def actions(net, name, shelves, machine, condition):
    stocked = [i for i, n in enumerate(shelves) if n]
    near = [i for i in stocked if np.isfinite(net.minutes[i, machine])]
    nothing, central = (NONE, NONE, NONE), (CENTRAL, NONE, NONE)
    if name == "cf":
        closest = min(near, key=lambda i: net.minutes[i, machine], default=CENTRAL)
        return [nothing if condition else (closest, NONE, NONE)]
    sending, moving = [central] + [(x, NONE, NONE) for x in near], [nothing]
    if "r" in name:
        sending += [(x, y, x) for x in near for y in stocked if y != x]
        moving += [(NONE, y, z) for y in stocked for z in range(len(shelves)) if z != y]
    if condition == 0:
        return sending
    return moving + sending * ("p" in name and condition < net.levels)


def act(net, state, machine, action):
    shelves, orders, conditions = map(list, state)
    (x, y, z), own, cost = action, net.settings, 0
    if x == CENTRAL:
        cost += own.central_cost
    elif x != NONE:
        shelves[x] -= 1
        orders[x] += 1
        cost += own.restock_cost + (own.early_cost if conditions[machine] else own.repair_cost)
        late = net.minutes[x, machine] - net.targets[machine]
        if late > 0 and not conditions[machine]:
            cost += own.late_cost + own.late_hour_cost * late / 60
    if x != NONE and conditions[machine]:
        conditions[machine] = net.levels
    if y != NONE:
        shelves[y] -= 1
        shelves[z] += 1
        cost += own.move_cost
    return cost, (tuple(shelves), tuple(orders), tuple(conditions))


def events(net, state):
    """(rate, the machine that changed or None, the new state)."""
    shelves, orders, conditions = state

    def put(values, at, value):
        return (*values[:at], value, *values[at + 1 :])

    for i, count in enumerate(orders):
        if count:
            new = put(shelves, i, shelves[i] + 1), put(orders, i, count - 1), conditions
            yield count / net.restock_minutes, None, new
    for j, c in enumerate(conditions):
        rate, sudden = net.rates[j, c], net.sudden[c]
        for to, chance in [(0, sudden), (c - 1, 1 - sudden)] if c else [(net.levels, 1)]:
            if chance:
                yield rate * chance, j, (shelves, orders, put(conditions, j, to))


def listed_states(states):
    """In the solver's order."""
    net = states.network
    stocks = list(zip(states.shelves.tolist(), states.on_order.tolist(), strict=True))
    return [
        (tuple(shelves), tuple(orders), conditions[::-1])
        for conditions in product(range(net.levels + 1), repeat=net.machines)
        for shelves, orders in stocks
    ]


def value_iteration(net, name, every):
    """(6.3) on the uniformised chain, with its dummy steps."""
    index = {state: at for at, state in enumerate(every)}
    tau = net.stock.sum() / net.restock_minutes + net.machines * net.rates.max()
    rows, chances, firsts, costs, targets = [], [], [], [], []
    for at, state in enumerate(every):
        steps = list(events(net, state))
        for rate, j, new in [*steps, (tau - sum(step[0] for step in steps), None, state)]:
            rows.append(at)
            chances.append(rate / tau)
            firsts.append(len(costs))
            allowed = [] if j is None else actions(net, name, new[0], j, new[2][j])
            for cost, after in [act(net, new, j, a) for a in allowed] or [(0, new)]:
                costs.append(cost)
                targets.append(index[after])
    rows, chances, firsts, costs, targets = map(np.array, (rows, chances, firsts, costs, targets))
    values, factor = np.zeros(len(every)), tau / (tau + net.discount)
    for _ in range(int(np.log(1e-11) / np.log(factor))):
        best = np.minimum.reduceat(costs + values[targets], firsts)
        values = factor * np.bincount(rows, chances * best)
    return values


def discounted_costs(states, policy, runs, seed=0):
    """Simulates event by event from today's stock."""
    net, draw = states.network, random.Random(seed)
    index = {state: at for at, state in enumerate(listed_states(states))}
    known, totals = {}, []
    for _ in range(runs):
        state = tuple(net.stock.tolist()), (0,) * net.warehouses, (net.levels,) * net.machines
        now = total = 0
        while now * net.discount < 8:
            steps = known.get(state) or known.setdefault(state, list(events(net, state)))
            rates = [float(step[0]) for step in steps]
            now += draw.expovariate(sum(rates))
            _, j, state = draw.choices(steps, rates)[0]
            if j is not None:
                cost, state = act(net, state, j, states.actions[policy[j, index[state]]])
                total += cost * np.exp(-net.discount * now)
        totals.append(total)
    return np.array(totals)
