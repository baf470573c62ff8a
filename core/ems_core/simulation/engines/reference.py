"""The SimPy engine: the readable definition of the simulated world.

Each unit is a process that takes a job, drives, works and comes free. The decisions come from
the same policy functions as in the compiled engine, here run as plain Python, or from the
user's own. On the same calls the two engines agree call by call.
"""

from collections.abc import Generator
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np
import simpy

from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.simulation.calls import Stream
from ems_core.simulation.engines.compiled import fresh_state
from ems_core.simulation.engines.log import LogEntry
from ems_core.simulation.kernels import dispatching, machines, shifts
from ems_core.simulation.kernels.moving_up import needs_move_ups
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NO_FAILURE,
    NONE,
    OFF_DUTY,
    PATIENCE_MINUTES,
    RESPONDING,
    WORKING,
    Array,
    State,
)
from ems_core.simulation.kernels.relocating import give_orders
from ems_core.simulation.kernels.roads import (
    begin_trip,
    minutes_to_post,
    response_minutes,
    slowness,
    source_of,
    way_to_zone,
    with_luck,
)
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.custom import CustomPolicy
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of

Process = Generator[simpy.Event, Any, None]
_FIRST_RANK = 2  # SimPy's own events, such as starting a process, rank 0 and 1


class _Clock(simpy.Environment):
    def at(self, minute: float, rank: int) -> simpy.Event:
        """An event at `minute`. Of those at the same instant, the lowest rank goes first."""
        event = self.event()
        event._ok, event._value = True, None
        self.schedule(event, simpy.events.EventPriority(_FIRST_RANK + rank), minute - self.now)
        return event


