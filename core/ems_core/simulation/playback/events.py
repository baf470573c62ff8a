"""The event log as a planner reads it: one row for each thing that happens."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ems_core.base.vocabulary import EMERGENCY_WORDS, Vocabulary
from ems_core.scenario import Scenario
from ems_core.scenario.week import DAYS
from ems_core.simulation.playback.timeline import Incident, Spell, Status

_SENTENCES = {
    Status.AT_POST: "{id} is posted at {place}.",
    Status.TO_POST: "{id} is free, and drives to {place}.",
    Status.MOVING_UP: "{id} {moves up|relocates} to {place}.",
    Status.RESPONDING: "{id} is sent to {call} {number} {in|at} {place}.",
    Status.ON_SCENE: "{id} is {on scene at|working on} {call} {number} {in|at} {place}.",
    Status.TO_HOSPITAL: "{id} drives to {place}.",
    Status.AT_HOSPITAL: "{id} hands over at {place}.",
    Status.OFF_DUTY: "{id} goes off duty at {place}.",
    "call": "{Call} {number} {in|at} {place} comes in.",
    "late": "{Call} {number} {in|at} {place} is late.",
    "reached": "{Call} {number} {in|at} {place} is reached after {minutes:.1f} min.",
    "lost": "{Call} {number} {in|at} {place} gets none of our {units}.",
}
# A recording holds the same values for every service. These ones are shown in its own words.
_NAMES = {
    Status.MOVING_UP: "{moving up|relocating}",
    Status.ON_SCENE: "{on_scene}",
    Status.TO_HOSPITAL: "to {hospital}",
    Status.AT_HOSPITAL: "at {hospital}",
    "call": "{call}",
    "unit on its way": "{unit} on its way",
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
        return self.sentence(EMERGENCY_WORDS)

    def sentence(self, words: Vocabulary) -> str:
        return words(
            _SENTENCES[self.event],
            id=self.unit,
            number=self.call,
            place=self.place,
            minutes=self.response_minutes,
        )


def name_of(value: str, words: Vocabulary) -> str:
    """What a service calls a unit's status, a call's state or a kind of event."""
    return words(_NAMES[value]) if value in _NAMES else str(value)


def clock(minute: float, *, seconds: bool = False) -> tuple[str, str]:
    """The weekday, and the time as "07:05"."""
    minutes, second = divmod(int(minute * 60 + 1e-6), 60)
    day, rest = divmod(minutes, 24 * 60)
    time = f"{rest // 60:02}:{rest % 60:02}"
    return DAYS[day % 7], f"{time}:{second:02}" if seconds else time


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
