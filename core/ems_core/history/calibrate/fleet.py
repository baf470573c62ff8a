"""The fleet that call records reveal: its units, their stations and their hours."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ems_core.arrays import Floats, Ints
from ems_core.history.calibrate.log import Log
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.needs import type_key
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km

Basis = Literal["fleet", "column", "number", "calls"]
BASES: dict[Basis, str] = {
    "fleet": "The scenario's fleet",
    "column": "Named in the records",
    "number": "Number in its call sign",
    "calls": "Nearest to its calls",
}
_SPARE = 0.1  # of the usual number of calls
_NEAR = 0.25  # a number is believed if its station is in this share nearest to the unit's calls
_MISSED_CALLS = 12  # so many calls expected and none seen: the unit is off duty


@dataclass(frozen=True)
class Home:
    unit: Unit
    station: int
    basis: Basis
    calls: int


def homes_of(scenario: Scenario, log: Log, *, listed: bool) -> dict[int, Home]:
    """By the unit's place in the log. `listed` believes the scenario's fleet first."""
    opened = np.flatnonzero(scenario.capacities > 0)
    if not len(opened):
        return {}
    layout = layout_of(scenario)
    names = _stations_by_name(scenario, opened)
    numbers = _stations_by_number(scenario, opened, log.unit_ids)
    fleet = {type_key(unit.id): type_key(unit.station) for unit in scenario.fleet if listed}
    mixed = len(set(log.unit_types)) > 1
    hours = (log.minutes // 60 % 24).astype(np.int64)
    usual = np.bincount(hours, minlength=24) / len(log)
    homes = {}
    for place, name in enumerate(log.unit_ids):
        calls = log.jobs.call[log.jobs.unit == place]
        zones = log.zones[calls][log.zones[calls] >= 0]
        near = opened
        if len(zones):
            middle = np.median(layout.zones[zones], axis=0, keepdims=True)
            near = opened[np.argsort(distances_km(middle, layout.stations[opened])[0])]
        stated = log.unit_stations[place] if log.unit_stations else ""
        numbered = numbers.get(_number(name), -1)
        believed = not len(zones) or numbered in near[: max(3, int(_NEAR * len(near)))]
        options: dict[Basis, int] = {
            "fleet": names.get(fleet.get(type_key(name), ""), -1),
            "column": names.get(type_key(stated), numbers.get(_number(stated), -1)),
            "number": numbered if believed else -1,
            "calls": int(near[0]) if len(zones) else -1,
        }
        basis = next((basis for basis, station in options.items() if station >= 0), None)
        if basis and len(calls):
            unit = Unit(
                id=name,
                station=scenario.stations[options[basis]].id,
                type=log.unit_types[place] if mixed else "",
                shift=_shift(hours[calls], usual),
            )
            homes[place] = Home(unit, options[basis], basis, len(calls))
    return homes


def regular(homes: dict[int, Home]) -> list[Home]:
    """Without spares and visitors, which would count as units always on duty."""
    least = _SPARE * np.median([home.calls for home in homes.values()] or [0])
    # A station's second unit is seldom needed either, but it has a station of its own.
    kept = (
        h for h in homes.values() if h.calls >= min(least, np.inf if h.basis == "calls" else 10)
    )
    return sorted(kept, key=lambda home: home.unit.id)


def part_time(log: Log, units: list[int]) -> list[str]:
    """Units with far more days without a call than their rate explains."""
    days, names = len(np.unique(log.days)), []
    for place in units:
        own = log.days[log.jobs.call[log.jobs.unit == place]]
        worked = len(np.unique(own))
        if worked < 0.75 * days * -np.expm1(-len(own) / days):
            names.append(log.unit_ids[place])
    return names


def _shift(hours: Ints, usual: Floats) -> str:
    """Daily hours, if there is a stretch in which the unit would have had calls but had none."""
    worked = np.unique(hours)
    gaps = np.diff(worked, append=worked[0] + 24)
    last, length = int(worked[gaps.argmax()]), int(gaps.max()) - 1
    idle = float(usual[(last + 1 + np.arange(length)) % 24].sum())
    if length < 4 or len(hours) * idle / (1 - idle) < _MISSED_CALLS:
        return ""
    return f"Daily {(last + 1 + length) % 24}-{last + 1}"


def _number(text: str) -> int | None:
    found = re.search(r"\d{1,9}", text)
    return int(found[0]) if found else None


def _stations_by_name(scenario: Scenario, opened: Ints) -> dict[str, int]:
    rows = [(int(place), scenario.stations[place]) for place in opened]
    named = {type_key(station.name): place for place, station in rows if station.name.strip()}
    return named | {type_key(station.id): place for place, station in rows}


def _stations_by_number(
    scenario: Scenario, opened: Ints, unit_ids: tuple[str, ...]
) -> dict[int | None, int]:
    """By the first number in their ids, or in their names if more call signs match those."""
    readings = []
    for part in ("id", "name"):
        numbers = [_number(getattr(scenario.stations[place], part)) for place in opened]
        times = Counter(numbers)
        pairs = zip(numbers, opened.tolist(), strict=True)
        readings.append({n: place for n, place in pairs if n is not None and times[n] == 1})
    best = max(readings, key=lambda known: sum(_number(name) in known for name in unit_ids))
    return dict(best.items())
