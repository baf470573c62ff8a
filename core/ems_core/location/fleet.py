"""A sensible home for each unit when only the fleet size is known."""

from itertools import count

import numpy as np

from ems_core.arrays import Floats, Ints
from ems_core.errors import InputError
from ems_core.queueing.load import offered_load
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.limits import check_limit
from ems_core.travel.reach import on_time, response_minutes
from ems_core.words import counted

_NOTE_START = "Today's plan is partly assumed:"


def with_units(scenario: Scenario, units: int) -> Scenario:
    """The scenario with `units` units.

    Units are added one by one where they add most expected coverage (the greedy rule for
    Daskin's MEXCLP), or taken away where they are missed least. A note says so.
    """
    check_limit("units", units, "The fleet")
    if units < 1:
        raise InputError(f"The fleet size is {units}. Give at least 1 unit.")
    if units == len(scenario.fleet):
        return scenario
    if units > scenario.capacities.sum():
        raise InputError(
            f"The open stations hold {scenario.capacities.sum()} units, fewer than the {units} "
            "asked for. Raise a capacity or use fewer units."
        )
    unknown = [unit for unit in scenario.fleet if unit.station not in scenario.station_index]
    if unknown:
        raise InputError(
            f'Unit "{unknown[0].id}" is based at "{unknown[0].station}", which is not a station. '
            "Correct the fleet."
        )
    fleet = _resized(scenario, units)
    change = units - len(scenario.fleet)
    how = "placed where they add most" if change > 0 else "removed where they add least"
    note = f"{_NOTE_START} {counted(abs(change), 'unit')} {how} coverage, to make {units}."
    notes = [old for old in scenario.notes if not old.startswith(_NOTE_START)]
    return scenario.changed(fleet=fleet, notes=(*notes, note))


def _resized(scenario: Scenario, units: int) -> list[Unit]:
    minutes = response_minutes(scenario)
    covers = on_time(scenario, minutes).astype(float)
    busy = float(np.clip(offered_load(scenario) / units, 0.05, 0.9))
    # Among equals, and where nothing is in reach, prefer the station closest to the calls.
    closeness = 1e-9 * (1 / (1 + minutes)) @ scenario.demand_shares

    def worth(based: Ints) -> Floats:
        missed = scenario.demand_shares * busy ** (based @ covers)
        gains: Floats = covers @ missed + closeness / (1 + based)
        return gains

    fleet = list(scenario.fleet)
    based = np.bincount(scenario.homes, minlength=len(scenario.stations))
    taken = {unit.id for unit in fleet}
    free_ids = (str(number) for number in count(1) if str(number) not in taken)
    while len(fleet) < units:
        best = int(np.where(based < scenario.capacities, worth(based), -1).argmax())
        based[best] += 1
        fleet.append(Unit(id=next(free_ids), station=scenario.stations[best].id))
    while len(fleet) > units:
        least = int(np.where(based > 0, worth(based), np.inf).argmin())
        based[least] -= 1
        station = scenario.stations[least].id
        fleet.remove(next(unit for unit in reversed(fleet) if unit.station == station))
    return fleet
