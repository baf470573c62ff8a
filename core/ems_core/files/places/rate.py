"""The rate that a demand column such as "Calls per year" or "MTBF (days)" states."""

import re

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.files.tables.records import Records
from ems_core.scenario import Scenario, Settings

_HOURS = {"year": 8766.0, "month": 730.5, "week": 168.0, "day": 24.0, "hour": 1.0}
_EVENTS = "(?:calls?|incidents?|failures?|failure rate|breakdowns?)"
_PER = re.compile(rf"{_EVENTS} (?:per |a |an )?({'|'.join(_HOURS)})")
_ADJECTIVES = {"annual": "year", "yearly": "year", "monthly": "month", "daily": "day"}
_EACH = re.compile(rf"({'|'.join(_ADJECTIVES)}) {_EVENTS}")
_SHORT = {"h": "hour", "hr": "hour", "d": "day", "wk": "week", "y": "year", "yr": "year"}
_BETWEEN = re.compile(r"\b(?:mtbf|mttf|between failures)\b")
_SPANS = _HOURS | {"minute": 1 / 60, "min": 1 / 60, "second": 1 / 3600, "sec": 1 / 3600}


def _words(heading: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=MT[BT]F)", " ", heading).casefold()
    return " ".join(_SHORT.get(word, word) for word in re.findall(r"[a-z0-9]+", parted))


def span_between_failures(heading: str) -> tuple[str, float] | None:
    """For a column of MTBFs: their unit, hours unless it is stated, and how many make a year."""
    if not _BETWEEN.search(words := _words(heading)):
        return None
    stems = (_SHORT.get(stem := word.removesuffix("s"), stem) for word in words.split())
    unit = next((stem for stem in stems if stem in _SPANS), "hour")
    return f"{unit}s", _HOURS["year"] / _SPANS[unit]


def _hours_counted(heading: str, maintenance: bool) -> float | None:
    if maintenance and span_between_failures(heading):
        return _HOURS["year"]  # it was turned into failures a year
    words = (
        _words(heading) if maintenance else " ".join(re.findall(r"[a-z0-9]+", heading.casefold()))
    )
    if found := _PER.fullmatch(words):
        return _HOURS[found[1]]
    return _HOURS[_ADJECTIVES[found[1]]] if (found := _EACH.fullmatch(words)) else None


def states_rate(heading: str, maintenance: bool) -> bool:
    return _hours_counted(heading, maintenance) is not None


def with_stated_rate(scenario: Scenario, records: Records, rate_given: bool) -> Scenario:
    """Take the column's rate if the setting was left as it came. Otherwise note a mismatch."""
    heading, label = records.heading("demand"), records.table.label
    hours = _hours_counted(heading, scenario.is_maintenance)
    total = sum(zone.demand for zone in scenario.zones)
    if hours is None or not total > 0:
        return scenario
    settings, rate = scenario.settings, total / hours
    given = settings.demand.calls_per_hour
    if scenario.is_maintenance:
        note = f'The column "{heading}" gives {rate:.3g} failures an hour with all machines up.'
    else:
        note = f'The column "{heading}" adds up to {total:,.6g}, or {rate:.3g} calls an hour.'
    if not rate_given and given == Settings().demand.calls_per_hour:
        try:
            settings = settings.changed(demand=settings.demand.changed(calls_per_hour=rate))
        except InputError:
            raise InputError(f"{label}: {note} That cannot be right. Correct it.") from None
        note += say(" That is the {call} rate; give {calls} per hour to use another.")
    elif abs(given - rate) > 0.05 * rate:
        note += say(
            " The {call} rate that you gave, {given:g} an hour, is used instead.", given=given
        )
    else:
        return scenario
    return scenario.changed(settings=settings, notes=(note, *scenario.notes))
