"""The decisions of a learned policy: each option is tried, and the lowest value wins.

The options are those of D. Usanov, Emergency Response Networks (2020), section 4.3.1, less any
that could leave a machine waiting for ever.
"""

from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.basis import drop_survey, forget, setting_out, survey, value_of
from ems_core.simulation.kernels.jit import entry
from ems_core.simulation.kernels.look_ahead import sampled_value
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.pointers import by_reference
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NONE,
    OFF_DUTY,
    RESPONDING,
    Array,
    Record,
)
from ems_core.simulation.kernels.situation import TOLERANCE, Learner

_TIE = 1e-7


@kernel
def observe(engineers: Array, machines: Array, requests: Array, units: Array, now: float) -> None:
    """Bring a situation up to date with the simulator."""
    for machine in machines:
        machine.state = s.UP
        if machine.request != NONE:
            _see_failure(machine, s.WAITING, requests[machine.request], now)
    for number in range(len(units)):
        unit, engineer = units[number], engineers[number]
        engineer.origin = engineer.place = unit.goal
        if unit.status == OFF_DUTY:
            engineer.status, engineer.left = s.OFF, 0.0
        elif unit.status == AVAILABLE:
            engineer.status, engineer.origin = s.IDLE, unit.start
            engineer.left = max(unit.arrives - now, 0.0)
        else:
            there = unit.arrives if unit.status == RESPONDING else unit.since
            engineer.status, engineer.left = s.BUSY, max(there - now, 0.0)
            _see_failure(machines[unit.goal], s.TAKEN, requests[unit.request], now)


@kernel
def _see_failure(machine: Record, state: int, request: Record, now: float) -> None:
    machine.state, machine.waited = state, now - request.minute
    machine.target, machine.types = request.target, request.types


@entry
def decide_from_python(learner: Learner, event: int, subject: int) -> tuple[int, int]:
    return decide(by_reference(learner), event, subject)


@large_kernel
def decide(learner: Learner, event: int, subject: int) -> tuple[int, int]:
    """The best of `learner.options`, and how many there are. `subject` is the machine that has
    failed, or the engineer who has ended a repair or reached a base.
    """
    draw = _first_draw(learner)
    drop_survey(learner)
    if event == s.FAILURE:
        count = _weigh_engineers(learner, subject, draw)
    else:
        count = _weigh_work(learner, event, subject, draw)
    return _best(learner, count), count


@kernel
def _first_draw(learner: Learner) -> int:
    """All options meet the same samples, and a situation always gets the same answer."""
    mixed = 0
    for engineer in learner.now.engineers:
        mixed = (mixed * 131 + engineer.place * (engineer.status != s.OFF)) % 1_000_003
    return mixed


@kernel
def _best(learner: Learner, count: int) -> int:
    best = 0
    for at in range(1, count):
        if learner.options[at].value < learner.options[best].value - _TIE:
            best = at
    return best


@large_kernel
def _weigh(
    learner: Learner, count: int, sent: int, machine: int, mover: int, base: int, draw: int
) -> int:
    """Add an option that has just been put into the situation."""
    option = learner.options[count]
    option.engineer, option.machine, option.mover, option.base = sent, machine, mover, base
    if learner.network.terms.samples:
        option.value = sampled_value(learner, draw)
    else:
        option.value = value_of(learner, learner.now, mover if mover != NONE else max(sent, 0))
    return count + 1


@large_kernel
def _weigh_engineers(learner: Learner, k: int, draw: int) -> int:
    """With the look-ahead every pair of a dispatch and a move is tried, as in the paper.
    Without it, moves are tried only after the best dispatch.
    """
    count, jointly = 0, learner.network.terms.samples > 0
    survey(learner)
    for number in range(len(learner.now.engineers)):
        if learner.now.engineers[number].status == s.IDLE and _can_go(learner, number, k):
            forget(learner)
            count = _weigh_job(learner, count, number, k, jointly, draw)
    if not count or _is_looked_after(learner, k, NONE):
        forget(learner)
        count = _weigh(learner, count, NONE, NONE, NONE, NONE, draw)
    chosen = learner.options[_best(learner, count)].engineer
    if chosen != NONE and not jointly:
        forget(learner)
        count = _weigh_job(learner, count, chosen, k, True, draw)
    return count


