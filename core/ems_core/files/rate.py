"""The call rate that a demand column such as "Calls per year" states."""

import re

from ems_core.scenario import Scenario, Settings

_HOURS = {"year": 8766.0, "month": 730.5, "week": 168.0, "day": 24.0, "hour": 1.0}
_EVENTS = r"(?:calls?|incidents?)"
_PER = re.compile(rf"{_EVENTS} (?:per |a |an )?({'|'.join(_HOURS)})")
_ADJECTIVES = {"annual": "year", "yearly": "year", "monthly": "month", "daily": "day"}
_EACH = re.compile(rf"({'|'.join(_ADJECTIVES)}) {_EVENTS}")


def _hours_counted(heading: str) -> float | None:
    words = " ".join(re.findall(r"[a-z0-9]+", heading.casefold()))
    if found := _PER.fullmatch(words):
        return _HOURS[found[1]]
    return _HOURS[_ADJECTIVES[found[1]]] if (found := _EACH.fullmatch(words)) else None


def with_stated_rate(scenario: Scenario, heading: str, rate_given: bool) -> Scenario:
    """Take the column's rate if the setting was left as it came. Otherwise note a mismatch."""
    hours, total = _hours_counted(heading), sum(zone.demand for zone in scenario.zones)
    if hours is None or not total > 0:
        return scenario
    settings, rate = scenario.settings, total / hours
    given = settings.demand.calls_per_hour
    note = f'The column "{heading}" adds up to {total:,.6g}, or {rate:.3g} calls an hour.'
    if not rate_given and given == Settings().demand.calls_per_hour:
        settings = settings.changed(demand=settings.demand.changed(calls_per_hour=rate))
        note += " That is the call rate; give calls per hour to use another."
    elif abs(given - rate) > 0.05 * rate:
        note += f" The call rate that you gave, {given:g} an hour, is used instead."
    else:
        return scenario
    return scenario.changed(settings=settings, notes=(note, *scenario.notes))
