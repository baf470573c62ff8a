"""The sampled look-ahead of D. Usanov, Emergency Response Networks (2020), equation (5.3)."""

from math import exp, inf, log

from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.basis import forget, next_arrivals, value_of
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.situation import TOLERANCE, Learner


@large_kernel
def sampled_value(learner: Learner, first_draw: int) -> float:
    """The mean, over sampled next events, of the cost until then and the value after it."""
    network, now, terms = learner.network, learner.now, learner.network.terms
    rate, arrival = 0.0, next_arrivals(now)[0]
    for k in range(len(now.machines)):
        rate += terms.failure_rate * network.rates[k] * (now.machines[k].state == s.UP)
    for engineer in now.engineers:
        rate += terms.repair_rate * (engineer.status == s.BUSY and engineer.left <= 0)
    total = 0.0
    for sample in range(terms.samples):
        draw = network.draws[(first_draw + sample) % len(network.draws)]
        random = -log(1 - draw[0]) / rate if rate > 0 else inf
        minutes = min(random, arrival) if min(random, arrival) < inf else 0.0
        total += _pass_time(learner, minutes)
        if random < arrival:
            _happen(learner, draw[1] * rate)
        forget(learner)
        total += exp(-terms.discount * minutes) * value_of(learner, learner.next, 0)
    return float(total / terms.samples)


@kernel
def _pass_time(learner: Learner, minutes: float) -> float:
    """Make `next` the present some minutes on, and return the cost of those minutes (5.2)."""
    now, later, cost = learner.now, learner.next, 0.0
    for k in range(len(now.machines)):
        later.machines[k] = now.machines[k]
        if now.machines[k].state == s.WAITING:
            cost += _wait(learner, k, minutes)
    for number in range(len(now.engineers)):
        later.engineers[number] = now.engineers[number]
        engineer = later.engineers[number]
        if engineer.status == s.BUSY and engineer.left > 0:
            cost += _wait(learner, engineer.place, minutes)
        engineer.left = max(engineer.left - minutes, 0.0)
    return cost


@kernel
def _wait(learner: Learner, k: int, minutes: float) -> float:
    machine = learner.next.machines[k]
    was_in_time = machine.waited < machine.target
    machine.waited += minutes
    beyond = machine.waited - machine.target
    if beyond <= TOLERANCE:
        return 0.0
    return float(was_in_time + learner.network.terms.delay_cost * min(minutes, beyond))


@kernel
def _happen(learner: Learner, pick: float) -> None:
    """A failure or the end of a repair: the one at `pick` along their summed rates."""
    network, later = learner.network, learner.next
    for k in range(len(later.machines)):
        machine = later.machines[k]
        pick -= network.terms.failure_rate * network.rates[k] * (machine.state == s.UP)
        if pick < 0:
            machine.state, machine.waited, machine.target = s.WAITING, 0.0, network.targets[k]
            return
    for engineer in later.engineers:
        pick -= network.terms.repair_rate * (engineer.status == s.BUSY and engineer.left <= 0)
        if pick < 0:
            engineer.status, later.machines[engineer.place].state = s.IDLE, s.UP
            return