@large_kernel
def _weigh_job(learner: Learner, count: int, number: int, k: int, moves: bool, draw: int) -> int:
    network, now = learner.network, learner.now
    engineer = now.engineers[number]
    place, left = engineer.place, engineer.left
    start, behind = setting_out(network, engineer, left)
    there, before = network.to_machine[place, k], network.to_machine[engineer.origin, k]
    engineer.left = start + there + behind * (before - there)
    engineer.status, engineer.place, now.machines[k].state = s.BUSY, k, s.TAKEN
    if network.terms.samples or not moves:  # else it has been weighed already
        count = _weigh(learner, count, number, k, NONE, NONE, draw)
    if moves:
        survey(learner)
    for mover in range(len(now.engineers) if moves else 0):
        other = now.engineers[mover]
        if other.status == s.IDLE and other.left <= 0 and not other.stays:
            forget(learner)
            count = _weigh_bases(learner, count, number, k, mover, place, draw)
    engineer.status, engineer.place, engineer.left = s.IDLE, place, left
    now.machines[k].state = s.WAITING
    return count


@large_kernel
def _weigh_bases(
    learner: Learner, count: int, sent: int, k: int, mover: int, gap: int, draw: int
) -> int:
    """A move is to a base near the `gap` that the engineer sent has left."""
    network, engineer = learner.network, learner.now.engineers[mover]
    place, origin, machines = engineer.place, engineer.origin, len(network.rates)
    for base in range(len(network.room)):
        if gap != NONE and network.to_base[gap, base] > network.near[gap]:
            continue
        fits = base == engineer.home if engineer.stays else _has_room(learner, base)
        if fits and machines + base != place:
            engineer.place, engineer.origin = machines + base, place
            engineer.left = network.to_base[place, base]
            count = _weigh(learner, count, sent, k, mover, base, draw)
            engineer.place, engineer.origin, engineer.left = place, origin, 0.0
    return count


@kernel
def _has_room(learner: Learner, base: int) -> bool:
    room, place = learner.network.room[base], len(learner.network.rates) + base
    if room < len(learner.now.engineers):
        for engineer in learner.now.engineers:
            room -= engineer.status == s.IDLE and engineer.place == place and not engineer.stays
    return bool(room > 0)


@large_kernel
def _weigh_work(learner: Learner, event: int, number: int, draw: int) -> int:
    machines, count, highest = learner.now.machines, 0, 0
    for k in range(len(machines)):
        highest = max(highest, urgency(learner, number, k))
    forget(learner)
    for k in range(len(machines) if highest else 0):
        if urgency(learner, number, k) == highest:
            count = _weigh_job(learner, count, number, k, False, draw)
    if highest > 1:
        return count
    if event == s.REPAIRED:
        count = _weigh_bases(learner, count, NONE, NONE, number, NONE, draw)
    if event == s.AT_BASE:
        forget(learner)
        count = _weigh(learner, count, NONE, NONE, NONE, NONE, draw)
    elif not count:  # every base is full
        home = learner.now.engineers[number].home
        count = _weigh(learner, count, NONE, NONE, number, home, draw)
    return count


@large_kernel
def urgency(learner: Learner, number: int, k: int) -> int:
    """0: no job for this engineer. 1: it may wait. 2: nobody else would be asked about it.
    More: it has waited too long, and one more for each time over.
    """
    machine = learner.now.machines[k]
    if machine.state != s.WAITING or not _can_go(learner, number, k):
        return 0
    overdue = int(machine.waited / learner.network.terms.longest_wait + TOLERANCE)
    if overdue:
        return 2 + overdue
    return 1 if _is_looked_after(learner, k, number) else 2


@kernel
def _can_go(learner: Learner, number: int, k: int) -> bool:
    engineer = learner.now.engineers[number]
    suits = learner.now.machines[k].types >> engineer.type & 1
    return bool(suits and learner.network.to_machine[engineer.place, k] < s.FAR)


@kernel
def _is_looked_after(learner: Learner, k: int, apart: int) -> bool:
    """Whether another engineer who could take the machine has a decision coming."""
    for number in range(len(learner.now.engineers)):
        engineer = learner.now.engineers[number]
        active = engineer.status == s.BUSY or engineer.left > 0
        if active and number != apart and _can_go(learner, number, k):
            return True
    return False
