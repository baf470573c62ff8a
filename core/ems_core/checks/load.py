"""Whether the fleet has the units that the calls need, and enough of them."""

import math

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.checks.problem import Problem
from ems_core.queueing.load import backlog_strain, duty_by_type, load_by_type
from ems_core.scenario import Scenario
from ems_core.scenario.operation import need_masks, on_duty, unit_types
from ems_core.scenario.week import DAYS

_STRAINED = 0.85


def mean_units_on_duty(scenario: Scenario) -> float:
    return float(duty_by_type(scenario).sum()) if scenario.fleet else 0.0


def staffing_problems(scenario: Scenario) -> list[Problem]:
    if not scenario.fleet:
        return []
    for check, table, field in (
        (unit_types, "fleet", "type"),
        (need_masks, "settings", "demand.call_types"),
    ):
        try:
            check(scenario)
        except InputError as error:
            return [Problem("error", str(error), table, field=field)]
    empty = ~on_duty(scenario).any(axis=1)
    if not empty.any():
        return []
    day, hour = divmod(int(empty.argmax()), 24)
    message = say(
        "No {unit} is on duty for {empty} a week, first on {days} at {hour:02}:00. Extend a "
        "shift, or leave one blank for {a_unit} that is always on duty.",
        empty=counted(int(empty.sum()), "hour"),
        days=DAYS[day],
        hour=hour,
    )
    return [Problem("warning", message, "fleet", field="shift")]


def area_problems(scenario: Scenario) -> list[Problem]:
    """Sizes and times given for the service area of a station that is not there."""
    settings = scenario.settings
    named = [("demand.area_sizes", one.station) for one in settings.demand.area_sizes]
    named += [("work.durations", one.station) for one in settings.work.durations if one.station]
    return [
        Problem(
            "warning",
            say(
                'An entry of {key} is for "{name}", which is no {station}, so it is not used. '
                "Choose {a_station}, or remove the entry.",
                key=key,
                name=name,
            ),
            "settings",
            field=key,
        )
        for key, name in dict.fromkeys(named)
        if name not in scenario.station_index
    ]


def load_problems(scenario: Scenario) -> list[Problem]:
    """Each type of unit must carry its own share: idle ladders do not help busy engines."""
    if not scenario.fleet:
        return []
    types = zip(unit_types(scenario), load_by_type(scenario), duty_by_type(scenario), strict=True)
    overloads = [
        _overload(scenario, say("{name} {units}", name=name).strip(), load, units)
        for name, load, units in types
        if load >= _STRAINED * units
    ]
    return overloads or _jams(scenario)


def _jams(scenario: Scenario) -> list[Problem]:
    """A network can look quiet by its drives from the bases, and yet never clear a backlog."""
    queued = scenario.settings.response.when_all_busy == "queue"
    if not scenario.is_maintenance or not queued or backlog_strain(scenario) < _STRAINED:
        return []
    if len(scenario.fleet) >= (scenario.demand_shares > 0).sum():  # no failure ever waits
        return []
    message = (
        "A backlog could last: once failures wait, engineers drive from machine to machine, which "
        "is further than from their bases, and may be busy nearly all the time. Simulate to find "
        "out. More engineers help, and so does taking the nearest waiting failure first."
    )
    return [Problem("warning", message, "settings", field="demand.calls_per_hour")]


def _overload(scenario: Scenario, what: str, load: float, units: float) -> Problem:
    if scenario.is_maintenance:  # fewer machines fail as more are down, so no queue is endless
        message = say(
            "The {fleet} is stretched: with {count:g} on duty, {what} are busy about {load:.0%} "
            "of the time, so machines will wait long for a repair. Add {units}, or check the "
            "{calls} per hour and the durations.",
            count=round(units, 1),
            what=what,
            load=min(load / max(units, 1e-09), 1),
        )
        return Problem("warning", message, "settings", field="demand.calls_per_hour")
    facts = say(
        "{calls_per_hour:g} {calls} an hour keep {load:,.1f} {what} busy on average, with "
        "{count:g} on duty.",
        calls_per_hour=scenario.settings.demand.calls_per_hour,
        load=load,
        what=what,
        count=round(units, 1),
    )
    advice = say("check the {calls} per hour and the durations.")
    queued = scenario.settings.response.when_all_busy == "queue"
    if queued and load >= units:
        message = say(
            "The {fleet} cannot carry the load: {facts} The queue would grow without end. Use at "
            "least {floor:,} {what}, let {mutual_aid} take the overflow, or {advice}",
            facts=facts,
            floor=math.floor(load) + 1,
            what=what,
            advice=advice,
        )
        return Problem("error", message, "settings", field="demand.calls_per_hour")
    fate = say("wait for {a_unit}") if queued else say("go to {mutual_aid}")
    message = say(
        "The {fleet} is stretched: {facts} Many {calls} will {fate}. Add {units}, or {advice}",
        facts=facts,
        fate=fate,
        advice=advice,
    )
    return Problem("warning", message, "settings", field="demand.calls_per_hour")
