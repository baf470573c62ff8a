"""The engine's log as what each unit did, and what became of each call."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from math import inf
from typing import NamedTuple

import numpy as np

from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.simulation.calls import Stream, priorities_of
from ems_core.simulation.engines.log import LogEntry
from ems_core.simulation.kernels import records
from ems_core.simulation.kernels.records import NO_FAILURE, NONE, State
from ems_core.simulation.world import outside_minutes


class Status(StrEnum):
    AT_POST = "at post"
    TO_POST = "driving to a post"
    MOVING_UP = "moving up"
    RESPONDING = "responding"
    ON_SCENE = "on scene"
    TO_HOSPITAL = "to hospital"
    AT_HOSPITAL = "at hospital"
    OFF_DUTY = "off duty"


AVAILABLE = (Status.AT_POST, Status.TO_POST, Status.MOVING_UP)


class Spell(NamedTuple):
    """What a unit does from `minute` until its next spell. Places are as in `kernels.records`."""

    minute: float
    unit: int
    status: Status
    start: int
    goal: int
    departs: float
    arrives: float
    call: int | None  # its number


class Incident(NamedTuple):
    number: int  # from 1; those of the warm-up are 0 and less
    minute: float
    zone: int
    priority: int
    due: float  # when its target runs out
    reached: float  # by the first unit, or by mutual aid; infinity if never
    closed: float
    lost: bool  # none of our units came

    @property
    def late(self) -> bool:
        return self.reached > self.due + TOLERANCE_MINUTES


def incidents_of(
    scenario: Scenario, stream: Stream, state: State, zero: float
) -> tuple[list[Incident], list[int]]:
    """The calls, with minutes counted from `zero`; and for each request its call's number."""
    requests, outcomes, outside = stream.requests, state.outcomes, outside_minutes(scenario)
    firsts = np.unique(requests["first"][outcomes["available"] != NO_FAILURE])
    own = np.searchsorted(firsts, requests["first"], side="right") - 1
    numbers = np.arange(len(firsts)) - np.searchsorted(firsts, stream.start) + 1
    calls, ends = requests[firsts], outcomes["ends"][firsts] - zero
    minutes, lost = calls["minute"] - zero, ends == inf
    due = minutes + calls["target"]
    arrived = np.minimum.reduceat(outcomes["arrived"], firsts) - zero
    reached = np.where(lost, minutes + (outside or inf), arrived)
    closed = np.where(lost, reached if outside else due, ends)
    if scenario.is_maintenance:  # a failure is open for as long as its machine is down
        closed = state.repaired[firsts] - zero
    priorities = np.array(priorities_of(scenario))[calls["priority"]]
    columns = (numbers, minutes, calls["zone"], priorities, due, reached, closed, lost)
    return list(map(Incident, *(column.tolist() for column in columns))), numbers[own].tolist()


def spells_of(
    scenario: Scenario, log: Sequence[LogEntry], numbers: Sequence[int], zero: float
) -> list[list[Spell]]:
    """For each unit, in order of time. All start off duty at home."""
    homes = (len(scenario.zones) + scenario.homes).tolist()
    spells = [
        [Spell(-inf, unit, Status.OFF_DUTY, home, home, -inf, -inf, None)]
        for unit, home in enumerate(homes)
    ]
    for entry in log:
        own, call = spells[entry.unit], None if entry.request == NONE else numbers[entry.request]
        while own[-1].minute > entry.minute - zero:  # foreseen, but a new order came first
            own.pop()
        for minute, status, start, goal in _phases(entry, len(scenario.zones)):
            times = entry.departs - zero, entry.arrives - zero
            own.append(Spell(minute - zero, entry.unit, status, start, goal, *times, call))
    return spells


def _phases(entry: LogEntry, zones: int) -> Iterator[tuple[float, Status, int, int]]:
    now, start, goal = float(entry.minute), int(entry.start), int(entry.goal)
    if entry.status == records.OFF_DUTY:
        yield now, Status.OFF_DUTY, goal, goal
    elif entry.status == records.RESPONDING:
        yield now, Status.RESPONDING, start, goal
    elif entry.status == records.WORKING:
        yield now, Status.ON_SCENE, start, start
        if goal >= zones:
            yield float(entry.departs), Status.TO_HOSPITAL, start, goal
            yield float(entry.arrives), Status.AT_HOSPITAL, goal, goal
    else:
        if entry.moved or entry.arrives > now:
            yield now, Status.MOVING_UP if entry.moved else Status.TO_POST, start, goal
        yield float(entry.arrives), Status.AT_POST, goal, goal
