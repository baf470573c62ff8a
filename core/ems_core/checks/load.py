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
        "No {unit} is on duty for {hours} a week, first on {day} at {hour:02}:00. Extend a "
        "shift, or leave one blank for {a_unit} that is always on duty.",
        hours=counted(int(empty.sum()), "hour"),
        day=DAYS[day],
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
        _overload(scenario, say("{type} {units}", type=name).strip(), load, units)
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
        busy = min(load / max(units, 1e-9), 1)
        message = (
            f"The team is stretched: with {round(units, 1):g} on duty, {what} are busy about "
            f"{busy:.0%} of the time, so machines will wait long for a repair. Add engineers, or "
            "check the failures per hour and the durations."
        )
        return Problem("warning", message, "settings", field="demand.calls_per_hour")
    facts = (
        f"{scenario.settings.demand.calls_per_hour:g} calls an hour keep {load:,.1f} {what} busy "
        f"on average, with {round(units, 1):g} on duty."
    )
    advice = "check the calls per hour and the durations."
    queued = scenario.settings.response.when_all_busy == "queue"
    if queued and load >= units:
        message = (
            f"The fleet cannot carry the load: {facts} The queue would grow without end. Use at "
            f"least {math.floor(load) + 1:,} {what}, let mutual aid take the overflow, or {advice}"
        )
        return Problem("error", message, "settings", field="demand.calls_per_hour")
    fate = "wait for a unit" if queued else "go to mutual aid"
    message = f"The fleet is stretched: {facts} Many calls will {fate}. Add units, or {advice}"
    return Problem("warning", message, "settings", field="demand.calls_per_hour")