class Service:
    def __init__(
        self, scenario: Scenario, plan: Plan, stream: Stream, progress: Progress, logged: bool
    ) -> None:
        operation = self.operation = operation_of(scenario, plan, progress)
        self._arrays = fresh_state(operation, stream)
        self.units, self.outcomes = _objects(self._arrays.units), _objects(self._arrays.outcomes)
        self.requests, self.clock = _objects(stream.requests), _object(self._arrays.clock)
        self.state = self._arrays._replace(units=self.units, outcomes=self.outcomes)
        world, policy = world_of(scenario), operation.policy
        self.roads = world.roads._replace(settings=_object(world.roads.settings))
        self.world = world._replace(roads=self.roads, zones=_objects(world.zones))
        self.policy = policy._replace(rules=_object(policy.rules), hours=_objects(policy.hours))
        self.custom = CustomPolicy(scenario, plan, self.roads, self.units)
        self.move_ups = operation.move_ups
        self.queue: list[int] = []
        self.jobs: dict[int, simpy.Process] = {}
        self.log: list[LogEntry] = []
        self.logged, self.progress = logged, progress
        self.env = _Clock(self.clock.change)
        self.env.process(self._shifts())
        self.env.process(self._calls())

    def final_state(self) -> State:
        for array, objects in (
            (self._arrays.units, self.units),
            (self._arrays.outcomes, self.outcomes),
        ):
            array[:] = [tuple(vars(one).values()) for one in objects]
        return self._arrays

    def _calls(self) -> Process:
        relocating = self.policy.rules.relocates or self.custom.relocates
        finite, happens = self.roads.settings.finite, True
        changed: set[int] = set()
        for index, request in enumerate(self.requests):
            now = request.minute
            if request.first == index:
                yield self.env.at(now, len(self.units) + 1)
                self.progress.check()
                if self.logged:
                    self.progress.report(index / len(self.requests))
                happens = not (finite and machines.is_down(self.state, request.zone, now))
            if not happens:
                self.outcomes[index].available = NO_FAILURE
                continue
            if request.first == index:
                if finite:
                    machines.break_down(self.requests, self.state, index)
                self.clock.latest = index
                self.outcomes[index].available = sum(u.status == AVAILABLE for u in self.units)
            changed |= self._place(index, now)
            if index + 1 == len(self.requests) or self.requests[index + 1].first != request.first:
                changed |= self._move_up(request.first, index + 1, now)
                self._relocate(changed if relocating else set(), now)
                changed = set()

    def _move_up(self, first: int, stop: int, now: float) -> set[int]:
        """Give the orders that an incident calls for. Returns the types to relocate."""
        rules, units = self.policy.rules, self.units
        available = sum(unit.status == AVAILABLE for unit in units)
        if not self.move_ups:
            return set()
        if not needs_move_ups(self.roads, rules, units, first, stop, available, now):
            return set()
        posts = np.array([unit.order for unit in units], dtype=np.int64)
        sent = np.array([unit.request >= first for unit in units])
        held, zone = np.array([unit.held for unit in units]), self.requests[first].zone
        for number, station, cover in self.move_ups.orders(posts, held, sent, zone):
            units[number].order, units[number].cover = station, cover
        return set(range(self.roads.settings.types))

    def _shifts(self) -> Process:
        now = self.clock.change
        while now < self.requests[-1].minute + PATIENCE_MINUTES:
            yield self.env.at(now, len(self.units))
            for number, unit in enumerate(self.units):
                change = shifts.change_duty(self.world, unit, number, now)
                if change == shifts.CAME_ON:
                    self._come_on_duty(number, now)
                elif change == shifts.WENT_OFF:
                    self._note(number, now)
            self._after_shift_change(now)
            now = shifts.next_change(self.policy, now)

    def _come_on_duty(self, number: int, now: float) -> None:
        self._find_work(number, now)

    def _after_shift_change(self, now: float) -> None:
        self._relocate(set(range(self.roads.settings.types)), now)

    def _job(self, number: int, index: int) -> Process:
        """One unit from being sent until it is free, unless it is diverted on the way."""
        unit, request, outcome = self.units[number], self.requests[index], self.outcomes[index]
        try:
            yield self.env.at(unit.arrives, number)
        except simpy.Interrupt:
            return
        now = outcome.arrived = unit.arrives
        incident = self.outcomes[request.first]
        if incident.ends == inf:
            incident.ends = now + request.on_scene
            if self.roads.settings.finite:
                machines.begin_repair(self.state, request, incident.ends)
        leaves, goal, drive = max(incident.ends, now), request.zone, 0.0
        if request.handover >= 0:
            goal = self.world.zones[request.zone].hospital
            drive = self.roads.to_site[request.zone, goal - self.roads.settings.zones]
            drive *= slowness(self.roads, True, leaves)
            drive = with_luck(self.roads, drive, request.hospital_luck)
        self._drive(unit, goal, now, leaves, leaves + drive)
        unit.status, unit.since = WORKING, now
        self._note(number, now)
        now = self.state.events[number] = unit.arrives + max(request.handover, 0.0)
        yield self.env.at(now, number)
        shifts.end_job(self.world, unit, number, outcome, now)
        if unit.status == OFF_DUTY:
            self._note(number, now)
        self._come_free(number, now)

    def _come_free(self, number: int, now: float) -> None:
        unit = self.units[number]
        changed, rules = self._find_work(number, now), self.policy.rules
        if rules.nearest and rules.waits and unit.request == NONE:
            changed |= self._offer_again(now)
        self._relocate(changed | ({unit.type} if unit.status == AVAILABLE else set()), now)

    def _place(self, index: int, now: float) -> set[int]:
        """Find a unit for a request. Returns the types of which fewer are now available."""
        if not self._is_needed(index, now):
            return set()
        if self.custom.dispatches:
            number = self.custom.choose_unit(self.requests[index], now)
        else:
            given = (self.world, self.policy, self.requests, self.state)
            number = dispatching.choose_unit(*given, index, now)
        if number == NONE:
            if self.roads.settings.queue and self.world.zones[self.requests[index].zone].reachable:
                self.queue.append(index)
            else:
                machines.give_up(self.roads.settings, self.requests, self.state, index, now)
            return set()
        unit = self.units[number]
        if unit.status == AVAILABLE:
            self._send(number, index, now)
            return {unit.type}
        if not dispatching.is_diverted(self.policy.rules, self.requests, unit, index):
            if self.policy.rules.nearest:  # it will choose among all that wait by then
                self.queue.append(index)
            else:
                unit.promised = index
            return set()
        bumped = unit.request
        left = self.outcomes[bumped]
        self.outcomes[index].detour = left.detour + now - left.sent
        left.unit, left.detour = NONE, 0.0
        self.jobs[number].interrupt()
        self._send(number, index, now)
        return self._place(bumped, now)

    def _find_work(self, number: int, now: float) -> set[int]:
        """Take the promised request unless a more urgent one waits; else any that waits."""
        unit, rules = self.units[number], self.policy.rules
        promised, unit.promised = unit.promised, NONE
        if unit.status == AVAILABLE:
            limit = inf if promised == NONE else self.requests[promised].priority
            self.queue = [index for index in self.queue if self._is_needed(index, now)]
            ranked = sorted(self._turn(unit, index, now) for index in self.queue)
            able = (i for rank, _, i in ranked if rank < limit and self._can_answer(unit, i, now))
            index = next(able, promised)
            if index != promised:
                self.queue.remove(index)
            elif promised == NONE and rules.waits:
                given = (self.world, self.policy, self.requests, self.state)
                holder = dispatching.promise_to_take(*given, number, now)
                if holder != NONE:
                    index, self.units[holder].promised = self.units[holder].promised, NONE
            if index != NONE and self._is_needed(index, now) and self._can_answer(unit, index, now):
                self._send(number, index, now)
                if index == promised:
                    return set()
        return set() if promised == NONE else self._place(promised, now)

    def _turn(self, unit: Any, index: int, now: float) -> tuple[int, float, int]:
        """A freed unit takes the waiting request for which this is least."""
        request, minutes = self.requests[index], 0.0
        if self.policy.rules.nearest:
            minutes = response_minutes(self.roads, unit, request, now)
        return request.priority, minutes, index

    def _offer_again(self, now: float) -> set[int]:
        """The unit that came free took nothing, so requests that waited for it look elsewhere."""
        changed: set[int] = set()
        for priority in range(len(self.state.queue)):
            line = sorted(i for i in self.queue if self.requests[i].priority == priority)
            self.queue = [index for index in self.queue if index not in line]
            for index in line:
                changed |= self._place(index, now)
        return changed

    def _is_needed(self, index: int, now: float) -> bool:
        request = self.requests[index]
        return bool(now < self.outcomes[request.first].ends or request.handover >= 0)

    def _can_answer(self, unit: Any, index: int, now: float) -> bool:
        return dispatching.minutes_if_able(self.roads, unit, self.requests[index], now) < inf

    def _send(self, number: int, index: int, now: float) -> None:
        unit, request = self.units[number], self.requests[index]
        turnout, drive = way_to_zone(self.roads, unit, request.zone, now)
        drive *= slowness(self.roads, request.sirens, now)
        departs = now + request.delay + turnout
        self._drive(
            unit, request.zone, now, departs, departs + with_luck(self.roads, drive, request.luck)
        )
        unit.status, unit.request, unit.crewed = RESPONDING, index, now + turnout
        unit.post = unit.order = NONE
        self.outcomes[index].unit, self.outcomes[index].sent = number, now
        self.jobs[number] = self.env.process(self._job(number, index))
        self._note(number, now)

    def _relocate(self, types: set[int], now: float) -> None:
        for kind in sorted(types):
            if self.custom.relocates:
                self.custom.give_orders(kind, now)
            give_orders(self.roads, self.policy, self.state, kind, now)
            for number, unit in enumerate(self.units):
                if unit.order != unit.post:
                    self._post(number, now)

    def _post(self, number: int, now: float) -> None:
        unit = self.units[number]
        station = unit.order
        arrives = now + minutes_to_post(self.roads, unit, station, now)
        self._drive(unit, self.roads.settings.zones + station, now, now, arrives)
        moved = unit.post != NONE
        self.outcomes[self.clock.latest].moves += moved
        unit.moves += moved and self._is_counted(now)
        unit.post, unit.turnout = station, self.roads.turnout[source_of(self.roads, unit)]
        self._note(number, now, moved)

    def _drive(self, unit: Any, goal: int, now: float, departs: float, arrives: float) -> None:
        km = begin_trip(self.roads, unit, goal, now, departs, arrives)
        if self._is_counted(now):
            unit.km += km

    def _is_counted(self, now: float) -> bool:
        return bool(self.clock.counted_from <= now < self.clock.counted_to)

    def _note(self, number: int, now: float, moved: bool = False) -> None:
        if self.logged:
            unit = self.units[number]
            trip = (unit.start, unit.goal, unit.departs, unit.arrives)
            self.log.append(LogEntry(now, number, unit.status, *trip, unit.request, moved))


def _objects(array: Array) -> Any:
    """Records as plain objects, which Python reads far faster."""
    names = array.dtype.names or ()
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in array.tolist()]


def _object(record: Any) -> Any:
    return _objects(np.array([record]))[0]
