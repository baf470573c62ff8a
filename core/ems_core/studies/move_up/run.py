"""A major incident has emptied stations: which units should move up?"""

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.limits import check_limit
from ems_core.scenario.operation import unit_types
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.move_up.report import WhatIf, result_of

_USUAL_SIZE = 3
_USUAL_SECONDS = 20.0
_CANCELLED = "Cancel stopped the search for other numbers of moves, so some may be missing."


def run(scenario: Scenario, parameters: MoveUpParameters, progress: Progress) -> Result:
    settings, listed = parameters, parameters.available
    if listed is not None and settings.posts == "automatic" and len(unit_types(scenario)) == 1:
        settings = settings.changed(posts="open")
    # Half the time is for the answer, and half for the options beside it.
    seconds = (parameters.time_limit or _USUAL_SECONDS) / 2
    planner = MoveUpPlanner(scenario, settings, progress, seconds)
    before = planner.at_home if listed is None else _counts(scenario, listed)
    zone = _zone(scenario, parameters)
    size = parameters.size if parameters.size is not None else _USUAL_SIZE * (listed is None)
    sent = [] if zone is None else planner.respond(zone, size, before)
    left = before - np.bincount(np.array(sent, dtype=np.int64), minlength=len(before))
    progress.check()
    progress.report(0.1, "Choosing the moves")
    decision = planner.decide(left, zone=zone, method=parameters.method)
    if parameters.moves is not None:
        few = planner.by_number_of_moves(
            left, zone=zone, method=parameters.method, most=parameters.moves
        )
        decision = [option for option in few if len(option.moves) <= parameters.moves][-1]
    options = []
    if not progress.cancelled:
        progress.report(0.5, "Trying other numbers of moves")
        options = planner.by_number_of_moves(
            left, zone=zone, method=parameters.method, most=parameters.most_moves
        )
    cut = progress.cancelled
    if not decision.optimal and not decision.moves:
        progress.check()
    case = WhatIf(zone, size, sent, before, left, decision, options)
    result = result_of(planner, parameters, case)
    return result.changed(notes=(*result.notes, _CANCELLED)) if cut else result


def _counts(scenario: Scenario, listed: dict[str, int]) -> Ints:
    check_limit("units", sum(map(abs, listed.values())), "The list of available units")
    counts = np.zeros(len(scenario.stations), dtype=np.int64)
    for id, units in listed.items():
        if id not in scenario.station_index:
            hint = did_you_mean(id, scenario.station_index) or " Use the ids of the stations table."
            raise InputError(f'Available units: no station has the id "{id}".{hint}')
        if units < 0:
            raise InputError(f'Available units: "{id}" has {units}. Give 0 or more.')
        if units and scenario.stations[scenario.station_index[id]].closed:
            raise InputError(f'Available units: "{id}" is closed. Open it, or leave it out.')
        counts[scenario.station_index[id]] = units
    return counts


def _zone(scenario: Scenario, parameters: MoveUpParameters) -> int | None:
    id = parameters.incident
    if not id:
        if parameters.available is not None and parameters.size:
            raise InputError("Units are to be sent, but not where. Give the zone of the incident.")
        return int(scenario.demand_shares.argmax()) if parameters.available is None else None
    if id not in scenario.zone_index:
        hint = did_you_mean(id, scenario.zone_index) or " Use an id from the zones table."
        raise InputError(f'Zone of the incident: no zone has the id "{id}".{hint}')
    return scenario.zone_index[id]
