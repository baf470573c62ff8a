"""Undoable changes to stations, for the map and the tables. Positions are scenario coordinates."""

from collections import Counter
from collections.abc import Iterable
from itertools import count

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import listed
from ems_core.checks.problem import named
from ems_core.scenario import Scenario, Station
from ems_core.travel.legs import legs_of
from ems_desktop.common.document import Document


def record(document: Document, scenario: Scenario, action: str, remark: str = "") -> None:
    """One undo step. The menu shows `action`, and the editor shows `remark` under its tables."""
    # Qt splits a command's text at the line break: description first, menu text second.
    document.edit(scenario, f"{' '.join(remark.split())}\n{action}" if remark else action)


def add_station(document: Document, x: float, y: float) -> str:
    """Add a station with routed or estimated travel times, select it and return its id."""
    scenario = document.scenario
    name = free_id(scenario, "stations")
    station = Station.parse({"id": name, "x": x, "y": y, "moved": bool(scenario.matrices)})
    remark = ""
    if station.moved:
        remark = scenario.words(
            "{Station} {name} added. Its travel times are {how}.", name=name, how=_how(scenario)
        )
    added = scenario.changed(stations=(*scenario.stations, station))
    record(document, added, scenario.words("Add {station}"), remark)
    document.select("stations", [name])
    return name


def move_station(document: Document, station_id: str, x: float, y: float) -> None:
    """Move a station. The given travel times no longer hold for it."""
    scenario = document.scenario
    station = _station(scenario, station_id)
    if (station.x, station.y) != (x, y):
        remark = f"Travel times for {named(station)} are now {_how(scenario)}."
        moved = with_station_at(scenario, station_id, x, y)
        record(
            document, moved, scenario.words("Move {station}"), remark if scenario.matrices else ""
        )


def with_station_at(scenario: Scenario, station_id: str, x: float, y: float) -> Scenario:
    moved = _station(scenario, station_id).changed(x=x, y=y, moved=bool(scenario.matrices))
    return _with_station(scenario, moved)


def set_closed(document: Document, station_id: str, closed: bool) -> str:
    """Close or reopen a station. Returns a sentence on what became of its units, if anything."""
    station = _station(document.scenario, station_id)
    if station.closed == closed:
        return ""
    scenario = _with_station(document.scenario, station.changed(closed=closed))
    scenario, remark = rehomed(scenario, [station_id] if closed else [])
    action = scenario.words("Close {station}" if closed else "Reopen {station}")
    record(document, scenario, action, remark)
    return remark


def rehomed(scenario: Scenario, station_ids: Iterable[str]) -> tuple[Scenario, str]:
    """Base these stations' units at the nearest open station with room, and say where.

    A station of the same kind comes first, as the home decides whether a crew is volunteer.
    """
    leaving = set(station_ids)
    stations, fleet = scenario.stations, list(scenario.fleet)
    based = Counter(unit.station for unit in fleet)
    room = scenario.capacities - np.array([based[station.id] for station in stations], dtype=int)
    room[[station.id in leaving for station in stations]] = 0
    volunteer = np.array([station.volunteer for station in stations])
    moves, stranded = [], []
    for row, unit in enumerate(fleet):
        if unit.station not in leaving:
            continue
        home = scenario.station_index[unit.station]
        minutes = legs_of(scenario, "stations", "stations").minutes[home]
        best = int(np.lexsort((minutes, volunteer != volunteer[home], room <= 0))[0])
        if room[best] <= 0:
            stranded.append(unit.id)
            continue
        room[best] -= 1
        fleet[row] = unit.changed(station=stations[best].id)
        moves.append(f"{unit.id} at {stations[best].label}")
    return scenario.changed(fleet=fleet), _rehoming_remark(scenario.words, moves, stranded)


def _rehoming_remark(words: Vocabulary, moves: list[str], stranded: list[str]) -> str:
    remarks = []
    if moves:
        remarks.append(
            words(
                "Now based at the nearest {station} with room: {unit} {moves}.", moves=listed(moves)
            )
        )
    if stranded:
        remarks.append(
            words(
                "No open {station} has room for {unit} {ids}: raise a capacity, or make the "
                "{fleet} smaller.",
                ids=listed(stranded),
            )
        )
    return " ".join(remarks)


def free_id(scenario: Scenario, table: str) -> str:
    """A new id that no row, reference or travel time uses, so it inherits nothing."""
    taken = {item.id for item in getattr(scenario, table)}
    taken |= {unit.station for unit in scenario.fleet}
    for matrix in scenario.matrices:
        taken.update(matrix.origins, matrix.destinations)
    return next(name for number in count(1) if (name := f"New {number}") not in taken)


def _how(scenario: Scenario) -> str:
    return "by road" if scenario.roads else "estimated"


def _station(scenario: Scenario, station_id: str) -> Station:
    if station_id not in scenario.station_index:
        raise InputError(scenario.words('There is no {station} "{id}".', id=station_id))
    return scenario.stations[scenario.station_index[station_id]]


def _with_station(scenario: Scenario, station: Station) -> Scenario:
    stations = list(scenario.stations)
    stations[scenario.station_index[station.id]] = station
    return scenario.changed(stations=stations)
