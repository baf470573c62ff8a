"""The fleet that call records reveal: its units, their stations and their hours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.history.calibrate.log import Log
from ems_core.history.call_signs import believable, number_in, stations_by_name, stations_by_number
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.limits import check_limit
from ems_core.scenario.needs import type_key
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km

Basis = Literal["fleet", "column", "number", "calls"]
_SPARE = 0.1  # of the usual number of calls
_MISSED_CALLS = 12  # so many calls expected and none seen: the unit is off duty


@dataclass(frozen=True)
class Home:
    unit: Unit
    station: int
    basis: Basis
    calls: int


@dataclass(frozen=True)
class FleetFit:
    homes: list[Home]  # of the regular units; none if the records do not show them
    seldom_seen: list[str]  # by id, as are those that seem to work on some days only
    part_time: list[str]


def fit_fleet(log: Log, homes: dict[int, Home]) -> FleetFit:
    kept = _regular(homes)
    check_limit("units", len(kept), "The fleet in the records")
    ids = {home.unit.id for home in kept}
    seen = {log.unit_ids[unit] for unit in np.unique(log.jobs.unit) if unit >= 0}
    places = [place for place, home in homes.items() if home.unit.id in ids]
    return FleetFit(kept, sorted(seen - ids), _part_time(log, places))


def homes_of(scenario: Scenario, log: Log, *, listed: bool) -> dict[int, Home]:
    """By the unit's place in the log. `listed` believes the scenario's fleet first."""
    opened = np.flatnonzero(scenario.capacities > 0)
    if not len(opened):
        return {}
    layout = layout_of(scenario)
    names = stations_by_name(scenario, opened.tolist())
    signs = [number_in(name) for name in log.unit_ids]
    numbers = stations_by_number(scenario, opened.tolist(), lambda by: sum(n in by for n in signs))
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
        numbered = numbers.get(number_in(name), -1)
        believed = not len(zones) or numbered in near[: believable(len(near))]
        options: dict[Basis, int] = {
            "fleet": names.get(fleet.get(type_key(name), ""), -1),
            "column": names.get(type_key(stated), numbers.get(number_in(stated), -1)),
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


def _regular(homes: dict[int, Home]) -> list[Home]:
    """Without spares and visitors, which would count as units always on duty."""
    least = _SPARE * np.median([home.calls for home in homes.values()] or [0])
    # A station's second unit is seldom needed either, but it has a station of its own.
    kept = (
        h for h in homes.values() if h.calls >= min(least, np.inf if h.basis == "calls" else 10)
    )
    return sorted(kept, key=lambda home: home.unit.id)


def _part_time(log: Log, units: list[int]) -> list[str]:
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
