"""Empty tables, repeated ids and references that lead nowhere."""

from collections import Counter

from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.checks.problem import PLACES, Problem, about_rows, named
from ems_core.scenario import Scenario
from ems_core.scenario.nouns import PLURAL, SINGULAR


def table_problems(scenario: Scenario) -> list[Problem]:
    problems = [
        Problem("error", f"There are no {say(PLURAL[table])}. Import or add at least one.", table)
        for table in ("stations", "zones")
        if not getattr(scenario, table)
    ]
    if scenario.zones and not any(zone.demand for zone in scenario.zones):
        message = say(
            "No {zone} has {any demand|a failure rate}. "
            "Give the {zones} their {calls or inhabitants|failure rates}."
        )
        problems.append(Problem("error", message, "zones", field="demand"))
    if scenario.stations and not scenario.capacities.any():
        message = say("Every {station} is closed or has capacity 0. Open at least one.")
        problems.append(Problem("error", message, "stations", field="closed"))
    for table in PLACES:
        problems += _repeated_ids(scenario, table)
    for table in ("stations", "hospitals") if scenario.zones else ():
        sites = getattr(scenario, table)
        problems += about_rows(
            "warning",
            table,
            sites,
            [row for row, s in enumerate(sites) if s.zone and s.zone not in scenario.zone_index],
            "zone",
            says=("names", "name", say("{a_zone} that is not in the {zones} table")),
            remedy=say("Correct the {zone}, or clear it."),
        )
    return problems


def fleet_problems(scenario: Scenario) -> list[Problem]:
    fleet, stations = scenario.fleet, scenario.stations
    if not fleet:
        message = say(
            "There are no {units}. Give the {fleet} size, or a file of {units} and "
            "their {stations}."
        )
        return [Problem("error", message, "fleet")]
    problems = _repeated_ids(scenario, "fleet")
    unknown = [row for row, unit in enumerate(fleet) if unit.station not in scenario.station_index]
    missing = listed(list(dict.fromkeys(f'"{fleet[row].station}"' for row in unknown)))
    closed = {station.id for station in stations if station.closed}
    for rows, where, remedy in (
        (
            unknown,
            say("an unknown {station} ({missing})", missing=missing),
            say("Use an id from the {stations} table."),
        ),
        (
            [row for row, unit in enumerate(fleet) if unit.station in closed],
            say("a closed {station}"),
            say("Choose another home {station}, or reopen it."),
        ),
    ):
        says = ("is", "are", f"based at {where}")
        problems += about_rows("error", "fleet", fleet, rows, "station", says=says, remedy=remedy)
    based = Counter(unit.station for unit in fleet)
    for row, station in enumerate(stations):
        units = based[station.id]
        if not station.closed and station.capacity is not None and units > station.capacity:
            message = say(
                "{Station} {name} is home to {based:units} but holds {capacity}. Raise its "
                "capacity, or base {units} elsewhere.",
                name=named(station),
                based=units,
                capacity=station.capacity,
            )
            problems.append(Problem("error", message, "stations", (row,), "capacity"))
    return problems


def _repeated_ids(scenario: Scenario, table: str) -> list[Problem]:
    ids = [item.id for item in getattr(scenario, table)]
    uses = Counter(ids)
    rows = tuple(row for row, name in enumerate(ids) if uses[name] > 1)
    if not rows:
        return []
    names = listed([f'"{name}"' for name, count in uses.items() if count > 1])
    message = f"More than one {say(SINGULAR[table])} has the id {names}. Give each its own id."
    return [Problem("error", message, table, rows, "id")]
