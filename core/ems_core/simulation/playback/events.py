"""The event log as a planner reads it: one row for each thing that happens."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ems_core.scenario import Scenario
from ems_core.scenario.week import DAYS
from ems_core.simulation.playback.timeline import Incident, Spell, Status

_DOING = {
    Status.AT_POST: "is posted at",
    Status.TO_POST: "is free, and drives to",
    Status.MOVING_UP: "moves up to",
    Status.RESPONDING: "is sent to call {call} in",
    Status.ON_SCENE: "is on scene at call {call} in",
    Status.TO_HOSPITAL: "drives to",
    Status.AT_HOSPITAL: "hands over at",
    Status.OFF_DUTY: "goes off duty at",
}
_HAPPENING = {
    "call": "comes in",
    "late": "is late",
    "reached": "is reached after {minutes:.1f} min",
    "lost": "gets none of our units",
}


class Event(NamedTuple):
    minute: float
    event: str  # a unit's new status, or "call", "late", "reached" or "lost"
    unit: str  # its id
    call: int | None
    priority: int | None
    place_id: str
    place: str
    response_minutes: float | None = None  # with "reached"
    ongoing: bool = False  # it began before the log did

    def __str__(self) -> str:
        if self.event in _HAPPENING:
            what = _HAPPENING[self.event].format(minutes=self.response_minutes)
            return f"Call {self.call} in {self.place} {what}."
        return f"{self.unit} {_DOING[Status(self.event)].format(call=self.call)} {self.place}."


def clock(minute: float, *, seconds: bool = False) -> tuple[str, str]:
    """The weekday, and the time as "07:05"."""
    minutes, second = divmod(int(minute * 60 + 1e-6), 60)
    day, rest = divmod(minutes, 24 * 60)
    return DAYS[day % 7], f"{rest // 60:02}:{rest % 60:02}" + f":{second:02}" * seconds


def events_of(
    scenario: Scenario,
    names: Sequence[str],
    spells: Sequence[Sequence[Spell]],
    incidents: Sequence[Incident],
    begins: float,
) -> list[Event]:
    """Opens with what each unit is already doing. At one instant a call precedes its units."""
    ids = [place.id for place in (*scenario.zones, *scenario.stations, *scenario.hospitals)]
    priorities: dict[int | None, int] = {call.number: call.priority for call in incidents}

    def of_unit(spell: Spell) -> Event:
        who = scenario.fleet[spell.unit].id, spell.call, priorities.get(spell.call)
        where = ids[spell.goal], names[spell.goal]
        minute = max(spell.minute, begins)
        ongoing = spell.minute < begins
        return Event(minute, spell.status.value, *who, *where, ongoing=ongoing)

    def of_call(call: Incident) -> Iterator[Event]:
        where = ids[call.zone], names[call.zone]
        event = Event(call.minute, "call", "", call.number, call.priority, *where)
        yield event
        if call.lost:
            yield event._replace(event="lost")
        if call.late:
            yield event._replace(minute=call.due, event="late")
        if call.reached < inf:
            took = call.reached - call.minute
            yield event._replace(minute=call.reached, event="reached", response_minutes=took)

    events = [event for call in incidents if call.number > 0 for event in of_call(call)]
    for own in spells:
        events += map(of_unit, own[bisect_left(own, begins, key=lambda spell: spell.minute) - 1 :])
    return sorted(events, key=lambda e: (e.minute, not e.ongoing, e.event == "reached"))
