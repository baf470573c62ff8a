"""A moment of a recording as marks on the map, and in words."""

from bisect import bisect_right
from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np

from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import counted, show
from ems_core.relocation.problems import targets_for_type
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import unit_types
from ems_core.scenario.week import DAY_MINUTES
from ems_core.simulation.playback.events import clock, name_of
from ems_core.simulation.playback.recording import CallNow, Level, Moment, Recording, UnitNow
from ems_core.simulation.playback.timeline import Status
from ems_core.studies.shared.wording import plan_name
from ems_desktop.map.live import Live, Pin
from ems_desktop.map.shading import Shading, shade, shade_lateness
from ems_desktop.map.symbols import Symbol
from ems_desktop.map.tokens import Token

_BLUE, _PURPLE = ("#0b4fb3", "#7db8ff"), ("#8a1fb0", "#e6a3ff")
_RED, _INK = ("#d0121b", "#ff7a70"), ("#1b2430", "#f3f5f7")
UNITS = {
    Status.AT_POST: Token("circle", *_BLUE),
    Status.TO_POST: Token("diamond", *_BLUE, "hollow"),
    Status.MOVING_UP: Token("diamond", *_PURPLE),
    Status.RESPONDING: Token("triangle", *_RED),
    Status.ON_SCENE: Token("square", *_INK, radius=6),
    Status.TO_HOSPITAL: Token("plus", *_INK, "hollow"),
    Status.AT_HOSPITAL: Token("plus", *_INK),
    Status.OFF_DUTY: Token("bar", "#6b7480", "#98a2ae"),
}
CALL = Token("star", *_INK, "hollow", 10)
WAITING = Token("star", "#9a5b00", "#ffd23f", "solid", 10)
LATE = Token("cross", *_RED, "solid", 11)
WAS_LATE = LATE._replace(radius=4)
_MOST_LATE_MARKS = 500


def frame(recording: Recording, moment: Moment, shading: Shading | None) -> Live:
    words = recording.scenario.words
    late = bisect_right(recording.late_minutes, moment.minute)
    earlier = recording.late_points[max(late - _MOST_LATE_MARKS, 0) : late].tolist()
    pins = [Pin(WAS_LATE, (x, y)) for x, y in earlier]
    pins += [pin for call in moment.calls for pin in _call_pins(recording.scenario, call)]
    pins += [_unit_pin(unit, words) for unit in moment.units]
    return Live(when(recording, moment.minute), pins, _key(words), shading)


@cache
def _key(words: Vocabulary) -> list[tuple[Symbol | Token, str]]:
    unused = (Status.TO_HOSPITAL, Status.AT_HOSPITAL) if words.maintenance else ()
    key: list[tuple[Symbol | Token, str]] = [
        (token._replace(radius=6), name_of(status, words).capitalize())
        for status, token in UNITS.items()
        if status not in unused
    ]
    key += [
        (CALL._replace(radius=6), words("{Call}")),
        (WAITING._replace(radius=6), "Waiting"),
        (LATE._replace(radius=7), "Late"),
        (WAS_LATE, "Was late"),
        (Symbol("station", 0, 7), words("{Station}")),
    ]
    if words.maintenance:
        return [
            *key,
            (Symbol("warehouse", 0, 7), "Warehouse"),
            (Symbol("machine", 0, 6), "Machine"),
        ]
    return [*key, (Symbol("hospital", 0, 8), "Hospital")]


def _call_pins(scenario: Scenario, call: CallNow) -> list[Pin]:
    text = scenario.words(
        "{Call} {number} {in|at} {place}: {state}",
        number=call.number,
        place=scenario.zones[scenario.zone_index[call.zone]].label,
        state=name_of(call.state, scenario.words),
    )
    if call.late:
        text += ", late"
    if call.state != "waiting":
        return [Pin(LATE if call.late else CALL, call.point, text)]
    pins = [Pin(WAITING, call.point, text)]
    if call.late:
        pins.append(Pin(LATE._replace(radius=7), call.point))
    return pins


def _unit_pin(unit: UnitNow, words: Vocabulary) -> Pin:
    text = f"{unit.id}: {name_of(unit.status, words)} ({unit.place})"
    return Pin(UNITS[unit.status], unit.point, text, unit.goal, steps_aside=True)


def coverage(recording: Recording, minute: float, unit_type: str | None) -> Shading:
    """Its legend is the same at every moment, so that the map keeps still."""
    scenario, minutes = recording.scenario, recording.response_minutes(minute, unit_type)
    kinds = [at for at, name in enumerate(unit_types(scenario)) if unit_type in (None, name)]
    targets = np.min([targets_for_type(scenario, kind) for kind in kinds], axis=0)
    shares = scenario.demand_shares.copy()
    shares[recording.down_at(minute)] = 0  # a machine that is down cannot fail
    covered = float(shares @ (minutes <= targets + TOLERANCE_MINUTES) / (shares.sum() or 1.0))
    note = scenario.words("{covered:.0%} of {demand|failures} in time", covered=covered)
    title, capped = "Response time now", np.minimum(minutes, 1e9)
    title += "" if unit_type is None else f" ({unit_type or 'untyped'})"
    if (targets == targets[0]).all():
        shading = shade(title, capped, "minutes", pivot=float(targets[0]), note=note)
        return replace(shading, values=minutes)
    shading = shade_lateness(f"{title}, against target", capped - targets, note)
    return replace(shading, values=minutes - targets)


def when(recording: Recording, minute: float) -> str:
    """ "Tuesday 07:05", with the date if the calls are recorded ones."""
    day, time = clock(minute)
    calls, stretch = recording.scenario.recorded, recording.stretch
    if calls is None or not stretch.replay:
        return f"{day} {time}"
    weeks = int(calls.minutes[0] // (7 * DAY_MINUTES)) + stretch.week - 1
    date = calls.monday + timedelta(weeks=weeks, days=minute // DAY_MINUTES)
    return f"{day} {date.day} {date:%b %Y} {time}"


def heading(recording: Recording, remark: str) -> str:
    calls = "Recorded" if recording.stretch.replay else "Simulated"
    with recording.scenario.words.speaking():
        name = plan_name(recording.plan)
    return f"{calls} week {recording.stretch.week}: {name[0].lower()}{name[1:]}{remark}"


def state_words(moment: Moment, words: Vocabulary) -> str:
    waiting = sum(call.state == "waiting" for call in moment.calls)
    noun, state = ("machine", "down") if words.maintenance else ("call", "open")
    calls = f"{counted(len(moment.calls), noun)} {state}"
    if waiting:
        calls += f", {waiting} waiting"
    return " · ".join(
        [*(_level_words(level, len(moment.levels)) for level in moment.levels), calls]
    )


def _level_words(level: Level, types: int) -> str:
    name = f"{level.unit_type or 'Untyped'}: " if types > 1 else ""
    if level.table is None:
        return f"{name}{level.available_units} available"
    period = f" ({level.table.period})" if level.table.period else ""
    return f"{name or 'Table '}level {level.available_units}{period}"


def total_words(moment: Moment, words: Vocabulary) -> str:
    calls, late, mean, moves = moment.totals
    share = f" ({show(late / calls, 'share')})" if calls else ""
    response = "" if mean is None else f", mean {mean:.1f} min"
    return words(
        "So far {count:calls}, {late:,} late{share}{response}, {moves:move_ups}",
        count=calls,
        late=late,
        share=share,
        response=response,
        moves=moves,
    )
