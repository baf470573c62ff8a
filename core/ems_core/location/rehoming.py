"""Which unit goes where, when a plan says only how many each station has."""

from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ems_core.base.arrays import Flags, Ints
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.needs import type_key
from ems_core.travel.legs import legs_of


class Rehoming(NamedTuple):
    kept: Ints  # places in today's fleet; a unit that is not among them is withdrawn
    homes: Ints  # the station of each of those
    added: Ints  # the station of each new unit


def placed_units(scenario: Scenario, unit_type: str = "") -> Flags:
    """Which units a plan for this type counts. Without a type it counts all."""
    wanted = type_key(unit_type)
    return np.array([wanted in ("", type_key(unit.type)) for unit in scenario.fleet], dtype=bool)


def rehoming(scenario: Scenario, units: Ints, plan: Ints, *, by_shift: bool = False) -> Rehoming:
    """As few of `units` as possible leave their station, and they drive the least in all.

    Where a station loses units, those listed first stay. Units are added or withdrawn only to
    make up the plan's total.

    With `by_shift`, the leaving units' shifts fill the vacancies in the order listed, and driving
    only decides between units of one shift. The searches ask for that, as they find plans with
    slightly more late calls when driving also decides where the shifts go.
    """
    homes = scenario.homes[units]
    stays = _rank_at_home(homes) < plan[homes]
    leaving = np.flatnonzero(~stays)
    vacant = np.repeat(np.arange(len(plan)), plan - np.bincount(homes[stays], None, len(plan)))
    if by_shift:
        movers, places = _pairs_by_shift(scenario, units[leaving], vacant)
    else:
        movers, places = _shortest_pairs(scenario, homes[leaving], vacant)
    return Rehoming(
        kept=units[np.concatenate([np.flatnonzero(stays), leaving[movers]])],
        homes=np.concatenate([homes[stays], vacant[places]]),
        added=np.delete(vacant, places),
    )


def rehomed(
    scenario: Scenario, plan: Ints, unit_type: str = "", *, by_shift: bool = False
) -> Scenario:
    """The scenario with `plan` units of a type at each station, by the rule of `rehoming`."""
    placed = placed_units(scenario, unit_type)
    found = rehoming(scenario, np.flatnonzero(placed), plan, by_shift=by_shift)
    homes = dict(zip(found.kept.tolist(), found.homes.tolist(), strict=True))
    fleet = []
    for at, unit in enumerate(scenario.fleet):
        if not placed[at] or homes.get(at) == scenario.homes[at]:
            fleet.append(unit)
        elif at in homes:
            fleet.append(unit.changed(station=scenario.stations[homes[at]].id))
    fleet += _new_units(scenario, found.added, scenario.fleet[int(placed.argmax())].type.strip())
    return scenario if tuple(fleet) == scenario.fleet else scenario.changed(fleet=fleet)


def _new_units(scenario: Scenario, homes: Ints, unit_type: str) -> list[Unit]:
    taken = {unit.id for unit in scenario.fleet}
    names = (name for number in count(1) if (name := f"New {number}") not in taken)
    return [Unit(id=next(names), station=scenario.stations[at].id, type=unit_type) for at in homes]


def _rank_at_home(homes: Ints) -> Ints:
    """For each unit, how many are listed before it at its station."""
    order, ranks = np.argsort(homes, kind="stable"), np.empty_like(homes)
    ranks[order] = np.arange(len(homes)) - np.searchsorted(homes[order], homes[order])
    return ranks


def _pairs_by_shift(scenario: Scenario, leaving: Ints, vacant: Ints) -> tuple[Ints, Ints]:
    """`_shortest_pairs` within each shift. A vacancy that is left over has none, as a new unit."""
    shifts = [scenario.fleet[unit].shift for unit in leaving]
    wanted = [shifts[at] if at < len(shifts) else "" for at in range(len(vacant))]
    movers, places = [], []
    for shift in dict.fromkeys(shifts):
        own = np.flatnonzero([one == shift for one in shifts])
        offered = np.flatnonzero([one == shift for one in wanted])
        rows, columns = _shortest_pairs(scenario, scenario.homes[leaving[own]], vacant[offered])
        movers += own[rows].tolist()
        places += offered[columns].tolist()
    return np.array(movers, np.int64), np.array(places, np.int64)


def _shortest_pairs(scenario: Scenario, origins: Ints, goals: Ints) -> tuple[Ints, Ints]:
    """Places in two lists of stations: as many pairs as can be, with the least driving."""
    in_order = np.arange(min(len(origins), len(goals)))
    if not len(in_order) or len(origins) == len(goals) == 1:
        return in_order, in_order  # there is no choice, so no routes need be found
    drives = legs_of(scenario, "stations", "stations").minutes[np.ix_(origins, goals)]
    possible = np.isfinite(drives)
    drives = np.where(possible, drives, drives[possible].sum() + 1)
    rows, columns = linear_sum_assignment(drives)
    # Units of one station drive alike, so the solver's choice among them is put in their order.
    sent = np.bincount(origins[rows], minlength=origins.max() + 1)
    movers = np.flatnonzero(_rank_at_home(origins) < sent[origins])
    by_station = np.argsort(origins[movers], kind="stable")
    return movers[by_station], columns[np.lexsort((columns, origins[rows]))]
