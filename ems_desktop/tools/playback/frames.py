"""A moment of a recording as marks on the map, and in words."""

from bisect import bisect_right
from dataclasses import replace
from datetime import timedelta

import numpy as np

from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import counted, show
from ems_core.relocation.problems import targets_for_type
from ems_core.scenario import TOLERANCE_MINUTES
from ems_core.scenario.operation import unit_types
from ems_core.scenario.week import DAY_MINUTES
from ems_core.simulation.playback.events import clock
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
_KEY: list[tuple[Symbol | Token, str]] = [
    *((token._replace(radius=6), status.capitalize()) for status, token in UNITS.items()),
    (CALL._replace(radius=6), "Call"),
    (WAITING._replace(radius=6), "Waiting"),
    (LATE._replace(radius=7), "Late"),
    (WAS_LATE, "Was late"),
    (Symbol("station", 0, 7), "Station"),
    (Symbol("hospital", 0, 8), "Hospital"),
]
_NETWORK_KEY: list[tuple[Symbol | Token, str]] = [
    *((s, Vocabulary("maintenance")(text)) for s, text in _KEY if "hospital" not in text.lower()),
    (Symbol("warehouse", 0, 7), "Warehouse"),
    (Symbol("machine", 0, 6), "Machine"),
]


def frame(recording: Recording, moment: Moment, shading: Shading | None) -> Live:
    late = bisect_right(recording.late_minutes, moment.minute)
    earlier = recording.late_points[max(late - _MOST_LATE_MARKS, 0) : late].tolist()
    pins = [Pin(WAS_LATE, (x, y)) for x, y in earlier]
    pins += [pin for call in moment.calls for pin in _call_pins(recording, call)]
    pins += map(_unit_pin, moment.units)
    if not (words := recording.scenario.words).maintenance:
        return Live(when(recording, moment.minute), pins, _KEY, shading)
    pins = [pin._replace(words=words(pin.words)) for pin in pins]
    return Live(when(recording, moment.minute), pins, _NETWORK_KEY, shading)


def _call_pins(recording: Recording, call: CallNow) -> list[Pin]:
    zone = recording.scenario.zones[recording.scenario.zone_index[call.zone]]
    words = f"Call {call.number} in {zone.label}: {call.state}" + ", late" * call.late
    if call.state == "waiting":
        return [
            Pin(WAITING, call.point, words),
            *[Pin(LATE._replace(radius=7), call.point)] * call.late,
        ]
    return [Pin(LATE if call.late else CALL, call.point, words)]


def _unit_pin(unit: UnitNow) -> Pin:
    words = f"{unit.id}: {unit.status} ({unit.place})"
    return Pin(UNITS[unit.status], unit.point, words, unit.goal, steps_aside=True)


def coverage(recording: Recording, minute: float, unit_type: str | None) -> Shading:
    """Its legend is the same at every moment, so that the map keeps still."""
    scenario, minutes = recording.scenario, recording.response_minutes(minute, unit_type)
    kinds = [at for at, name in enumerate(unit_types(scenario)) if unit_type in (None, name)]
    targets = np.min([targets_for_type(scenario, kind) for kind in kinds], axis=0)
    shares = scenario.demand_shares.copy()
    shares[recording.down_at(minute)] = 0  # a machine that is down cannot fail
    covered = float(shares @ (minutes <= targets + TOLERANCE_MINUTES) / (shares.sum() or 1.0))
    note = scenario.words(f"{covered:.0%} of demand in time")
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
    name = plan_name(recording.plan)
    return f"{calls} week {recording.stretch.week}: {name[0].lower()}{name[1:]}{remark}"


def state_words(moment: Moment, machines: bool = False) -> str:
    waiting = sum(call.state == "waiting" for call in moment.calls)
    noun, state = ("machine", "down") if machines else ("call", "open")
    calls = f"{counted(len(moment.calls), noun)} {state}" + f", {waiting} waiting" * bool(waiting)
    return " · ".join(
        [*(_level_words(level, len(moment.levels)) for level in moment.levels), calls]
    )


def _level_words(level: Level, types: int) -> str:
    name = f"{level.unit_type or 'Untyped'}: " if types > 1 else ""
    if level.table is None:
        return f"{name}{level.available_units} available"
    period = f" ({level.table.period})" if level.table.period else ""
    return f"{name or 'Table '}level {level.available_units}{period}"


def total_words(moment: Moment) -> str:
    calls, late, mean, moves = moment.totals
    share = f" ({show(late / calls, 'share')})" if calls else ""
    response = "" if mean is None else f", mean {mean:.1f} min"
    parts = counted(calls, "call"), f"{late:,} late{share}{response}", counted(moves, "move-up")
    return f"So far {', '.join(parts)}"
