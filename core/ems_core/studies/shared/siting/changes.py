"""A plan as changes from today: a list, a sentence and marks on the map."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.words import counted, listed
from ems_core.results.parts import Shape, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.travel.layout import layout_of

_RING = 0.04  # of the region's width


class Change(NamedTuple):
    unit: str
    start: str | None  # station ids; None for a unit that is added, or withdrawn
    end: str | None


def changes_of(today: Scenario, new: Scenario) -> list[Change]:
    before, after = ({unit.id: unit.station for unit in s.fleet} for s in (today, new))
    changes = [Change(unit, before.get(unit), after.get(unit)) for unit in before | after]
    return [change for change in changes if change.start != change.end]


def in_words(changes: list[Change], new: Scenario) -> str:
    """ "Move 3 units and add 1 unit"; a single change is spelt out."""
    if len(changes) == 1:
        start, end = (_label(new, station) for station in changes[0][1:])
        if start and end:
            return f"Move a unit from {start} to {end}"
        return f"Add a unit at {end}" if end else f"Withdraw a unit from {start}"
    verbs = Counter(_verb(change).lower() for change in changes)
    return listed([f"{verb} {counted(n, 'unit')}" for verb, n in verbs.items()]).capitalize()


def changes_table(changes: list[Change], new: Scenario) -> Table:
    columns = [
        column("change", "Change"),
        column("unit", "Unit"),
        column("from", "From"),
        column("to", "To"),
    ]
    rows = ((_verb(c), c.unit, _label(new, c.start), _label(new, c.end)) for c in changes)
    return table_of("changes", "Changes from today", columns, rows, leading=True)


def stations_table(today: Scenario, new: Scenario) -> Table:
    before, after = (Counter(unit.station for unit in s.fleet) for s in (today, new))
    columns = [
        column("station", "Station"),
        column("units_today", "Today", "count"),
        column("units", "This plan", "count"),
        column("change", "Change"),
    ]
    rows = (
        (s.label, before[s.id], after[s.id], _signed(after[s.id] - before[s.id]))
        for s in new.stations
        if before[s.id] or after[s.id]
    )
    return table_of("by_station", "Units by station", columns, rows)


def shapes_of(changes: list[Change], today: Scenario, new: Scenario) -> tuple[Shape, ...]:
    """A ring on each station that gains or loses, and a line for each move."""
    layout = layout_of(today)
    spots = dict(zip(today.station_index, layout.stations, strict=True))
    built = {s.id: s for s in new.stations[len(today.stations) :]}
    spots |= {name: layout.zones[today.zone_index[s.zone]] for name, s in built.items()}
    turn = 2 * np.pi * (np.arange(33) % 32) / 32
    width = max(float(np.ptp(layout.zones, axis=0).max()), 1.0)
    ring = _RING * width * np.c_[np.cos(turn), np.sin(turn)]

    def points(km: Floats) -> str:
        return ", ".join(f"{x!r} {y!r}" for x, y in layout.plane.from_km(km).tolist())

    gains = Counter(change.end for change in changes)
    gains.subtract(change.start for change in changes)
    moves = dict.fromkeys((c.start, c.end) for c in changes if c.start and c.end)
    lines = [
        Shape(title="", wkt=f"LINESTRING ({points(np.array([spots[a], spots[b]]))})")
        for a, b in moves
    ]
    rings = [
        Shape(
            title=f"{_signed(gain)} (new)" if name in built else _signed(gain),
            wkt=f"POLYGON (({points(spots[name] + ring)}))",
        )
        for name, gain in gains.items()
        if name and gain
    ]
    return (*lines, *rings)


def _signed(gain: int) -> str:
    return f"{gain:+}".replace("-", "−") if gain else ""


def _verb(change: Change) -> str:
    return "Add" if change.start is None else "Withdraw" if change.end is None else "Move"


def _label(scenario: Scenario, station: str | None) -> str | None:
    return station and scenario.stations[scenario.station_index[station]].label
