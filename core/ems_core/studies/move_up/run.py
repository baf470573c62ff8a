"""A major incident has emptied stations: which units should move up?"""

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.what_if import (
    advised_option,
    best_within,
    gap_after,
    options_by_moves,
)
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.limits import check_limit
from ems_core.scenario.operation import unit_types
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.move_up.report import Findings, result_of

_USUAL_SIZE = 3
_USUAL_SECONDS = 20.0


def run(scenario: Scenario, parameters: MoveUpParameters, progress: Progress) -> Result:
    planner, method = _planner(scenario, parameters, progress), parameters.method
    listed = parameters.available
    available = planner.at_home if listed is None else _counts(scenario, listed)
    gap = gap_after(planner, available, _zone(scenario, parameters), _size(parameters))
    progress.check()
    progress.report(0.1, "Choosing the moves")
    if parameters.moves is None:
        chosen = advised_option(planner, gap, method)
    else:
        chosen = best_within(planner, gap, method, parameters.moves)
    options = []
    if not progress.cancelled:
        progress.report(0.5, "Trying other numbers of moves")
        options = options_by_moves(planner, gap, method, parameters.most_moves)
    cancelled = progress.cancelled
    if not chosen.decision.optimal and not chosen.decision.moves:
        progress.check()
    return result_of(planner, parameters, Findings(gap, chosen, options, cancelled))


def _planner(scenario: Scenario, settings: MoveUpParameters, progress: Progress) -> MoveUpPlanner:
    listed = settings.available is not None
    if listed and settings.posts == "automatic" and len(unit_types(scenario)) == 1:
        settings = settings.changed(posts="open")
    # Half the time is for the answer, and half for the options beside it.
    return MoveUpPlanner(scenario, settings, progress, (settings.time_limit or _USUAL_SECONDS) / 2)


def _size(parameters: MoveUpParameters) -> int:
    if parameters.size is not None:
        return parameters.size
    return _USUAL_SIZE if parameters.available is None else 0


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
